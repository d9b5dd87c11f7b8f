// Models of any size, in forms that suit each method.
import { expr, Model, solve, sum, type Options } from "../../src/index.js";
import { unlessRefused } from "./methods.js";

/** A chain of n variables, which is a QP if `power` is 2. Its rows are linear unless they are "curved". */
export function chain(n: number, power: number, rows: "none" | "equal" | "ranged" | "curved", bounded: boolean) {
  const model = new Model();
  const x = model.variables("x", n, bounded ? { lower: -1, upper: 0.8, start: 0.1 } : { start: 0.1 });
  const pull = model.parameter("pull", 0.5);
  model.minimize(sum(n, (j) => expr`(${x[j]} - ${Math.sin(j)})^2 + ${pull} * (${x[j]} - ${x[(j + 1) % n]})^${power}`));
  for (let j = 0; rows !== "none" && j + 2 < n; j += 3) {
    const body = expr`${x[j]} + ${x[j + 1]}^${rows === "curved" ? 2 : 1} + 2 * ${x[j + 2]}`;
    model.constraint(body, { lower: rows === "ranged" ? -1 : 0.5, upper: 0.5 });
  }
  return model;
}

/** The most general chain of n variables that the method takes, if it takes any. */
export function chainFor(method: string, n: number): Model | undefined {
  for (const power of [4, 2]) {
    for (const rows of ["curved", "ranged", "equal", "none"] as const) {
      for (const bounded of [true, false]) {
        const trial = () => solve(chain(6, power, rows, bounded), { method, maxIterations: 0 } as Options);
        if (unlessRefused(trial)) return chain(n, power, rows, bounded);
      }
    }
  }
}
