// The folder of the public test sets, which docs/performance.md describes.
import { existsSync } from "node:fs";
import { resolve } from "node:path";

export const DATA = resolve(process.env.KARUSH_DATA || "../shared");

/** Gives `path` if there is such a file or folder. */
export function present(path: string): string {
  if (existsSync(path)) return path;
  throw new Error(`${path} is missing. Set KARUSH_DATA to a folder that is laid out as docs/performance.md says.`);
}
