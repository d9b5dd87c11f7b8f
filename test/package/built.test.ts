import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import * as sources from "../../src/index.js";
import { ROOT, karush } from "../support/built.js";
import { bareBytes, bundledBytes, bundledText } from "../support/download.js";
import { NAMED_METHODS } from "../support/methods.js";
import { solveSample } from "../support/portable-problems.js";

const node = (...args: string[]) => execFileSync(process.execPath, args, { cwd: ROOT, encoding: "utf8" });

test("a page that imports minimize downloads at most 180 kB through a bundler, and 200 kB without one", async () => {
  expect(await bundledBytes(ROOT, 'export { minimize } from "karush"')).toBeLessThanOrEqual(180_000);
  expect(await bareBytes(ROOT, 'export { minimize } from "./dist/minimize.js"')).toBeLessThanOrEqual(200_000);
});

test("such a page has no tape, fits or sensitivities", async () => {
  const [alone, all] = await Promise.all(
    ["{ minimize }", "*"].map((names) => bundledText(ROOT, `export ${names} from "karush"`)),
  );
  for (const word of ["planHessian", "absoluteSigma", "sensitivity"])
    expect([alone, all].map((text) => text.includes(word))).toEqual([false, true]);
});

test("a page that only reads files and calls workers downloads no kernels of its own", async () => {
  for (const entry of ["worker", "io"])
    expect(await bareBytes(ROOT, `export * from "karush/${entry}"`)).toBeLessThan(50_000);
  expect(await bundledBytes(ROOT, 'export { Model, expr } from "karush"; export * from "karush/worker"')).toBeLessThan(
    50_000,
  );
});

test.each(["auto", ...NAMED_METHODS])("minifying changes no bit of what %s finds", (method) => {
  expect(solveSample(karush, method)).toEqual(solveSample(sources, method));
});

test("import and require give the same classes where Node can require a module", () => {
  const script = 'import("karush").then(({ Model }) => console.log(Model === require("karush").Model))';
  expect(node("-e", script)).toBe(`${process.features.require_module === true}\n`);
});

test("an uncaught error shows its class, and not a whole minified file", () => {
  const { stderr } = spawnSync(process.execPath, ["-e", 'require("karush").minimize({})'], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(stderr).toMatch(/^InputError: /m);
  expect(stderr.length).toBeLessThan(3000);
});

test.each([
  ["--no-expose-wasm", "", /needs WebAssembly, which is missing/],
  [
    "--no-warnings",
    "WebAssembly.validate = () => false; WebAssembly.Module = function () { throw new WebAssembly.CompileError(); };",
    /needs WebAssembly SIMD/,
  ],
])("an engine that cannot run the kernels gets an error that says why (%#)", (flag, setUp, reason) => {
  const script = `${setUp} const { solveQP, EnvironmentError } = require("karush");
    try { solveQP({ q: [1] }); } catch (error) { console.log(error instanceof EnvironmentError && error.message); }`;
  expect(node(flag, "-e", script)).toMatch(reason);
});

test("bundled code keeps its licences", () => {
  const notices = readFileSync(join(ROOT, "dist/THIRD-PARTY-NOTICES.txt"), "utf8");
  for (const name of ["@assemblyscript/loader", "assemblyscript", "comlink", "fastest-levenshtein", "fflate"])
    expect(notices).toContain(`\n${name} `);
});
