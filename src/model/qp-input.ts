// A quadratic program as users give it.
import { checkKeys, describe, readBounds, readNumbers, readSize, readSizes } from "../arguments.js";
import { InputError } from "../errors.js";
import { allocateData, valuesOn } from "../linalg/sparse/csc-data.js";
import type { CscData } from "../linalg/sparse/csc.js";
import { readMatrix, readSymmetric, type MatrixInput, type Triangle } from "../linalg/sparse/matrix-input.js";
import { zeros } from "../slab.js";
import type { GivenSizes, QuadraticProblem } from "./problem.js";

/** The data of a quadratic program that a `QpSolver` lets change. A bound is one number for all, or one per entry. */
export interface QpValues {
  /** Symmetric, with both triangles unless `triangle` is given. Absent for a linear program. */
  P?: MatrixInput;
  q?: ArrayLike<number>;
  /** Added to the objective. Default 0. */
  constant?: number;
  A?: MatrixInput;
  /** Lower bounds on Ax. Default −Infinity. */
  l?: number | ArrayLike<number>;
  /** Upper bounds on Ax. Default Infinity. */
  u?: number | ArrayLike<number>;
  /** Lower bounds on x. Default −Infinity. */
  lower?: number | ArrayLike<number>;
  /** Upper bounds on x. Default Infinity. */
  upper?: number | ArrayLike<number>;
}

type SizesInput = Pick<QpInput, "size" | "constraintSize" | "objectiveSize">;

export const SIZE_KEYS = ["size", "constraintSize", "objectiveSize"];

export function readSizesInput({ size, constraintSize, objectiveSize }: SizesInput, n: number, m: number): GivenSizes {
  return {
    variableSizes: readSizes("size", size, n),
    constraintSizes: readSizes("constraintSize", constraintSize, m),
    objectiveSize: objectiveSize === undefined ? undefined : readSize("objectiveSize", objectiveSize),
  };
}

/** Minimize ½xᵀPx + qᵀx + constant subject to l ≤ Ax ≤ u and lower ≤ x ≤ upper. At least one of P and q is needed. */
export interface QpInput extends QpValues {
  /** Says that P holds only this triangle. An entry off the diagonal then stands for itself and its mirror image. */
  triangle?: Triangle;
  /** Where the methods that take a starting point begin. Default 0. */
  start?: ArrayLike<number>;
  /** How far the variables typically range, in place of the sizes that are found. */
  size?: number | ArrayLike<number>;
  /** How large the rows of Ax typically are. */
  constraintSize?: number | ArrayLike<number>;
  /** How much the objective typically varies. */
  objectiveSize?: number;
}

/** Other solvers' users write this, or more, for no bound. */
const INFINITE = 1e20;
const VALUE_KEYS = ["P", "q", "constant", "A", "l", "u", "lower", "upper"];
const INPUT_KEYS = [...VALUE_KEYS, ...SIZE_KEYS, "triangle", "start"];

/** Bounds on one side, given by the sign of `absent`. Those that are as good as absent become so. */
function readLimits(field: string, value: unknown, length: number, absent: number): Float64Array {
  const bounds = readBounds(field, value, length, absent);
  const sign = Math.sign(absent);
  for (let k = 0; k < length; k++) if (sign * bounds[k] >= INFINITE) bounds[k] = absent;
  return bounds;
}

function readConstant(value: unknown): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw new InputError("constant", `expected a finite number, got ${describe(value)}`);
}

export function readQp(input: QpInput): QuadraticProblem {
  checkKeys("problem", input, INPUT_KEYS);
  const { triangle, start, constant = 0 } = input;
  const q = input.q === undefined ? undefined : readNumbers("q", input.q);
  const P = input.P === undefined ? undefined : readSymmetric("P", input.P, { order: q?.length, triangle });
  const n = q?.length ?? P?.columns;
  if (n === undefined) throw new InputError("q", "expected at least one of P and q");
  const limited = input.l !== undefined || input.u !== undefined;
  if (limited && input.A === undefined)
    throw new InputError("A", "expected a matrix for l and u to bound; lower and upper bound x");
  const A = input.A === undefined ? allocateData(0, n, 0) : readMatrix("A", input.A, { columns: n });
  if (A.rows > 0 && !limited) throw new InputError("A", "expected l or u as well, to bound its rows");
  const { variableSizes, constraintSizes, objectiveSize } = readSizesInput(input, n, A.rows);
  return {
    kind: "quadratic",
    sense: "minimize",
    P: P ?? allocateData(n, n, 0),
    q: q ?? zeros(n),
    constant: readConstant(constant),
    A,
    start: start === undefined ? zeros(n) : readNumbers("start", start, { length: n }),
    lower: readLimits("lower", input.lower, n, -Infinity),
    upper: readLimits("upper", input.upper, n, Infinity),
    constraintLower: readLimits("l", input.l, A.rows, -Infinity),
    constraintUpper: readLimits("u", input.u, A.rows, Infinity),
    variableSizes,
    constraintSizes,
    objectiveSize,
  };
}

/** `matrix` on the pattern of `frame`, with zeros where it has no entry. */
function onPattern(field: string, matrix: CscData, frame: CscData): CscData {
  const advice = "to keep a place for it, give the first matrix in a sparse form with a zero there";
  const stray = (i: number, j: number) =>
    new InputError(`${field}[${i}][${j}]`, `lies outside the solver's pattern; ${advice}`);
  return { ...frame, values: valuesOn(frame, matrix, stray) };
}

/** `problem` with new values, on the same patterns. */
export function withValues(
  problem: QuadraticProblem,
  values: QpValues,
  triangle: Triangle | undefined,
): QuadraticProblem {
  checkKeys("values", values, VALUE_KEYS);
  const { P, q, constant, A } = values;
  const { rows: m, columns: n } = problem.A;
  const bounds = (key: "l" | "u" | "lower" | "upper", old: Float64Array, absent: number) =>
    values[key] === undefined ? old : readLimits(key, values[key], old.length, absent);
  return {
    kind: "quadratic",
    sense: problem.sense,
    start: problem.start,
    P: P === undefined ? problem.P : onPattern("P", readSymmetric("P", P, { order: n, triangle }), problem.P),
    q: q === undefined ? problem.q : readNumbers("q", q, { length: n }),
    constant: constant === undefined ? problem.constant : readConstant(constant),
    A: A === undefined ? problem.A : onPattern("A", readMatrix("A", A, { rows: m, columns: n }), problem.A),
    lower: bounds("lower", problem.lower, -Infinity),
    upper: bounds("upper", problem.upper, Infinity),
    constraintLower: bounds("l", problem.constraintLower, -Infinity),
    constraintUpper: bounds("u", problem.constraintUpper, Infinity),
    variableSizes: problem.variableSizes,
    constraintSizes: problem.constraintSizes,
    objectiveSize: problem.objectiveSize,
  };
}
