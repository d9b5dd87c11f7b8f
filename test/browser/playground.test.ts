// The built playground, served from a sub-path, as a visitor uses it.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Browser, Page } from "playwright-core";
import { build } from "vite";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { nlText } from "../support/sample-files.js";
import { scratchFolder } from "../support/scratch-folder.js";
import { launchBrowser } from "./support/browser.js";
import { serve, type Site } from "./support/server.js";

const { folder, save } = scratchFolder();
const complaints: string[] = [];
let site: Site;
let browser: Browser;
let page: Page;

beforeAll(async () => {
  await build({ root: "playground", logLevel: "error", build: { outDir: join(folder, "some/path") } });
  site = await serve(folder);
  browser = await launchBrowser();
  page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.goto(`${site.url}some/path/`);
}, 300_000);
afterEach(() => expect(complaints.splice(0)).toEqual([]));
afterAll(async () => {
  await browser?.close();
  await site?.close();
});

const textOf = (selector: string) => page.locator(selector).allTextContents();
const awaitText = (selector: string, hasText: string | RegExp) => page.locator(selector, { hasText }).first().waitFor();

/** The status once the run has ended. */
async function ending(): Promise<string> {
  await page.waitForSelector("#stop:disabled");
  return page.innerText("#status");
}

/** The downloaded result, with its variables by name. */
async function download() {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const result = JSON.parse(readFileSync(await file.path(), "utf8"));
  const value = (name: string): number => result.x[result.variableNames.indexOf(name)];
  return { ...result, value, file: file.suggestedFilename() };
}

async function write(model: string): Promise<void> {
  if (await page.isHidden("#editor")) await page.selectOption("#example", "rosenbrock");
  await page.focus(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(model);
}

async function run(model: string): Promise<string> {
  await write(model);
  await page.keyboard.press("Control+Enter");
  return ending();
}

async function drop(files: Record<string, string | Uint8Array>): Promise<void> {
  const listed = Object.entries(files).map(([name, contents]) => ({ name, bytes: [...Buffer.from(contents)] }));
  const dataTransfer = await page.evaluateHandle((each) => {
    const transfer = new DataTransfer();
    for (const { name, bytes } of each) transfer.items.add(new File([Uint8Array.from(bytes)], name));
    return transfer;
  }, listed);
  await page.dispatchEvent("#problem", "dragover", { dataTransfer });
  expect(await page.isVisible("#drop")).toBe(true);
  await page.dispatchEvent("#problem", "drop", { dataTransfer });
}

/** Awaits the number of points on the figures' paths of a class. */
function expectPoints(style: string) {
  const count = (paths: Element[]) => paths.flatMap((path) => path.getAttribute("d")?.match(/[ML]/g) ?? []).length;
  return expect.poll(() => page.locator(`#figures path.${style}`).evaluateAll(count), { timeout: 30_000 });
}

describe("examples", () => {
  test("the first solves on arrival, with its iterates over contours", async () => {
    expect(await ending()).toBe("optimal");
    const { value, multipliers, iterations } = await download();
    const [x, y] = [value("x"), value("y")];
    expect(x ** 2 + y ** 2).toBeCloseTo(1.4, 6);
    expect(200 * (y - x ** 2) + 2 * y * multipliers[0]).toBeCloseTo(0, 6);
    await expectPoints("band").toBeGreaterThan(1000);
    await expectPoints("line").toBeGreaterThan(iterations);
    await page.press("#iterate", "Home");
    await awaitText("#iterate-name", "iteration 0");
    await expectPoints("line").toBe(1);
  });

  // The sphere's energy and the rocket's height are the published optima.
  test.each([
    ["chain", "dots", 41, (at) => Math.hypot(at("x[1]"), at("y[1]") - 1), 2.2 / 40],
    ["spectrum", "dots", 2 * 120, (at) => Math.round(10 * at("centre[2]")), 56],
    ["cart-pole", "dots", 26, (at) => at("angle[100]"), Math.PI],
    ["rocket", "line", 3 * 201, (at) => at("height[200]"), 1.01283],
    ["sphere", "dots", 32, (_, objective) => objective, 412.26127],
    ["frontier", "line", 6 * 37, (at) => [1, 2, 3, 4, 5].reduce((total, a) => total + at(`w[9,${a}]`), 0), 1],
    ["membrane", "line", 2 * 26 * 101, (at) => at("u[30,60]"), 0.4],
  ])("%s is solved and drawn", async (name, style, points, measure, expected) => {
    await page.selectOption("#example", name);
    expect(await ending()).toBe("optimal");
    const { value, objective, file } = await download();
    expect(measure(value, objective)).toBeCloseTo(expected, 4);
    expect(file).toBe(`${name}-result.json`);
    await expectPoints(style).toBe(points);
  });

  test("a table of 10,201 rows pages, filters and sorts", async () => {
    await page.click("#variables [aria-label='Next page']");
    expect(await textOf("#variables [role=status]")).toEqual(["13–24 of 10,201"]);
    await page.fill("#variables input", "u[30,6");
    await page.click("#variables th >> text=value");
    expect(await textOf("#variables [role=status]")).toEqual(["1–11 of 11"]);
    expect((await textOf("#variables td")).slice(0, 2)).toEqual(["u[30,60]", "0.4"]);
  });
});

describe("the editor", () => {
  test("marks a fault as it is typed, and clears it when it is mended", async () => {
    await write("var speed\nminimize (sped - 2)^2");
    await awaitText("#faults li", 'line 2, column 11: "sped" is not defined');
    expect(await textOf(".cm-lintRange-error")).toEqual(["sped"]);
    await page.press("#faults button", "Enter");
    await page.keyboard.insertText("speed");
    await page.keyboard.press("Control+Enter");
    expect(await ending()).toBe("optimal");
    expect((await textOf("#variables td")).slice(0, 2)).toEqual(["speed", "2"]);
    expect(await textOf("#faults li")).toEqual([]);
  });

  test("marks the statements that a failed solve names", async () => {
    const rows = "constraint low: x + y <= 1 constraint fine: x <= 9 constraint high[1..2]: x + y >= 2";
    expect(await run(`var x var y ${rows}`)).toBe("infeasible");
    expect(await textOf(".cm-lintRange-error")).toEqual(["low", "high"]);
    expect(await run("var x start -1 minimize log(x)")).toBe("evaluation-error");
    expect((await textOf(".cm-lintRange-error")).join("")).toBe("minimize log(x)");
  });

  test("shows a method's refusal under its menu", async () => {
    await page.selectOption("#method", "qp-equality");
    expect(await run("var x minimize cosh(x)")).toBe("not run");
    await awaitText("#method-error", /^qp-equality cannot solve this problem: \w/);
    await page.selectOption("#method", "auto");
  });
});

test("Stop ends a long run, keeps its best point, and leaves the page ready", async () => {
  await write(`var x[1..100000] start -1.2
    minimize sum(100 * (x[i+1] - x[i]^2)^2 + (1 - x[i])^2 for i in 1..99999)`);
  await page.click("#run");
  await awaitText("#fact-iterations", /^([3-9]|\d\d+)$/);
  await page.click("#stop");
  expect(await ending()).toBe("cancelled");
  expect(Number(await page.innerText("#fact-objective"))).toBeLessThan(99_999 * (100 * 2.64 ** 2 + 2.2 ** 2));
  expect(await textOf("#variables [role=status]")).toEqual(["1–12 of 100,000"]);
  expect(await run("var x minimize cosh(x - 1)")).toBe("optimal");
});

describe("files", () => {
  const MARKUP = "<img/src=x/onerror=alert(1)>";
  /** Minimize a² + b² subject to a + b ≥ 2. */
  const NL = nlText({ n: 2, m: 1, jacobian: 2 }, "C0|n0|O0 0|o0|o5|v0|n2|o5|v1|n2|r|2 2|b|3|3|k1|1|J0 2|0 1|1 1");
  const mps = (columns: string, rest = "") =>
    `NAME t\nROWS\n N cost\n G need\nCOLUMNS\n${columns}\nRHS\n rhs need 2.5\n${rest}ENDATA\n`;
  const objective = async () => (
    expect(await ending()).toBe("optimal"),
    Number(await page.innerText("#fact-objective"))
  );

  test("a gzipped .nl file takes its names from .col and .row, as text", async () => {
    await drop({ [`${MARKUP}.nl.gz`]: gzipSync(NL), "a.col": `${MARKUP}\n<b>b</b>\n`, "a.row": `${MARKUP}\ncost\n` });
    expect(await objective()).toBeCloseTo(2, 6);
    expect(await textOf(".name")).toEqual([MARKUP, "<b>b</b>", MARKUP]);
    await awaitText("#figures text", MARKUP);
    await awaitText("#file-name", MARKUP);
    expect(await page.locator("main img, main b").count()).toBe(0);
  });

  test("a model opens in the editor", async () => {
    await drop({ "mine.model": 'var x start 1\nminimize (x - 3)^2\nchart "Mine"\ndots x, 0\n' });
    await awaitText("#editor", "(x - 3)^2");
    await awaitText("#figures figcaption", "Mine");
    expect(await objective()).toBeCloseTo(0, 6);
    expect((await download()).file).toBe("mine-result.json");
  });

  test("a .qps file comes from the picker", async () => {
    const chooser = page.waitForEvent("filechooser");
    await page.press("#open", "Enter");
    await (await chooser).setFiles(save("one.qps", mps(" x cost 1 need 1", "QUADOBJ\n x x 2\n")));
    await awaitText("#file-name", "one.qps");
    expect(await objective()).toBeCloseTo(8.75, 6);
  });

  test("the integers of an .mps file are refused until they are relaxed", async () => {
    await drop({
      "whole.mps": mps(" m 'MARKER' 'INTORG'\n x cost 2 need 1\n m 'MARKER' 'INTEND'", "BOUNDS\n UP b x 9\n"),
    });
    expect(await ending()).toBe("not run");
    await awaitText("#faults li", "integer");
    await page.check("#relax");
    expect(await objective()).toBeCloseTo(5, 6);
  });

  test("a .dat-s file gives the largest eigenvalue of [2 1; 1 2]", async () => {
    await drop({ "eigen.dat-s": "1\n1\n2\n1\n0 1 1 1 2\n0 1 1 2 1\n0 1 2 2 2\n1 1 1 1 1\n1 1 2 2 1\n" });
    expect(await objective()).toBeCloseTo(3, 5);
  });

  test("a fault is shown with its file and line, as text", async () => {
    await drop({ "broken.mps": mps(` x cost 1 ${MARKUP} 1`) });
    expect(await ending()).toBe("not run");
    await awaitText("#faults li", /^broken\.mps:6: .*<img/);
    expect(await textOf("#excerpt .marked")).toEqual([`6 x cost 1 ${MARKUP} 1`]);
    expect(await page.locator("main img").count()).toBe(0);
  });
});

test("a race lists each method with its result or its reason to refuse", async () => {
  await write("var x start 1 var y start 2 minimize exp(x) + exp(y) constraint c: x + y == 0");
  await page.press("[role=tab] >> text=Solve", "ArrowRight");
  await page.keyboard.press("Control+Enter");
  await awaitText("#race-status", "Finished");
  const finishers = await textOf("#standings td:first-child");
  const refusers = (await textOf("#refusals dt")).flatMap((names) => names.split(", "));
  expect([...finishers, ...refusers].sort()).toEqual((await textOf("#method option")).sort());
  expect(refusers).toContain("qp-interior-point");
  const objectives = await textOf("#standings tr:has([data-status=optimal]) td:last-child");
  expect(objectives.length).toBeGreaterThanOrEqual(5);
  for (const value of objectives) expect(Number(value)).toBeCloseTo(2, 5);
});

test("the kernels are timed until Stop", async () => {
  await page.click("[role=tab] >> text=Kernels");
  await page.selectOption("#kernels-group", "vector");
  await page.click("#kernels-run");
  await awaitText("#rates .bar", /^\d+\.\d×$/);
  await page.keyboard.press("Escape");
  await awaitText("#kernels-status", /^Stopped\. Over \d+ cases?, .* \d+\.\d×/);
});

test("every view fits a phone, and a reload keeps the user's model", async () => {
  await page.setViewportSize({ width: 360, height: 700 });
  await page.emulateMedia({ colorScheme: "dark" });
  for (const view of ["Kernels", "Race", "Solve"]) {
    await page.click(`[role=tab] >> text=${view}`);
    if (view === "Solve") await page.click("#run").then(ending);
    expect(await page.evaluate(() => document.documentElement.scrollWidth), view).toBe(360);
  }
  await page.reload();
  await page.selectOption("#example", { label: "Your model" });
  await awaitText(".cm-content", "exp(x) + exp(y)");
});
