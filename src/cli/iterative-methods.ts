// The iterative methods of `karush linsolve`.
import { InputError } from "../errors.js";
import { readMatrixMarket } from "../io/matrix-market/read.js";
import { multiplyVector } from "../linalg/public/sparse.js";
import { loadFile } from "../node/files.js";
import { diagonalOf, sumOfBlocks } from "../linalg/sparse/blocks.js";
import { findEntry } from "../linalg/sparse/csc-data.js";
import type { IterativeOptions, IterativeResult } from "../linalg/krylov/input.js";
import { bicgstab, cg, gmres, minres, planarCg } from "../linalg/public/krylov.js";
import { solveSaddlePoint, type SaddlePointOptions, type SaddlePointSystem } from "../linalg/public/saddle-point.js";
import { numeric, optional } from "../settings.js";
import type { LinearFindings, LinearTask } from "./linear-task.js";
import { readTyped } from "./typed-options.js";

type Solver = (task: LinearTask, options: IterativeOptions) => Omit<IterativeResult, "x"> & { x: ArrayLike<number> };

/** The blocks of [A Bᵀ; B −C]. Given [A Bᵀ; −B C], the second block row is negated. */
function blocksOf({ A: K, b, flags: { method, split: n } }: LinearTask): SaddlePointSystem {
  if (n === undefined) throw new InputError("--split", `${method} needs the order of the leading block`);
  if (n < 1 || n > K.rows) throw new InputError("--split", `expected a number from 1 to ${K.rows}, got ${n}`);
  const all = Int32Array.from({ length: K.rows }, (_, i) => i);
  const [first, second] = [all.subarray(0, n), all.subarray(n)];
  const [B, upper, corner] = [K.select(second, first), K.select(first, second), K.select(second, second)];
  const C = diagonalOf(corner);
  const sign = [1, -1].find((sign) => {
    const gap = sumOfBlocks(B.rows, n, [{ matrix: B }, { matrix: upper, transposed: true, factor: -sign }]);
    return gap.values.normInf() <= 1e-12 * B.values.normInf();
  });
  if (!sign)
    throw new InputError("--split", `at ${n}, the two blocks off the diagonal are not transposes of each other`);
  if (findEntry(corner.toData(), (i, j, value) => (i === j ? sign * value > 0 : value !== 0))) {
    const allowed = `zero, or diagonal with no ${sign > 0 ? "positive" : "negative"} entry`;
    throw new InputError("--split", `at ${n}, the trailing block must be ${allowed}`);
  }
  B.values.scale(sign);
  const [f, g] = [b.slice(0, n).toArray(), b.slice(n).clone().scale(sign).toArray()];
  return { A: K.select(first, first).toData(), B: B.toData(), f, g, C: C.scale(-sign).toArray() };
}

/** The option Q is typed as the name of a Matrix Market file. One column is its diagonal. */
function withWeight(options: IterativeOptions & { Q?: unknown }): object {
  if (options.Q === undefined) return options;
  const path = String(options.Q);
  const Q = readMatrixMarket(loadFile(path), path);
  return { ...options, Q: Q.columns === 1 ? multiplyVector(Q, [1]) : Q };
}

const saddle: Solver = (task, options) => {
  const all = { ...withWeight(options), method: task.flags.method };
  const result = solveSaddlePoint(blocksOf(task), all as SaddlePointOptions);
  return { ...result, x: [...result.x, ...result.y] };
};

const whole =
  (solver: typeof planarCg): Solver =>
  ({ A, b }, options) =>
    solver(A.toData(), b.toArray(), options);

/** Options are checked by the solver, so here a value need only be told from a word. */
function optionsOf({ flags }: LinearTask): IterativeOptions {
  const anything = optional((_field, value) => value);
  const camelCase = (key: string) => key.replace(/[-_]([a-z])/g, (_, letter: string) => letter.toUpperCase());
  const typed = [...(flags.option ?? []), ["tolerance", flags.tolerance], ["maxIterations", flags.maxIterations]];
  return Object.fromEntries(
    typed.flatMap(([key = "", text]) => (text === undefined ? [] : [[camelCase(key), readTyped(key, anything, text)]])),
  );
}

function asMethod(solver: Solver): (task: LinearTask) => LinearFindings {
  return (task) => {
    const { A, b, x, flags } = task;
    if (A.rows !== A.columns) {
      throw new InputError("--method", `${flags.method} needs a square matrix, not ${A.rows} × ${A.columns}`);
    }
    const options = optionsOf(task);
    const tolerance = numeric(0, { min: 0 }).read("--tolerance", options.tolerance ?? 1e-8);
    task.finished("prepare");
    // The solver's residual is in the 2-norm. This much of it bounds the backward error by the tolerance.
    const result = solver(task, { ...options, tolerance: tolerance * (b.normInf() / b.norm2() || 1) });
    x.load(result.x);
    return { iterations: result.iterations, tolerance, ending: result.status };
  };
}

export const ITERATIVE_METHODS = {
  cg: asMethod(whole(cg)),
  minres: asMethod(whole(minres)),
  gmres: asMethod(whole(gmres)),
  bicgstab: asMethod(whole(bicgstab)),
  "planar-cg": asMethod(whole(planarCg)),
  "null-space": asMethod(saddle),
  "schur-complement": asMethod(saddle),
  "golub-kahan": asMethod(saddle),
  spal: asMethod(saddle),
  spalbb: asMethod(saddle),
};
