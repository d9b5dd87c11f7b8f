// SLSQP from nlopt-js, on the same functions that `minimize` gets.
import { createRequire } from "node:module";
import type { PlainProblem } from "./plain-functions.js";

type Callback = (x: Float64Array, gradient: Float64Array | null) => number;

interface Optimizer {
  setLowerBounds(bounds: number[]): void;
  setUpperBounds(bounds: number[]): void;
  setMinObjective(f: Callback, tolerance: number): void;
  addInequalityConstraint(f: Callback, tolerance: number): void;
  addEqualityConstraint(f: Callback, tolerance: number): void;
  setMaxeval(count: number): void;
  optimize(start: number[]): { x: number[] };
}

interface Nlopt {
  ready: Promise<void>;
  Algorithm: { LD_SLSQP: unknown };
  Optimize: new (algorithm: unknown, n: number) => Optimizer;
  GC: { flush(): void };
}

const MOST_EVALUATIONS = 3000;

/** A failure inside nlopt-js prints to the console and throws, so it is loaded with the console silenced. */
async function load(): Promise<Nlopt> {
  const { log, warn } = console;
  console.log = console.warn = () => {};
  try {
    const nlopt = createRequire(import.meta.url)("nlopt-js") as Nlopt;
    await nlopt.ready;
    return nlopt;
  } finally {
    Object.assign(console, { log, warn });
  }
}

const nlopt = await load();

/** sign·(f − shift), as nlopt calls it. */
function callback(value: PlainProblem["objective"], gradient: PlainProblem["gradient"], sign = 1, shift = 0): Callback {
  return (x, out) => {
    if (out) for (let j = 0, slopes = gradient(x); j < slopes.length; j++) out[j] = sign * slopes[j];
    return sign * (value(x) - shift);
  };
}

/** The point that SLSQP returns, or undefined where it throws. */
export function slsqp(problem: PlainProblem, tolerance: number): number[] | undefined {
  const { objective, gradient, start, lower, upper, constraints } = problem;
  try {
    const optimizer = new nlopt.Optimize(nlopt.Algorithm.LD_SLSQP, start.length);
    optimizer.setLowerBounds(lower);
    optimizer.setUpperBounds(upper);
    optimizer.setMinObjective(callback(objective, gradient), tolerance);
    for (const row of constraints) {
      const side = (sign: number, bound: number) => callback(row.value, row.gradient, sign, bound);
      if (row.lower === row.upper) optimizer.addEqualityConstraint(side(1, row.lower), tolerance);
      else {
        if (row.lower > -Infinity) optimizer.addInequalityConstraint(side(-1, row.lower), tolerance);
        if (row.upper < Infinity) optimizer.addInequalityConstraint(side(1, row.upper), tolerance);
      }
    }
    optimizer.setMaxeval(MOST_EVALUATIONS);
    return optimizer.optimize(start.map((value, j) => Math.min(upper[j], Math.max(lower[j], value)))).x;
  } catch {
    return undefined;
  } finally {
    nlopt.GC.flush();
  }
}
