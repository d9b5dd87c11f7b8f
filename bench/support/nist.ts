// NIST's nonlinear regressions, as the independent check reads and grades them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { checker } from "./test-set.js";

export interface Regression {
  file: string;
  /** JavaScript in b[0]…, x, x1 and x2. */
  formula: string;
  /** y, and then the predictors. */
  rows: number[][];
  starts: number[][];
  certified: number[];
  deviations: number[];
}

/** The fewest correct digits among `values`. */
export type Digits = (values: ArrayLike<number>, certified: number[]) => number;

export async function readRegressions(folder: string, only = ""): Promise<{ all: Regression[]; digits: Digits }> {
  const { readNist, digits } = await checker(join(folder, "any"), "nist.mjs");
  const files = readdirSync(folder).filter((name) => name.endsWith(".dat") && new RegExp(only).test(name));
  return { all: files.map((file) => ({ file, ...readNist(join(folder, file)) })), digits };
}
