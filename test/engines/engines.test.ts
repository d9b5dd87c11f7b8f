// The packed package in Firefox, Deno and Bun, and the playground in Firefox.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync } from "node:fs";
import { basename, join } from "node:path";
import { promisify } from "node:util";
import puppeteer, { type Browser } from "puppeteer-core";
import { build } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { findProgram } from "../browser/support/browser.js";
import { serve } from "../browser/support/server.js";
import { ROOT } from "../support/built.js";
import { scratchFolder } from "../support/scratch-folder.js";

const { folder, save } = scratchFolder();
const env = { ...process.env, DENO_DIR: join(folder, "cache"), DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
const run = (command: string, ...args: string[]) => promisify(execFile)(command, args, { cwd: folder, env });
const near = (...x: number[]) => ({ status: "optimal", x: x.map((value) => expect.closeTo(value, 5)) });
let inNode;

beforeAll(async () => {
  const tarball = (await run("npm", "pack", "--ignore-scripts", "--silent", ROOT)).stdout.trim().split("\n").at(-1);
  mkdirSync(join(folder, "node_modules/karush"), { recursive: true });
  await run("tar", "-xzf", tarball, "--strip-components=1", "-C", "node_modules/karush");
  for (const file of ["test/engines/sample.js", "test/support/portable-problems.js", "examples/support/swing-up.js"])
    cpSync(join(ROOT, file), join(folder, basename(file)));
  save("package.json", JSON.stringify({ type: "module", dependencies: { karush: "*" } }));
  save(
    "main.js",
    `import * as karush from "karush"; import * as io from "karush/io"; import * as worker from "karush/worker";
    import { sample } from "./sample.js";
    console.log(JSON.stringify(await sample(karush, io, worker)));`,
  );
  inNode = JSON.parse((await run(process.execPath, "main.js")).stdout);
});

function expectRight(found) {
  expect(found).toEqual({
    function: near(1, 1),
    model: near(0.786415, 0.617698),
    loop: near(0.33, ...inNode.loop.x.slice(1)),
    qp: near(0, 1),
    curve: near(2, 0.5),
    formula: near(2, 0.5),
    file: near(2),
    worker: found.model,
    many: ["optimal", "optimal", "failed"],
    cancelled: "cancelled",
    error: true,
  });
}

test("Node gives the known answers", () => expectRight(inNode));

// The process must also end by itself, though its workers idle for 30 s.
test.each([
  ["Deno", process.env.DENO ?? "deno", ["run", "--allow-read"]],
  ["Bun", process.env.BUN ?? "bun", ["--no-install"]],
])("%s gives them too", { timeout: 29_000 }, async (_, command, flags) => {
  const { stdout, stderr } = await run(command, ...flags, "main.js");
  expect(stderr).toBe("");
  expectRight(JSON.parse(stdout));
});

describe("Firefox", () => {
  let browser: Browser;
  // Playwright drives only its own build of Firefox.
  beforeAll(async () => {
    const executablePath = findProgram("FIREFOX", "firefox", "firefox-esr");
    browser = await puppeteer.launch({ browser: "firefox", executablePath, timeout: 90_000 });
  });
  const textOf = async (page, selector: string) =>
    (await page.waitForSelector(selector)).evaluate((element) => element.innerText);
  afterAll(() => browser?.close());

  async function visit(path: string, headers: Record<string, string>, use) {
    const [site, page] = await Promise.all([serve(folder, headers), browser.newPage()]);
    const complaints: string[] = [];
    page.on("pageerror", (error) => complaints.push(error.message));
    page.setDefaultTimeout(90_000);
    try {
      await page.goto(site.url + path);
      await use(page);
      expect(complaints).toEqual([]);
    } finally {
      await Promise.all([page.close(), site.close()]);
    }
  }

  const isolation = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  test.each([
    [
      "under a strict policy",
      { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" },
    ],
    ["with shared memory", isolation],
  ])("gives them %s", (_, headers) => {
    const from = (name: string, file: string) => `import * as ${name} from "./node_modules/karush/dist/${file}.js";`;
    save(
      "page.js",
      `${from("karush", "index")} ${from("io", "io")} ${from("worker", "worker")} import { sample } from "./sample.js";
      const found = await sample(karush, io, worker).catch(String);
      document.body.append(Object.assign(document.createElement("pre"), { textContent: JSON.stringify(found) }));`,
    );
    save("page.html", '<!doctype html><body><script type="module" src="page.js"></script>');
    return visit("page.html", headers, async (page) => expectRight(JSON.parse(await textOf(page, "pre"))));
  });

  test("runs each example of the playground, and a model that is typed in", async () => {
    await build({ root: "playground", logLevel: "error", build: { outDir: join(folder, "playground") } });
    await visit("playground/", {}, async (page) => {
      const solved = async () => {
        await page.waitForSelector("#stop:disabled");
        return textOf(page, "#status");
      };
      const examples = await page.$$eval("#example option:enabled", (options) => options.map(({ value }) => value));
      expect(examples.length).toBeGreaterThan(3);
      for (const example of examples) {
        await page.select("#example", example);
        expect(await solved(), example).toMatch(/optimal/);
      }
      await page.select("#example", "rosenbrock");
      await page.focus(".cm-content");
      const withControl = async (key: string) => {
        await page.keyboard.down("Control");
        await page.keyboard.press(key);
        await page.keyboard.up("Control");
      };
      await withControl("a");
      await page.keyboard.type("var a >= 2\nminimize 38.5 + a^2");
      await withControl("Enter");
      expect(await solved()).toMatch(/optimal/);
      expect(await textOf(page, "body")).toContain("42.5");
    });
  });
});
