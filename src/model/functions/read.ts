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
import { flag, numeric, readOne } from "../../settings.js";
import { copyOf } from "../../slab.js";
import { spreadSizes, type ProblemBase } from "../problem.js";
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
const SCALAR_KEYS = ["value", "gradient", "variables", ...CONSTRAINT_KEYS];
const VECTOR_KEYS = ["count", "values", "jacobian", "sparsity", ...CONSTRAINT_KEYS];
const LINEAR = /* @__PURE__ */ flag(false);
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

/** `field` is empty, or ends with a dot. `full` has the entries of a row in all variables, which the blocks that list none share. */
function scalarBlock(field: string, valueField: string, given: ScalarConstraint, full: Entries): Block {
  const { value, gradient, variables } = given;
  const gradientField = `${field}gradient`;
  checkFunction(valueField, value);
  optionalFunction(gradientField, gradient);
  const column = variables === undefined ? full.column : readIndices(`${field}variables`, variables, full.row.length);
  const own = (x: Float64Array) => (variables ? x : new Float64Array(x));
  return {
    row: variables ? new Int32Array(column.length) : full.row,
    column,
    label: (k) => `${gradientField}[${k}]`,
    count: 1,
    linear: given.linear !== undefined && LINEAR.read(`${field}linear`, given.linear),
    values: (x, out) => void (out[0] = returnedNumber(valueField, value.call(given, own(x)))),
    derivative:
      gradient && ((x, out) => returnedNumbers(gradientField, gradient.call(given, own(x)), column.length, out)),
  };
}

function vectorBlock(field: string, given: VectorConstraint, n: number): Block {
  const { values, jacobian, sparsity } = given;
  const count = numeric(0, { min: 0, max: MOST_DENSE_ENTRIES, integer: true }).read(`${field}.count`, given.count);
  const [valuesField, jacobianField] = [`${field}.values`, `${field}.jacobian`];
  checkFunction(valuesField, values);
  optionalFunction(jacobianField, jacobian);
  const { row, column, label } =
    sparsity === undefined
      ? denseEntries(jacobianField, count, n)
      : sparseEntries(`${field}.sparsity`, sparsity, count, n, jacobianField);
  return {
    row,
    column,
    label,
    count,
    linear: readOne(field, "linear", LINEAR, given.linear),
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

/** The rows of all constraints so far. */
interface Rows {
  readonly lower: number[];
  readonly upper: number[];
  readonly names: string[];
  /** Those that the user has given, by row. */
  readonly sizes: Map<number, number>;
}

function addBounds(field: string, key: string, value: unknown, count: number, absent: number, out: number[]): void {
  if (count === 1 && (value === undefined || (typeof value === "number" && value === value))) out.push(value ?? absent);
  else readBounds(`${field}.${key}`, value, count, absent).forEach((bound) => out.push(bound));
}

function readConstraint(field: string, given: ScalarConstraint | VectorConstraint, full: Entries, rows: Rows): Block {
  const vector = typeof given === "object" && given !== null && ("values" in given || "count" in given);
  checkKeys(field, given, vector ? VECTOR_KEYS : SCALAR_KEYS);
  const block = vector
    ? vectorBlock(field, given as VectorConstraint, full.row.length)
    : scalarBlock(`${field}.`, `${field}.value`, given as ScalarConstraint, full);
  const { lower, upper, equals, size, name = field } = given;
  const [{ count }, ranged, first] = [block, equals === undefined, rows.names.length];
  if (ranged === (lower === undefined && upper === undefined)) {
    throw new InputError(field, "needs either `equals`, or `lower`, `upper` or both");
  }
  if (typeof name !== "string") throw new InputError(`${field}.name`, `expected a string, got ${describe(name)}`);
  addBounds(field, ranged ? "lower" : "equals", ranged ? lower : equals, count, -Infinity, rows.lower);
  addBounds(field, ranged ? "upper" : "equals", ranged ? upper : equals, count, Infinity, rows.upper);
  if (size !== undefined)
    readSizes(`${field}.size`, size, count)?.forEach((each, i) => rows.sizes.set(first + i, each));
  for (let i = 0; i < count; i++) rows.names.push(vector ? `${name}[${i}]` : name);
  return block;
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
  const full = denseEntries("gradient", 1, n);
  const [rows, blocks]: [Rows, Block[]] = [{ lower: [], upper: [], names: [], sizes: new Map() }, []];
  for (let k = 0; k < constraints.length; k++)
    blocks.push(readConstraint(`constraints[${k}]`, constraints[k], full, rows));
  return {
    sense: "minimize",
    start,
    lower: readBounds("lower", problem.lower, n, -Infinity),
    upper: readBounds("upper", problem.upper, n, Infinity),
    constraintLower: copyOf(rows.lower),
    constraintUpper: copyOf(rows.upper),
    constraintNames: rows.names,
    variableSizes: readSizes("size", problem.size, n),
    constraintSizes: spreadSizes(rows.sizes, rows.names.length),
    objectiveSize: problem.objectiveSize === undefined ? undefined : readSize("objectiveSize", problem.objectiveSize),
    objective: scalarBlock("", "objective", { value: objective, gradient }, full),
    constraints: blocks,
    hessian: readHessian(problem, n),
    hessianProduct,
  };
}
