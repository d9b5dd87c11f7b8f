// Checks a FunctionProblem, and brings the objective and each kind of constraint to one shape.
import {
  checkFunction,
  checkKeys,
  describe,
  isArrayLike,
  readBounds,
  readNumbers,
  readSize,
  readSizes,
} from "../../arguments.js";
import { InputError, LimitError } from "../../errors.js";
import { flag, numeric } from "../../settings.js";
import type { ProblemBase } from "../problem.js";
import { returnedNumber, returnedNumbers, returnedRows } from "./returned.js";
import type { FunctionProblem, ScalarConstraint, Sparsity, VectorConstraint } from "./types.js";

/** The positions of a derivative's entries, in the order in which the user gives their values. */
export interface Entries {
  readonly row: Int32Array;
  readonly column: Int32Array;
  /** What the user calls entry k, such as `constraints[2].jacobian[0][3]`. */
  readonly label: (k: number) => string;
}

/** Functions that are computed together. They never change the x that they are given. */
export interface Block extends Entries {
  readonly count: number;
  readonly linear: boolean;
  readonly values: (x: Float64Array, out: Float64Array) => void;
  readonly derivative: ((x: Float64Array, out: Float64Array) => void) | undefined;
}

export interface HessianBlock extends Entries {
  readonly values: (x: Float64Array, weight: number, y: Float64Array, out: Float64Array) => void;
}

export interface Functions extends ProblemBase {
  readonly objective: Block;
  readonly constraints: readonly Block[];
  readonly hessian: HessianBlock | undefined;
  readonly hessianProduct: FunctionProblem["hessianProduct"];
}

const PROBLEM_KEYS = [
  "objective",
  "gradient",
  "start",
  "lower",
  "upper",
  "size",
  "objectiveSize",
  "constraints",
  "hessian",
  "hessianSparsity",
  "hessianProduct",
];
const CONSTRAINT_KEYS = ["lower", "upper", "equals", "size", "name", "linear"];
const MOST_DENSE_ENTRIES = 1e8;

function optionalFunction(field: string, value: unknown): void {
  if (value !== undefined) checkFunction(field, value);
}

function readIndices(field: string, value: unknown, limit: number, length?: number): Int32Array {
  const numbers = readNumbers(field, value, { length });
  const bad = numbers.findIndex((index) => !Number.isInteger(index) || index < 0 || index >= limit);
  if (bad >= 0)
    throw new InputError(`${field}[${bad}]`, `expected an index from 0 to ${limit - 1}, got ${numbers[bad]}`);
  return new Int32Array(numbers);
}

export function sparseEntries(
  field: string,
  sparsity: Sparsity,
  rows: number,
  columns: number,
  valuesField: string,
): Entries {
  checkKeys(field, sparsity, ["rowIndices", "columnIndices"]);
  const row = readIndices(`${field}.rowIndices`, sparsity.rowIndices, rows);
  const column = readIndices(`${field}.columnIndices`, sparsity.columnIndices, columns, row.length);
  return { row, column, label: (k) => `${valuesField}[${k}]` };
}

function denseEntries(field: string, rows: number, columns: number, lower = false): Entries {
  const size = lower ? (rows * (rows + 1)) / 2 : rows * columns;
  if (size > MOST_DENSE_ENTRIES) throw new LimitError(`${field}: ${size} dense entries are too many; give a sparsity`);
  const [row, column] = [new Int32Array(size), new Int32Array(size)];
  for (let i = 0, k = 0; i < rows; i++) {
    for (let j = 0; j < (lower ? i + 1 : columns); j++, k++) {
      row[k] = i;
      column[k] = j;
    }
  }
  return { row, column, label: (k) => `${field}[${row[k]}][${column[k]}]` };
}

function scalarBlock(
  fields: [value: string, gradient: string, variables: string],
  given: ScalarConstraint,
  n: number,
): Omit<Block, "linear"> {
  const { value, gradient, variables } = given;
  checkFunction(fields[0], value);
  optionalFunction(fields[1], gradient);
  const column = variables === undefined ? denseEntries(fields[1], 1, n).column : readIndices(fields[2], variables, n);
  const own = (x: Float64Array) => (variables ? x : new Float64Array(x));
  return {
    count: 1,
    row: new Int32Array(column.length),
    column,
    label: (k) => `${fields[1]}[${k}]`,
    values: (x, out) => void (out[0] = returnedNumber(fields[0], value.call(given, own(x)))),
    derivative: gradient && ((x, out) => returnedNumbers(fields[1], gradient.call(given, own(x)), column.length, out)),
  };
}

function vectorBlock(field: string, given: VectorConstraint, n: number): Omit<Block, "linear"> {
  const { values, jacobian, sparsity } = given;
  const count = numeric(0, { min: 0, max: MOST_DENSE_ENTRIES, integer: true }).read(`${field}.count`, given.count);
  const [valuesField, jacobianField] = [`${field}.values`, `${field}.jacobian`];
  checkFunction(valuesField, values);
  optionalFunction(jacobianField, jacobian);
  const entries =
    sparsity === undefined
      ? denseEntries(jacobianField, count, n)
      : sparseEntries(`${field}.sparsity`, sparsity, count, n, jacobianField);
  return {
    ...entries,
    count,
    values: (x, out) => returnedNumbers(valuesField, values.call(given, x.slice()), count, out),
    derivative:
      jacobian &&
      ((x, out) => {
        const value = jacobian.call(given, x.slice());
        if (sparsity) returnedNumbers(jacobianField, value, out.length, out);
        else returnedRows(jacobianField, value, count, n, out);
      }),
  };
}

function readConstraint(field: string, given: ScalarConstraint | VectorConstraint, n: number) {
  const vector = typeof given === "object" && given !== null && ("values" in given || "count" in given);
  const ownKeys = vector ? ["count", "values", "jacobian", "sparsity"] : ["value", "gradient", "variables"];
  checkKeys(field, given, [...ownKeys, ...CONSTRAINT_KEYS]);
  const block = vector
    ? vectorBlock(field, given as VectorConstraint, n)
    : scalarBlock([`${field}.value`, `${field}.gradient`, `${field}.variables`], given as ScalarConstraint, n);
  const { lower, upper, equals, linear = false, name = field } = given;
  if ((equals === undefined) === (lower === undefined && upper === undefined)) {
    throw new InputError(field, "needs either `equals`, or `lower`, `upper` or both");
  }
  if (typeof name !== "string") throw new InputError(`${field}.name`, `expected a string, got ${describe(name)}`);
  const bound = (key: string, value: unknown, absent: number) =>
    readBounds(
      `${field}.${equals === undefined ? key : "equals"}`,
      equals === undefined ? value : equals,
      block.count,
      absent,
    );
  return {
    block: Object.assign(block, { linear: flag(false).read(`${field}.linear`, linear) }),
    lower: bound("lower", lower, -Infinity),
    upper: bound("upper", upper, Infinity),
    size: readSizes(`${field}.size`, given.size, block.count),
    name: (i: number) => (vector ? `${name}[${i}]` : name),
  };
}

function readHessian({ hessian, hessianSparsity: sparsity }: FunctionProblem, n: number): HessianBlock | undefined {
  optionalFunction("hessian", hessian);
  if (!hessian) {
    if (sparsity !== undefined) throw new InputError("hessianSparsity", "is given without `hessian`");
    return undefined;
  }
  const entries =
    sparsity === undefined
      ? denseEntries("hessian", n, n, true)
      : sparseEntries("hessianSparsity", sparsity, n, n, "hessian");
  const above = entries.row.findIndex((i, k) => i < entries.column[k]);
  if (above >= 0)
    throw new InputError(`hessianSparsity.rowIndices[${above}]`, "lies above the diagonal; give the lower triangle");
  return {
    ...entries,
    values(x, weight, y, out) {
      const value = hessian(x.slice(), weight, y.slice());
      if (sparsity) returnedNumbers("hessian", value, out.length, out);
      else returnedRows("hessian", value, n, n, out, true);
    },
  };
}

export function readFunctions(problem: FunctionProblem): Functions {
  checkKeys("problem", problem, PROBLEM_KEYS);
  const { objective, gradient, constraints = [], hessianProduct } = problem;
  const start = readNumbers("start", problem.start);
  const n = start.length;
  if (!isArrayLike(constraints)) throw new InputError("constraints", `expected an array, got ${describe(constraints)}`);
  optionalFunction("hessianProduct", hessianProduct);
  const parts = Array.from(constraints, (given, k) => readConstraint(`constraints[${k}]`, given, n));
  const m = parts.reduce((total, { block }) => total + block.count, 0);
  const [constraintLower, constraintUpper] = [new Float64Array(m), new Float64Array(m)];
  const constraintNames: string[] = [];
  const constraintSizes = parts.some(({ size }) => size) ? new Float64Array(m) : undefined;
  for (const { block, lower, upper, size, name } of parts) {
    if (size) constraintSizes?.set(size, constraintNames.length);
    constraintLower.set(lower, constraintNames.length);
    constraintUpper.set(upper, constraintNames.length);
    for (let i = 0; i < block.count; i++) constraintNames.push(name(i));
  }
  return {
    sense: "minimize",
    start,
    lower: readBounds("lower", problem.lower, n, -Infinity),
    upper: readBounds("upper", problem.upper, n, Infinity),
    constraintLower,
    constraintUpper,
    constraintNames,
    variableSizes: readSizes("size", problem.size, n),
    constraintSizes,
    objectiveSize: problem.objectiveSize === undefined ? undefined : readSize("objectiveSize", problem.objectiveSize),
    objective: Object.assign(scalarBlock(["objective", "gradient", ""], { value: objective, gradient }, n), {
      linear: false,
    }),
    constraints: parts.map(({ block }) => block),
    hessian: readHessian(problem, n),
    hessianProduct,
  };
}
