// The library from bare module scripts, with no import map and no cross-origin isolation.
import type { Browser, Page } from "playwright-core";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ROOT } from "../support/built.js";
import { NAMED_METHODS } from "../support/methods.js";
import { QPS_FREE } from "../support/sample-files.js";
import { slowQp } from "../support/portable-problems.js";
import { launchBrowser } from "./support/browser.js";
import { serve } from "./support/server.js";

const STRICT_POLICY = "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'";

let browser: Browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser?.close());

async function site(headers = {}): Promise<string> {
  const { url, close } = await serve(ROOT, headers);
  onTestFinished(close);
  return url;
}

async function open(url: string): Promise<Page> {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

/** A page whose own script has put the package's modules, from `base`, in the global `loaded`. */
async function pageWith(headers: Record<string, string>, base = "/"): Promise<Page> {
  const page = await open(`${await site(headers)}blank`);
  await page.addScriptTag({ type: "module", url: `${base}test/browser/support/load.js` });
  await page.waitForFunction("globalThis.loaded");
  return page;
}

const strictPage = () => pageWith({ "Content-Security-Policy": STRICT_POLICY });

test("every method solves on the main thread", async () => {
  const page = await strictPage();
  for (const method of ["auto", ...NAMED_METHODS]) {
    const { status, x, expected } = await page.evaluate(
      (name) => globalThis.loaded.solveSample(globalThis.loaded.karush, name),
      method,
    );
    expect(["optimal", "acceptable"], method).toContain(status);
    expect(x, method).toEqual(expected.map((value) => expect.closeTo(value, 5)));
  }
});

test("karush/io and karush/linalg work", async () => {
  const page = await strictPage();
  const found = await page.evaluate((text) => {
    const { karush, io, linalg } = globalThis.loaded;
    return [karush.solve(io.parseProblem(text)).status, linalg.ldl([[4]]).solve([2])[0]];
  }, QPS_FREE);
  expect(found).toEqual(["optimal", 0.5]);
});

test("the plain page solves as its slider moves", async () => {
  const page = await open(`${await site()}examples/page.html`);
  const answer = () => page.textContent("#answer");
  await expect.poll(answer).toBe("optimal: radius 3.74 cm, height 7.49 cm");
  await page.fill("#cost", "5");
  await expect.poll(answer).toBe("optimal: radius 2.74 cm, height 14.00 cm");
});

test("a policy that forbids WebAssembly is named, in the page and in a worker", async () => {
  const page = await pageWith({ "Content-Security-Policy": "default-src 'self'" });
  const messages = await page.evaluate(async () => {
    const { karush, worker } = globalThis.loaded;
    const attempts = [async () => karush.solveQP({ q: [1] }), () => worker.solveAsync({ q: [1] })];
    return Promise.all(
      attempts.map((run) => run().catch((error) => error instanceof karush.EnvironmentError && error.message)),
    );
  });
  expect(messages).toEqual(Array(2).fill(expect.stringContaining("wasm-unsafe-eval")));
});

describe("workers", () => {
  const useWorkers = (page: Page) =>
    page.evaluate(async (text) => {
      const { karush, worker, valleyInDisc } = globalThis.loaded;
      const { model, x } = valleyInDisc(karush);
      let heard = 0;
      const result = await worker.solveAsync(model, { onIteration: () => ++heard });
      const many = await worker.solveMany([new File([text], "good.qps"), new File(["junk"], "bad.nl")]);
      return {
        radius: Math.hypot(...result.value(x)),
        unheard: result.iterations + 1 - heard,
        many: many.map(({ status }) => status),
        fault: many[1].error instanceof karush.ParseError && many[1].error.file,
        runs: (await worker.multistart(model, { starts: 3 })).runs.length,
      };
    }, QPS_FREE);
  const FOUND = { radius: expect.closeTo(1, 6), unheard: 0, many: ["optimal", "failed"], fault: "bad.nl", runs: 3 };

  test("solve models and files under a strict policy", async () => {
    expect(await useWorkers(await strictPage())).toEqual(FOUND);
  });

  test("start from a package on another origin", async () => {
    const cdn = await site({ "Access-Control-Allow-Origin": "*" });
    expect(await useWorkers(await pageWith({}, cdn))).toEqual(FOUND);
  });

  test.each([
    [false, {}],
    [true, { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" }],
  ])("stop inside a factorization while the page runs on, with isolation %s", async (isolated, headers) => {
    const page = await pageWith(headers);
    const result = await page.evaluate(async () => {
      const { worker, slowQp } = globalThis.loaded;
      const controller = new AbortController();
      const onIteration = () => void setTimeout(() => controller.abort());
      const options = { method: "qp-interior-point", signal: controller.signal, onIteration };
      const { status, x, objective, iterations } = await worker.solveAsync(slowQp(6000).qp, options);
      return { status, x: [...x], objective, iterations, isolated: crossOriginIsolated };
    });
    expect(result).toMatchObject({ status: "cancelled", isolated });
    expect(result.objective).toBeCloseTo(slowQp(6000).objective(result.x), 6);
    expect(result.objective).toBeLessThan(0);
  });

  test("that are forbidden give an error that says what to check", async () => {
    const page = await pageWith({ "Content-Security-Policy": `${STRICT_POLICY}; worker-src 'none'` });
    const message = await page.evaluate(() => {
      const { worker } = globalThis.loaded;
      return worker.solveAsync({ q: [1] }).catch((error) => error instanceof worker.WorkerError && error.message);
    });
    expect(message).toMatch(/worker-src|Content Security Policy/);
  });
});
