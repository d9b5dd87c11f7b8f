// The pages of the manual, parsed.
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import MarkdownIt from "markdown-it";
import { ROOT } from "../support/built.js";

const markdown = new MarkdownIt({ html: true });

export const tokensOf = (page: string) => markdown.parse(readFileSync(join(ROOT, page), "utf8"), {});

/** Relative to the checkout. */
export const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).map((name) => join("docs", name)),
].filter((page) => page.endsWith(".md") && existsSync(join(ROOT, page)));
