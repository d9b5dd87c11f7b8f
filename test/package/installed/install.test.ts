import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { ROOT, io, karush } from "../../support/built.js";
import { QPS_FREE } from "../../support/sample-files.js";
import { scratchFolder } from "../../support/scratch-folder.js";

const { folder } = scratchFolder();
const consumer = (name: string) => join(ROOT, "test/package/installed/consumer", name);
const tool = (name: string) => join(ROOT, "node_modules/.bin", name);
const { objective } = karush.solve(io.parseProblem(QPS_FREE));

function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(command, args, { cwd }, (error, stdout) =>
      error ? reject(new Error(error.message + stdout)) : resolve(stdout),
    );
  });
}

let tarball: string;
beforeAll(async () => {
  const printed = await run(ROOT, "npm", "pack", "--ignore-scripts", "--silent", "--pack-destination", folder);
  tarball = join(folder, printed.trim().split("\n").at(-1));
});

/** A repository of the sources as they are now, committed or not. */
async function gitUrl(): Promise<string> {
  const repository = join(folder, "repository");
  const files = (await run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard")).split("\0");
  for (const file of files) if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(repository, file));
  await run(repository, "git", "init", "--quiet");
  await run(repository, "git", "add", ".");
  await run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--quiet",
    "-m",
    "Sources",
  );
  return `git+${pathToFileURL(repository)}`;
}

test("publint finds nothing", async () => {
  expect(await run(ROOT, tool("publint"), "run", tarball, "--strict")).toContain("All good");
});

test("the types match the code under every way of resolving them", async () => {
  expect(await run(ROOT, tool("attw"), tarball)).toContain("No problems found");
});

describe.each([
  ["tarball", () => tarball],
  ["git", gitUrl],
])("installed from %s", (name, source) => {
  const project = join(folder, name);

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), "{}");
    await run(project, "npm", "install", "--prefer-offline", "--no-audit", "--no-fund", await source());
    writeFileSync(join(project, "small.qps"), QPS_FREE);
    cpSync(consumer("use.cjs"), join(project, "use.cjs"));
  });

  const withoutRequiredModules = process.features.require_module ? ["--no-experimental-require-module"] : [];
  test.each([
    ["import", [], "(name) => import(name)"],
    ["require", [], "require"],
    ["require of the CommonJS build", withoutRequiredModules, "require"],
  ])("the library solves by %s", async (_, flags, load) => {
    expect(JSON.parse(await run(project, process.execPath, ...flags, "-e", `require("./use.cjs")(${load})`))).toEqual({
      minimize: expect.closeTo(3, 5),
      model: expect.closeTo(2, 6),
      worker: expect.closeTo(2, 6),
      file: objective,
      linalg: 0.5,
      sameClasses: [true, true, true, true],
    });
  });

  test("the command solves", async () => {
    const printed = await run(project, "npx", "--no", "karush", "solve", "small.qps", "--json");
    expect(JSON.parse(printed)).toMatchObject({ status: "optimal", objective });
    expect(await run(project, "npx", "--no", "--", "karush-ipopt", "-v")).toMatch(/^Ipopt .*Karush/);
  });

  test.runIf(name === "tarball").each([
    ["a browser's", ["--lib", "es2022,dom", "--types", "karush"]],
    ["Node's", ["--lib", "es2022", "--typeRoots", join(ROOT, "node_modules/@types"), "--types", "node"]],
  ])("the declarations compile under strict TypeScript with %s globals", async (_, globals) => {
    const files = ["typed.mts", "typed.cts"];
    for (const file of files) cpSync(consumer("typed.ts"), join(project, file));
    const strict = ["--strict", "--exactOptionalPropertyTypes", "--noEmit", "--module", "node16", "--target", "es2022"];
    expect(await run(project, tool("tsc"), ...strict, ...globals, ...files)).toBe("");
  });
});
