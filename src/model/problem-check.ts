// Checks a problem that has been in a user's hands. The kernels trust its lengths and indices.
import { describe, readSize, readSizes } from "../arguments.js";
import { InputError } from "../errors.js";
import { entriesOf } from "../linalg/cones/cone-data.js";
import type { CscData } from "../linalg/sparse/csc.js";
import { choice, numeric } from "../settings.js";
import { readCone } from "./cone-input.js";
import { Op, weightsOf, type Graph } from "./graph.js";
import type { ConeProblem, ExpressionProblem, Problem, ProblemBase, QuadraticProblem } from "./problem.js";

const KIND = /* @__PURE__ */ choice("expression", "quadratic", "cone");
const SENSE = /* @__PURE__ */ choice("minimize", "maximize");
const FINITE = /* @__PURE__ */ numeric(0, { above: -Infinity, below: Infinity });

function fail(field: string, expected: string, value: unknown): never {
  throw new InputError(`problem.${field}`, `expected ${expected}, got ${describe(value)}`);
}

function checkObject(field: string, value: unknown): void {
  if (typeof value !== "object" || value === null) fail(field, "an object", value);
}

/** By its tag, as an array that has crossed from another realm is no instance of this one's class. */
function checkArray(field: string, value: unknown, type: string, length?: number): void {
  const array = value as Uint8Array;
  if (!ArrayBuffer.isView(array) || array[Symbol.toStringTag] !== type) fail(field, `an array of type ${type}`, value);
  if (array.length !== (length ?? array.length)) fail(field, `${length} entries`, array.length);
}

function checkNumbers(field: string, values: Float64Array, length?: number, infinite = false): void {
  checkArray(field, values, "Float64Array", length);
  const largest = infinite ? Infinity : Number.MAX_VALUE;
  for (let k = 0; k < values.length; k++) {
    if (!(Math.abs(values[k]) <= largest)) fail(`${field}[${k}]`, `a ${infinite ? "" : "finite "}number`, values[k]);
  }
}

function checkIndices(field: string, indices: Int32Array, length: number, first: number, end: number): void {
  checkArray(field, indices, "Int32Array", length);
  for (let k = 0; k < length; k++) {
    if (indices[k] < first || indices[k] >= end) fail(`${field}[${k}]`, `an index in [${first}, ${end})`, indices[k]);
  }
}

/** Offsets that share out `total` entries among `lists`. */
function checkStarts(field: string, starts: Int32Array, lists: number, total: number): void {
  checkArray(field, starts, "Int32Array", lists + 1);
  if (starts[0] !== 0) fail(`${field}[0]`, "0", starts[0]);
  for (let k = 1; k <= lists; k++) {
    if (starts[k] < starts[k - 1]) fail(`${field}[${k}]`, `at least ${starts[k - 1]}`, starts[k]);
  }
  if (starts[lists] !== total) fail(`${field}[${lists}]`, `${total}`, starts[lists]);
}

function checkMatrix(field: string, matrix: CscData, rows: number, columns: number, lower = false): void {
  checkObject(field, matrix);
  if (matrix.rows !== rows) fail(`${field}.rows`, `${rows}`, matrix.rows);
  if (matrix.columns !== columns) fail(`${field}.columns`, `${columns}`, matrix.columns);
  const { columnStarts, rowIndices, values } = matrix;
  checkNumbers(`${field}.values`, values);
  checkStarts(`${field}.columnStarts`, columnStarts, columns, values.length);
  checkArray(`${field}.rowIndices`, rowIndices, "Int32Array", values.length);
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j], least = lower ? j : 0; k < columnStarts[j + 1]; least = rowIndices[k++] + 1) {
      if (rowIndices[k] >= least && rowIndices[k] < rows) continue;
      const rule = lower ? "rows ascend from the diagonal" : "rows ascend";
      fail(`${field}.rowIndices[${k}]`, `an index in [${least}, ${rows}), as ${rule}`, rowIndices[k]);
    }
  }
}

function takes(op: number, count: number): boolean {
  if (op <= Op.Parameter) return count === 0;
  if (op === Op.Sum || op === Op.Dot) return true;
  if (op <= Op.Max || op === Op.LogSumExp) return count > 0;
  return op <= Op.Expm1 && count === (op === Op.If ? 3 : op <= Op.Or ? 2 : 1);
}

function checkGraph(graph: Graph, variables: number, parameters: number): void {
  checkObject("graph", graph);
  const { op, value, argumentStart, argument } = graph;
  const { weight = weightsOf(graph) } = graph;
  checkArray("graph.op", op, "Uint8Array");
  checkArray("graph.value", value, "Float64Array", op.length);
  checkArray("graph.argument", argument, "Int32Array");
  checkNumbers("graph.weight", weight);
  checkStarts("graph.argumentStart", argumentStart, op.length, argument.length);
  for (let node = 0; node < op.length; node++) {
    const count = argumentStart[node + 1] - argumentStart[node];
    if (!takes(op[node], count)) fail(`graph.op[${node}]`, `an operation on ${count} arguments`, op[node]);
    if (op[node] === Op.Variable || op[node] === Op.Parameter || op[node] === Op.Dot) {
      const end = op[node] === Op.Dot ? weight.length - count + 1 : op[node] === Op.Variable ? variables : parameters;
      const index = value[node];
      if (index >>> 0 !== index || index >= end) fail(`graph.value[${node}]`, `an index in [0, ${end})`, index);
    }
    for (let k = argumentStart[node]; k < argumentStart[node + 1]; k++) {
      if (argument[k] >>> 0 >= node) fail(`graph.argument[${k}]`, `a node before ${node}`, argument[k]);
    }
  }
}

function checkExpressions(problem: ExpressionProblem, n: number, m: number, sound?: Problem): void {
  const { graph, roots, linear, parameters } = problem;
  checkNumbers("parameters", parameters);
  if (sound?.kind === "expression" && sound.graph === graph && sound.roots === roots && sound.linear === linear) {
    if (sound.start.length === n && sound.constraintLower.length === m && sound.parameters.length === parameters.length)
      return;
  }
  checkGraph(graph, n, parameters.length);
  checkIndices("roots", roots, m + 1, -1, graph.op.length);
  checkObject("linear", linear);
  checkNumbers("linear.coefficient", linear.coefficient);
  checkIndices("linear.row", linear.row, linear.coefficient.length, 0, m + 1);
  checkIndices("linear.variable", linear.variable, linear.coefficient.length, 0, n);
}

function checkMatrices({ P, q, constant, A }: Omit<QuadraticProblem, "kind">, n: number, m: number): void {
  checkNumbers("q", q, n);
  FINITE.read("problem.constant", constant);
  checkMatrix("P", P, n, n, true);
  checkMatrix("A", A, m, n);
}

function checkCones(problem: ConeProblem, n: number, m: number): void {
  const { conesOn, cones, b } = problem;
  const onRows = choice("variables", "rows").read("problem.conesOn", conesOn) === "rows";
  checkNumbers("b", b, m);
  if (!Array.isArray(cones)) fail("cones", "an array of cones", cones);
  const covered = Array.from(cones, readCone).reduce((sum, cone) => sum + entriesOf(cone), 0);
  if (covered !== (onRows ? m : n)) fail("cones", `${onRows ? m : n} entries in all`, covered);
  // What the method would not read must not pass for a part of the problem.
  const implied = (field: "lower" | "upper" | "constraintLower" | "constraintUpper", at: (k: number) => number) => {
    const k = problem[field].findIndex((bound, index) => bound !== at(index));
    if (k >= 0) fail(`${field}[${k}]`, `${at(k)}, as b and the cones are the only constraints`, problem[field][k]);
  };
  implied("lower", () => -Infinity);
  implied("upper", () => Infinity);
  implied("constraintLower", (i) => b[i]);
  implied("constraintUpper", (i) => (onRows ? Infinity : b[i]));
  if (onRows && problem.sense !== "minimize") fail("sense", '"minimize", with cones on the rows', problem.sense);
  if (onRows && problem.P.values.length > 0) fail("P", "no entries, with cones on the rows", problem.P.values.length);
}

function checkSizes(problem: ProblemBase, n: number, m: number): void {
  const check = (field: string, sizes: Float64Array | undefined, length: number) => {
    if (sizes === undefined) return;
    checkArray(field, sizes, "Float64Array", length);
    readSizes(`problem.${field}`, sizes, length);
  };
  check("variableSizes", problem.variableSizes, n);
  check("constraintSizes", problem.constraintSizes, m);
  if (problem.objectiveSize !== undefined && problem.objectiveSize !== 0)
    readSize("problem.objectiveSize", problem.objectiveSize);
}

/** A model's names are made only when they are read, so a getter is left alone. */
function checkNames(problem: ProblemBase, field: "variableNames" | "constraintNames", length: number): void {
  const names: unknown = Object.getOwnPropertyDescriptor(problem, field)?.value;
  if (names === undefined) return;
  if (!Array.isArray(names) || names.length !== length) fail(field, `${length} names`, names);
  const bad = names.findIndex((name) => typeof name !== "string");
  if (bad >= 0) fail(`${field}[${bad}]`, "a name", names[bad]);
}

/**
 * Throws an InputError that names the entry at fault. It takes one pass, and copies nothing. A graph that it shares with
 * `sound`, which has been checked and that nothing has changed since, is passed over.
 */
export function checkProblem(given: unknown, sound?: Problem): Problem {
  const problem = given as Problem;
  if (typeof problem !== "object" || problem === null || !("kind" in problem)) {
    const hint =
      given instanceof Promise ? "await it first" : "use minimize for plain functions, and solveQP for matrices";
    throw new InputError("problem", `expected a Model or a problem from a file, got ${describe(problem)}; ${hint}`);
  }
  KIND.read("problem.kind", problem.kind);
  SENSE.read("problem.sense", problem.sense);
  checkNumbers("start", problem.start);
  checkNumbers("constraintLower", problem.constraintLower, undefined, true);
  const [n, m] = [problem.start.length, problem.constraintLower.length];
  checkNumbers("lower", problem.lower, n, true);
  checkNumbers("upper", problem.upper, n, true);
  checkNumbers("constraintUpper", problem.constraintUpper, m, true);
  checkSizes(problem, n, m);
  checkNames(problem, "variableNames", n);
  checkNames(problem, "constraintNames", m);
  if (problem.kind === "expression") checkExpressions(problem, n, m, sound);
  else checkMatrices(problem, n, m);
  if (problem.kind === "cone") checkCones(problem, n, m);
  return problem;
}
