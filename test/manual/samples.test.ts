// Runs the manual's samples against the built package. docs/architecture.md explains the marks.
import { execFile } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { ROOT } from "../support/built.js";
import { scratchFolder } from "../support/scratch-folder.js";
import { PAGES, tokensOf } from "./pages.js";

const MARKS = [undefined, "continued", "browser", "needs-file", "needs-server"];

const { folder, save } = scratchFolder();
mkdirSync(join(folder, "node_modules"));
symlinkSync(ROOT, join(folder, "node_modules", "karush"), "junction");

function samplesOf(page: string) {
  let code = "";
  return tokensOf(page).flatMap(({ type, info, content, map }) => {
    const [language, mark] = info.split(" ");
    if (type !== "fence" || !["js", "javascript", "ts"].includes(language)) return [];
    code = mark === "continued" ? code + content : content;
    return { place: `${page}:${map![0] + 1}`, mark, code, loader: language === "ts" ? "ts" : "js" } as const;
  });
}

test.each(PAGES.flatMap(samplesOf))("the sample at $place works", async ({ mark, code, loader }) => {
  expect(MARKS).toContain(mark);
  const stdin = { contents: code, resolveDir: folder, loader };
  // Bundling finds a fault of syntax, and an import that the package does not have.
  const bundle = mark === "browser" || mark?.startsWith("needs-");
  const { outputFiles } = await build({
    stdin,
    bundle,
    platform: "node",
    format: "esm",
    write: false,
    logLevel: "silent",
  });
  if (bundle) return;
  const script = save("sample.mjs", outputFiles[0].text);
  const { stderr } = await promisify(execFile)(process.execPath, [script], { cwd: folder, timeout: 50_000 });
  expect(stderr).toBe("");
});
