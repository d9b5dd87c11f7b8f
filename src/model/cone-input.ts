// A quadratic program over cones as users give it.
import { checkKeys, describe, isArrayLike, readNumbers } from "../arguments.js";
import { InputError } from "../errors.js";
import { CONE_TYPES, entriesOf, type Cone } from "../linalg/cones/cone-data.js";
import { allocateData } from "../linalg/sparse/csc-data.js";
import type { LinearFunction, LinearOperator } from "../linalg/krylov/input.js";
import {
  MOST_ROWS,
  readMatrix,
  readSymmetric,
  type MatrixInput,
  type Triangle,
} from "../linalg/sparse/matrix-input.js";
import { choice, numeric } from "../settings.js";
import type { ConeProblem, GivenSizes } from "./problem.js";
import { readSizesInput, SIZE_KEYS } from "./qp-input.js";

/** Minimize ½xᵀPx + qᵀx + constant subject to Ax = b and x in the cones. */
export interface ConeQpInput {
  /** Symmetric, with both triangles unless `triangle` is given, or a function that multiplies. Absent if zero. */
  P?: LinearOperator;
  q?: ArrayLike<number>;
  /** Added to the objective. Default 0. */
  constant?: number;
  A?: MatrixInput;
  b?: ArrayLike<number>;
  /** They share out the entries of x in order, and must cover all of them. */
  cones: readonly Cone[];
  /** Says that P holds only this triangle. */
  triangle?: Triangle;
  /** A guess, which need not be feasible. */
  start?: ArrayLike<number>;
  /** How far the variables typically range, in place of the sizes that are found. */
  size?: number | ArrayLike<number>;
  /** How large the rows of Ax typically are. */
  constraintSize?: number | ArrayLike<number>;
  /** How much the objective typically varies. */
  objectiveSize?: number;
}

const count = /* @__PURE__ */ numeric(0, { min: 0, max: MOST_ROWS, integer: true });

export function readCone(given: unknown, k: number): Cone {
  const field = `cones[${k}]`;
  checkKeys(field, given, ["type", "size", "order"]);
  const { type: word, size, order } = given as Record<string, unknown>;
  const type = choice(...CONE_TYPES).read(`${field}.type`, word);
  if (type === "semidefinite" ? size !== undefined : order !== undefined) {
    const [wrong, right] = type === "semidefinite" ? ["size", "the order of its matrix"] : ["order", "a size"];
    throw new InputError(`${field}.${wrong}`, `a ${type} cone takes ${right}`);
  }
  return type === "semidefinite"
    ? { type, order: count.read(`${field}.order`, order) }
    : { type, size: count.read(`${field}.size`, size) };
}

/** The problem of a cone for the variables, from checked data. */
export function overVariables(
  data: Pick<ConeProblem, "sense" | "P" | "q" | "constant" | "A" | "b" | "cones" | "start"> & GivenSizes,
): ConeProblem {
  const [lower, upper] = [-Infinity, Infinity].map((bound) => new Float64Array(data.q.length).fill(bound));
  return {
    kind: "cone",
    conesOn: "variables",
    ...data,
    lower,
    upper,
    constraintLower: data.b,
    constraintUpper: data.b,
  };
}

/** A function for P is returned apart, as it is not plain data. */
export function readConeQp(input: ConeQpInput): { problem: ConeProblem; product: LinearFunction | undefined } {
  checkKeys("problem", input, ["P", "q", "constant", "A", "b", "cones", "triangle", "start", ...SIZE_KEYS]);
  if (!Array.isArray(input.cones))
    throw new InputError("cones", `expected an array of cones, got ${describe(input.cones)}`);
  const cones = Array.from(input.cones, readCone);
  const covered = cones.reduce((sum, cone) => sum + entriesOf(cone), 0);
  const { triangle, start, constant = 0 } = input;
  const q = input.q === undefined ? undefined : readNumbers("q", input.q);
  const product = typeof input.P === "function" ? input.P : undefined;
  const P = input.P === undefined || product ? undefined : readSymmetric("P", input.P, { order: q?.length, triangle });
  const known = q?.length ?? P?.columns;
  if ((input.A === undefined) !== (input.b === undefined))
    throw new InputError(input.A ? "b" : "A", "expected A and b together");
  const b = readNumbers("b", input.b === undefined ? [] : input.b);
  const A =
    b.length > 0 || (input.A && !isArrayLike(input.A)) || (input.A as unknown[] | undefined)?.length
      ? readMatrix("A", input.A, { rows: b.length, columns: known })
      : undefined;
  const n = known ?? A?.columns ?? covered;
  if (covered !== n) {
    const packed = cones.some(({ type }) => type === "semidefinite")
      ? "; a semidefinite cone of order k takes k(k + 1)/2"
      : "";
    throw new InputError("cones", `the cone sizes add up to ${covered}, but there are ${n} variables${packed}`);
  }
  count.read("cones", n);
  const problem = overVariables({
    sense: "minimize",
    P: P ?? allocateData(n, n, 0),
    q: q ?? new Float64Array(n),
    constant: numeric(0, { above: -Infinity, below: Infinity }).read("constant", constant),
    A: A ?? allocateData(0, n, 0),
    b,
    cones,
    start: start === undefined ? new Float64Array(n) : readNumbers("start", start, { length: n }),
    ...readSizesInput(input, n, b.length),
  });
  return { problem, product };
}

/** Where entry (i, j) of a symmetric matrix of this order is packed. It is stored times √2 unless i = j. */
export function packedIndex(order: number, i: number, j: number): number {
  const [row, column] = i < j ? [j, i] : [i, j];
  return row + (column * (2 * order - column - 1)) / 2;
}

/**
 * A symmetric matrix as the entries of a semidefinite cone: its lower triangle by columns, with √2 times the entries
 * off the diagonal. The dot product of two packed matrices is the trace of their product.
 *
 * @example
 * packSymmetric([[1, 2], [2, 3]]); // 1, 2√2, 3
 */
export function packSymmetric(matrix: MatrixInput, options: { triangle?: Triangle } = {}): Float64Array {
  checkKeys("options", options, ["triangle"]);
  const { columns: order, columnStarts, rowIndices, values } = readSymmetric("matrix", matrix, options);
  const packed = new Float64Array(count.read("matrix", entriesOf({ type: "semidefinite", order })));
  for (let j = 0; j < order; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      packed[packedIndex(order, rowIndices[k], j)] = rowIndices[k] === j ? values[k] : Math.SQRT2 * values[k];
    }
  }
  return packed;
}

/** The rows of the symmetric matrix that `packSymmetric` makes these entries of. */
export function unpackSymmetric(packed: ArrayLike<number>): Float64Array[] {
  const entries = readNumbers("packed", packed);
  const order = (Math.sqrt(8 * entries.length + 1) - 1) / 2;
  if (!Number.isInteger(order))
    throw new InputError("packed", `expected k(k + 1)/2 entries for some order k, got ${entries.length}`);
  return Array.from({ length: order }, (_, i) =>
    Float64Array.from({ length: order }, (_, j) => entries[packedIndex(order, i, j)] / (i === j ? 1 : Math.SQRT2)),
  );
}
