// Small dense quadratic programs with known answers, and checks on them in plain JavaScript.
import { readMatrix, readSymmetric } from "../../src/linalg/sparse/matrix-input.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { dot } from "./plain-vector.js";
import { seededUniform } from "./random.js";

export interface DenseQp {
  P?: number[][];
  q: number[];
  A?: number[][];
  l?: number[];
  u?: number[];
  lower?: number[];
  upper?: number[];
  start?: number[];
}

const list = <T>(length: number, entry: (i: number) => T) => Array.from({ length }, (_, i) => entry(i));
function complete({ q, A = [], ...rest }: DenseQp): Required<DenseQp> {
  const all = (length: number, value: number) => list(length, () => value);
  const n = q.length;
  return {
    ...{ P: list(n, () => all(n, 0)), q, A, start: all(n, 0) },
    ...{ l: all(A.length, -Infinity), u: all(A.length, Infinity), lower: all(n, -Infinity), upper: all(n, Infinity) },
    ...rest,
  };
}

export function toProblem(dense: DenseQp): QuadraticProblem {
  const { P, q, A, l, u, lower, upper, start } = complete(dense);
  return {
    kind: "quadratic",
    sense: "minimize",
    P: readSymmetric("P", P),
    q: Float64Array.from(q),
    constant: 0,
    A: readMatrix("A", A, { columns: q.length }),
    start: Float64Array.from(start),
    lower: Float64Array.from(lower),
    upper: Float64Array.from(upper),
    constraintLower: Float64Array.from(l),
    constraintUpper: Float64Array.from(u),
  };
}

export function objectiveAt(dense: DenseQp, x: ArrayLike<number>): number {
  const { P, q } = complete(dense);
  return P.reduce((sum, row, j) => sum + x[j] * (q[j] + 0.5 * dot(row, x)), 0);
}

/**
 * A convex problem built around a solution, with every kind of bound, some of them weakly active.
 * P has the given rank, or else is positive definite.
 */
export function plantedQp(seed: number, { n, m, rank }: { n: number; m: number; rank?: number }): Required<DenseQp> {
  const random = seededUniform(seed);
  const x = list(n, () => 2 * random());
  const root = list(n, () => list(rank ?? n, random));
  const P = list(n, (i) => list(n, (j) => dot(root[i], root[j]) + (i === j && rank === undefined ? 0.1 : 0)));
  const A = list(m, () => list(n, () => (random() > -0.4 ? random() : 0)));
  const around = (value: number): [lower: number, upper: number, multiplier: number] => {
    const [kind, size, gap] = [random(), Math.max(0, 0.7 + random()), 1.1 + random()];
    const far = random() > 0 ? Infinity : gap;
    if (kind < -0.8) return [value, value, random()];
    if (kind < -0.5) return [value, value + far, -size];
    if (kind < -0.2) return [value - far, value, size];
    if (kind < 0.8) return kind < 0.3 ? [value - gap, value + far, 0] : [value - far, value + gap, 0];
    return [-Infinity, Infinity, 0];
  };
  const rows = A.map((row) => around(dot(row, x)));
  const bounds = x.map(around);
  const q = list(n, (j) => -dot(P[j], x) - bounds[j][2] - A.reduce((sum, row, i) => sum + row[j] * rows[i][2], 0));
  const [l, u, lower, upper] = [rows, bounds].flatMap((ranges) => [0, 1].map((end) => ranges.map((r) => r[end])));
  return { P, q, A, l, u, lower, upper, start: list(n, () => 0) };
}

/** Adds three rows that cannot all hold. */
export function withConflict(seed: number, dense: DenseQp): Required<DenseQp> {
  const random = seededUniform(seed + 1000);
  const { P, q, A, l, u, lower, upper, start } = complete(dense);
  const [a, b] = list(2, () => list(q.length, random));
  return {
    ...{ P, q, lower, upper, start },
    A: [...A, a, b, a.map((entry, j) => entry + b[j])],
    l: [...l, 1, 1, -Infinity],
    u: [...u, Infinity, Infinity, 1.5],
  };
}

/** The largest violation, wrong-signed multiplier or lapse of complementarity at (x, y). */
export function kktError(dense: DenseQp, x: ArrayLike<number>, y: ArrayLike<number>): number {
  const { P, q, A, l, u, lower, upper } = complete(dense);
  const error = (value: number, low: number, high: number, push: number) =>
    Math.max(low - value, value - high, Math.min(Math.abs(push), push > 0 ? high - value : value - low));
  const z = q.map((entry, j) => entry + dot(P[j], x) + A.reduce((sum, row, i) => sum + row[j] * y[i], 0));
  return Math.max(
    ...A.map((row, i) => error(dot(row, x), l[i], u[i], y[i])),
    ...z.map((entry, j) => error(x[j], lower[j], upper[j], -entry)),
  );
}

/** By how much the rows combined by y, scaled to unit size, contradict the bounds. Positive proves infeasibility. */
export function farkasMargin(dense: DenseQp, y: ArrayLike<number>): number {
  const { q, A, l, u, lower, upper } = complete(dense);
  const size = Math.max(...Array.from(y, Math.abs));
  const most = (weight: number, low: number, high: number) =>
    Math.abs(weight) < 1e-6 ? 0 : weight * (weight > 0 ? high : low);
  const columns = q.map((_, j) => A.reduce((sum, row, i) => sum + (row[j] * y[i]) / size, 0));
  const rows = A.reduce((sum, _, i) => sum + most(y[i] / size, l[i], u[i]), 0);
  return -columns.reduce((sum, weight, j) => sum + most(-weight, lower[j], upper[j]), rows);
}

/** Adds a variable along which the objective falls for ever, and mixes it with the first. */
export function withRay(seed: number, dense: DenseQp): Required<DenseQp> {
  const random = seededUniform(seed + 2000);
  const { P, q, A, l, u, lower, upper, start } = complete(dense);
  // The first variable becomes x₀ − t, and its bounds a row.
  const extend = (row: number[]) => [...row, -row[0]];
  const loosen = (row: number[], i: number) => {
    const drift = (u[i] === Infinity ? 1 : l[i] === -Infinity ? -1 : 0) * Math.max(0, random());
    return [...row, drift - row[0]];
  };
  return {
    P: [...P.map(extend), extend(P[0]).map((entry) => -entry)],
    q: [...q, -q[0] - 0.5],
    A: [...A.map(loosen), extend(q.map((_, j) => Number(j === 0)))],
    l: [...l, lower[0]],
    u: [...u, upper[0]],
    lower: [-Infinity, ...lower.slice(1), 0],
    upper: [Infinity, ...upper.slice(1), Infinity],
    start: [...start, 0],
  };
}

/** A problem with an indefinite P and every variable in a box. */
export function nonconvexQp(seed: number, size: { n: number; m: number }): Required<DenseQp> {
  const { P, q, A, l, u, lower, upper, start } = plantedQp(seed, size);
  const shifted = P.map((row, i) => row.map((entry, j) => (i === j && i % 2 === 0 ? -entry : entry)));
  const boxed = (bounds: number[]) => bounds.map((bound) => Math.max(-5, Math.min(5, bound)));
  return { P: shifted, q, A, l, u, lower: boxed(lower), upper: boxed(upper), start };
}

/** The same problem with its variables, rows and objective each rescaled by up to 10^±orders. */
export function badlyScaled(seed: number, dense: DenseQp, orders: number): Required<DenseQp> & { factor: number } {
  const random = seededUniform(seed + 3000);
  const { P, q, A, l, u, lower, upper, start } = complete(dense);
  const scales = (length: number) => list(length, () => 10 ** (orders * random()));
  const [[factor], column, row] = [1, q.length, A.length].map(scales);
  const [newLower, newUpper] = [lower, upper].map((bounds) => bounds.map((bound, j) => bound / column[j]));
  return {
    P: P.map((entries, i) => entries.map((entry, j) => factor * entry * (column[i] * column[j]))),
    q: q.map((entry, j) => factor * entry * column[j]),
    A: A.map((entries, i) => entries.map((entry, j) => row[i] * entry * column[j])),
    ...{ l: l.map((bound, i) => bound * row[i]), u: u.map((bound, i) => bound * row[i]) },
    ...{ lower: newLower, upper: newUpper, start, factor },
  };
}
