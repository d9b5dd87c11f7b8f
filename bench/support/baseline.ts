// An earlier build of Karush, for targets that are set against one.
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type * as karush from "../../src/index.js";

/** The module that KARUSH_BASELINE names, such as another checkout's dist/index.js. */
export async function loadBaseline(): Promise<typeof karush | undefined> {
  const path = process.env.KARUSH_BASELINE;
  return path ? import(pathToFileURL(resolve(path)).href) : undefined;
}
