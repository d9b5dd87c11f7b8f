// The package in a Vite project that has no configuration.
import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Browser } from "playwright-core";
import { build, createServer } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { ROOT } from "../support/built.js";
import { scratchFolder } from "../support/scratch-folder.js";
import { launchBrowser } from "./support/browser.js";
import { serve } from "./support/server.js";

const { folder: root, save } = scratchFolder();
const project = { root, configFile: false, logLevel: "error" } as const;

let browser: Browser;
beforeAll(async () => {
  browser = await launchBrowser();
  for (const name of ["package.json", "dist"])
    cpSync(join(ROOT, name), join(root, "node_modules/karush", name), { recursive: true });
  save("package.json", "{}");
  save("index.html", '<!doctype html><script type="module" src="/main.js"></script>');
  save(
    "main.js",
    `import { Model, expr, solve } from "karush";
    import { solveAsync } from "karush/worker";
    const model = new Model();
    const x = model.variable("x", { upper: 2 });
    model.minimize(expr\`(\${x} - 3)^2\`);
    const shown = (result) => result.value(x).toFixed(4);
    solveAsync(model).then(shown, String).then((text) => (document.title = shown(solve(model)) + " " + text));`,
  );
});
afterAll(() => browser?.close());

async function titleAt(url: string): Promise<string> {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  await page.waitForFunction("document.title");
  return page.title();
}

test("a build solves in the page and in a worker", async () => {
  await build(project);
  const { url, close } = await serve(join(root, "dist"));
  onTestFinished(close);
  expect(await titleAt(url)).toBe("2.0000 2.0000");
});

test("so does the development server", async () => {
  const server = await createServer({ ...project, server: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());
  await server.listen();
  expect(await titleAt(server.resolvedUrls.local[0])).toBe("2.0000 2.0000");
});
