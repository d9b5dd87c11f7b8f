// Random problems over cones with a planted solution, conflict or ray, and plain formulas to judge answers by.
import { packSymmetric, unpackSymmetric, type Cone, type ResultData } from "../../src/index.js";
import { symmetricEigen } from "../../src/linalg/index.js";
import { seededUniform } from "./random.js";

export interface DenseConeQp {
  P: number[][];
  q: number[];
  A: number[][];
  b: number[];
  cones: Cone[];
}

type Numbers = ArrayLike<number>;
const list = <T>(length: number, entry: (k: number) => T) => Array.from({ length }, (_, k) => entry(k));
export const dot = (a: Numbers, b: Numbers): number => Array.from(a).reduce((sum, value, j) => sum + value * b[j], 0);
const sizeOf = (cone: Cone) => (cone.type === "semidefinite" ? (cone.order * (cone.order + 1)) / 2 : cone.size);
const transposeTimes = (A: number[][], y: Numbers, n: number) =>
  list(n, (j) => A.reduce((sum, row, i) => sum + row[j] * y[i], 0));

export function partsOf(cones: Cone[], x: Numbers): number[][] {
  const rest = Array.from(x);
  return cones.map((cone) => rest.splice(0, sizeOf(cone)));
}

/** The least eigenvalue of x in the cones, or in their dual. */
export function margin(cones: Cone[], x: Numbers, dual = false): number {
  const margins = partsOf(cones, x).map((part, k) => {
    const { type } = cones[k];
    if (type === "free") return dual ? -Math.hypot(...part) : Infinity;
    if (type === "semidefinite") return symmetricEigen(unpackSymmetric(part)).values[0];
    return type === "nonnegative" ? Math.min(...part) : part[0] - Math.hypot(...part.slice(1));
  });
  return Math.min(...margins);
}

export const objectiveAt = ({ P, q }: DenseConeQp, x: Numbers): number =>
  dot(
    x,
    P.map((row, j) => q[j] + 0.5 * dot(row, x)),
  );

export function dualSlack({ P, q, A }: DenseConeQp, x: Numbers, y: Numbers): number[] {
  return transposeTimes(A, y, q.length).map((value, j) => value + q[j] + dot(P[j], x));
}

export const rowError = ({ A, b }: DenseConeQp, x: Numbers): number =>
  Math.max(0, ...A.map((row, i) => Math.abs(dot(row, x) - b[i])));

/** The least eigenvalue of Aᵀy in the dual cones, with y scaled to bᵀy = −1. Not negative for a proof of conflict. */
export function conflictMargin({ A, b, q, cones }: DenseConeQp, y: Numbers): number {
  return dot(y, b) < 0 ? margin(cones, transposeTimes(A, y, q.length), true) / -dot(y, b) : NaN;
}

/** The largest error in the optimality conditions. */
export function coneKktError(problem: DenseConeQp, { x, multipliers }: ResultData): number {
  const { cones } = problem;
  const s = dualSlack(problem, x, multipliers);
  const gap = Math.abs(dot(x, s)) / Math.max(1, Math.abs(objectiveAt(problem, x)));
  return Math.max(rowError(problem, x), -margin(cones, x), -margin(cones, s, true), gap);
}

/** A point of the cone and one of its dual that are orthogonal. Now and then they are not strictly complementary. */
function complementaryPair(cone: Cone, random: () => number): number[][] {
  const split = (size: number) => {
    const draws = list(size, random);
    return [1, -1].map((sign) => draws.map((draw) => (sign * draw > 0.1 ? 2 * sign * draw : 0)));
  };
  if (cone.type === "free") return [list(cone.size, random), list(cone.size, () => 0)];
  if (cone.type === "nonnegative") return split(cone.size);
  if (cone.type === "semidefinite") {
    const { order } = cone;
    const mirror = list(order, random);
    const basis = list(order, (i) =>
      list(order, (j) => Number(i === j) - (2 * mirror[i] * mirror[j]) / dot(mirror, mirror)),
    );
    const compose = (values: number[]) =>
      basis.map((u) =>
        basis.map((v) =>
          dot(
            u,
            v.map((entry, k) => entry * values[k]),
          ),
        ),
      );
    return split(order).map((values) => [...packSymmetric(compose(values))]);
  }
  const axis = list(cone.size - 1, random);
  return split(2).map(([a, b]) => [a + b, ...axis.map((entry) => ((a - b) * entry) / Math.hypot(...axis))]);
}

export type Plant = "solution" | "conflict" | "ray" | "nonconvex";

/** `optimum` holds for a planted solution. A nonconvex problem has no free variables, and a row that bounds the rest. */
export function plantedConeQp(seed: number, plant: Plant = "solution"): { problem: DenseConeQp; optimum: number } {
  const random = seededUniform(seed);
  const count = (most: number) => 1 + Math.floor(most * Math.abs(random()));
  const cones = list(count(5), (): Cone => {
    const type = (["nonnegative", "second-order", "semidefinite", "free"] as const)[
      count(plant === "nonconvex" ? 3 : 4) - 1
    ];
    return type === "semidefinite" ? { type, order: count(5) } : { type, size: 1 + count(6) };
  });
  const pair = () => {
    const pairs = cones.map((cone) => complementaryPair(cone, random));
    return [0, 1].map((side) => pairs.flatMap((both) => both[side]));
  };
  const identity = cones.flatMap((cone) =>
    cone.type === "semidefinite"
      ? [...packSymmetric(list(cone.order, (i) => list(cone.order, (j) => Number(i === j))))]
      : list(cone.size, (k) => Number(cone.type === "nonnegative" || (cone.type === "second-order" && k === 0))),
  );
  const [x, s] = pair();
  const n = x.length;
  const ray = pair()[0].map((value, j) => value + identity[j]);
  const across = (row: number[]) =>
    plant === "ray" ? row.map((value, j) => value - (ray[j] * dot(row, ray)) / dot(ray, ray)) : row;
  const A = list(count(n) - 1, () => across(list(n, random)));
  const root = list(random() < 0 && plant !== "nonconvex" ? 0 : count(n + 2), () => across(list(n, random)));
  const signs = root.map((_, k) => (plant === "nonconvex" && k % 2 === 0 ? -1 : 1));
  const P = list(n, (i) => list(n, (j) => root.reduce((sum, row, k) => sum + signs[k] * (row[i] * row[j]), 0)));
  const pull = transposeTimes(A, list(A.length, random), n);
  const q = s.map((value, j) => value - pull[j] - dot(P[j], x));
  const b = A.map((row) => dot(row, plant === "nonconvex" ? x.map((value, j) => value + identity[j]) : x));
  if (plant === "ray") q.splice(0, n, ...across(q).map((value, j) => value - 0.3 * ray[j]));
  if (plant === "nonconvex") A[b.push(dot(identity, x) + dot(identity, identity)) - 1] = identity;
  if (plant === "conflict") {
    const y = list(A.length, random);
    A.push(transposeTimes(A, y, n).map((value, j) => s[j] + (seed % 2) * identity[j] - value));
    b.push(-0.5 - dot(b, y));
  }
  const problem = { P, q, A, b, cones };
  return { problem, optimum: objectiveAt(problem, x) };
}
