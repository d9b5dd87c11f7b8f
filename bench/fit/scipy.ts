import { execFileSync } from "node:child_process";

export interface PeerFit {
  /** In b[0], b[1] and so on, with ** for powers. */
  formula: string;
  /** y and then the predictors, or a file of raw numbers that holds y and then x. */
  columns: number[][] | string;
  start: number[];
  /** The seconds for which it is repeated. */
  budget: number;
}

export function runScipy(fits: PeerFit[]): { x: number[]; objective: number; seconds: number }[] {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: "1", OMP_NUM_THREADS: "1" };
  const options = { env, input: JSON.stringify(fits), encoding: "utf8" } as const;
  return JSON.parse(execFileSync(process.env.PYTHON ?? "python3", ["bench/drivers/scipy_fit.py"], options));
}
