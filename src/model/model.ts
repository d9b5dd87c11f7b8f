import { checkKeys, describe, readSize, readSizes } from "../arguments.js";
import { InputError } from "../errors.js";
import { copyOf } from "../slab.js";
import { Evaluator } from "./builder/evaluator.js";
import { Comparison, nodeIn, readTerm, type Expression, type Term } from "./builder/expression.js";
import { Constraint, Parameter, Variable } from "./builder/handles.js";
import { addRow, addRows, readRow, type ConstraintBounds } from "./builder/rows.js";
import { entryCount, nest, readCount, readNumber, readPerEntry, readShape, shapeOf } from "./builder/shapes.js";
import type { NestedNumbers, PerEntry, Shaped } from "./builder/shapes.js";
import { Store } from "./builder/store.js";
import { spreadSizes, type ExpressionProblem } from "./problem.js";

/** Bounds and a starting value. A variable is free and starts at 0 unless these say otherwise. */
export interface VariableOptions<Value = number> {
  lower?: Value;
  upper?: Value;
  start?: Value;
  /** How far it typically ranges, in place of the size that is found. */
  size?: Value;
}

/** Parameters in arrays nested like those of `Values`. */
type ParametersLike<Values> = Values extends ArrayLike<infer Entry> ? ParametersLike<Entry>[] : Parameter;

const VARIABLE_OPTIONS = ["lower", "upper", "start", "size"];

function readName(name: unknown): string {
  if (typeof name === "string" && name !== "") return name;
  throw new InputError("name", `expected a name, got ${describe(name)}`);
}

/**
 * A problem built from variables and expressions, for `solve`. Its exact first and second derivatives come for free.
 * Bounds, starting values and parameters can be changed between solves, and nothing is rebuilt.
 */
export class Model {
  /** @internal */
  readonly store = new Store();
  private sense: ExpressionProblem["sense"] = "minimize";
  private objective = -1;
  private objectiveSize: number | undefined;
  /** Kept until the functions change, as tapes and factorization analyses are cached by its `roots`. */
  private functions: Pick<ExpressionProblem, "graph" | "roots" | "linear"> | undefined;

  /** Adds one variable. */
  variable(name: string, options: VariableOptions = {}): Variable {
    checkKeys(readName(name), options, VARIABLE_OPTIONS);
    const { lower = -Infinity, upper = Infinity, start = 0 } = options;
    const size = options.size === undefined ? undefined : readSize(`${name}.size`, options.size);
    const variable = this.addVariable(
      readNumber(`${name}.lower`, lower, true),
      readNumber(`${name}.upper`, upper, true),
      readNumber(`${name}.start`, start),
      size,
    );
    this.store.variableNames.add(name);
    return variable;
  }

  /** Adds an array of variables, or with lengths such as `[3, 4]` nested arrays. They are named like `x[2,0]`. */
  variables<const Shape extends number | readonly [number, ...number[]]>(
    name: string,
    shape: Shape,
    options: VariableOptions<PerEntry> = {},
  ): Shaped<Variable, Shape> {
    checkKeys(readName(name), options, VARIABLE_OPTIONS);
    const lengths = readShape(`${name} count`, shape);
    readCount("variables", this.store.start.length + entryCount(lengths));
    const { lower = -Infinity, upper = Infinity, start = 0 } = options;
    const lowers = readPerEntry(`${name}.lower`, lower, lengths, true);
    const uppers = readPerEntry(`${name}.upper`, upper, lengths, true);
    const starts = readPerEntry(`${name}.start`, start, lengths);
    const sizes =
      options.size === undefined
        ? undefined
        : readSizes(`${name}.size`, readPerEntry(`${name}.size`, options.size, lengths), starts.length);
    this.store.variableNames.add(name, lengths);
    return nest(lengths, (k) => this.addVariable(lowers[k], uppers[k], starts[k], sizes?.[k])) as Shaped<
      Variable,
      Shape
    >;
  }

  /** Adds a parameter. Assign to its `value` to change it. */
  parameter(name: string, value: number): Parameter {
    const parameter = this.addParameter(readNumber(readName(name), value));
    this.store.parameterNames.add(name);
    return parameter;
  }

  /** Adds a parameter for each number of an array, or of nested arrays of equal lengths. */
  parameters<Values extends NestedNumbers>(name: string, values: Values): ParametersLike<Values> {
    const shape = shapeOf(values);
    if (shape.length === 0)
      throw new InputError(readName(name), `expected an array of numbers, got ${describe(values)}`);
    const numbers = readPerEntry(readName(name), values, shape);
    this.store.parameterNames.add(name, shape);
    return nest(shape, (k) => this.addParameter(numbers[k])) as ParametersLike<Values>;
  }

  /** Sets the objective, in place of any earlier one. With none, `solve` looks for a feasible point. */
  minimize(objective: Term): void;
  /** `size` says how much the objective typically varies, in place of the size that is found. */
  minimize(objective: Term, options: { size?: number }): void;
  minimize(objective: Term, options?: { size?: number }): void {
    this.setObjective("minimize", objective, options);
  }

  /** Like `minimize`. The result reports the maximum with its own sign. */
  maximize(objective: Term): void;
  /** Like `minimize` with a size. */
  maximize(objective: Term, options: { size?: number }): void;
  maximize(objective: Term, options?: { size?: number }): void {
    this.setObjective("maximize", objective, options);
  }

  /** Adds a constraint: a comparison such as expr`${x} + ${y} <= 1`, or an expression with bounds. */
  constraint(name: string, condition: Expression, bounds?: ConstraintBounds): Constraint;
  /** Adds a constraint that is named by its index, like `c[0]`. */
  constraint(condition: Expression, bounds?: ConstraintBounds): Constraint;
  constraint(first: unknown, second?: unknown, third?: unknown): Constraint {
    const { store } = this;
    const named = typeof first === "string";
    const field = named ? `constraint ${readName(first)}` : "constraint";
    const row = readRow(store, field, named ? second : first, (named ? third : second) as ConstraintBounds);
    store.constraintNames.add(named ? first : "");
    this.functions = undefined;
    return new Constraint(store, addRow(store, row));
  }

  /** Adds the comparison(i) for i from 0 to count − 1. They are named like `balance[0]`. */
  constraints(name: string, count: number, comparison: (index: number) => Expression): Constraint[];
  /** Adds an array of comparisons. They are named like `balance[0]`. */
  constraints(name: string, comparisons: readonly Expression[]): Constraint[];
  constraints(name: string, given: number | readonly Expression[], make?: (index: number) => Expression): Constraint[] {
    const { store } = this;
    const field = `constraints ${readName(name)}`;
    const listed = Array.isArray(given) && make === undefined;
    if (!listed && typeof make !== "function") {
      throw new InputError(field, "expected an array of comparisons, or a count and a function");
    }
    const length = readCount(field, listed ? given.length : given);
    const first = addRows(store, length, (i) =>
      readRow(store, `constraint ${name}[${i}]`, listed ? given[i] : make?.(i)),
    );
    store.constraintNames.add(name, [length]);
    this.functions = undefined;
    return nest([length], (i) => new Constraint(store, first + i)) as Constraint[];
  }

  /** The model as it is now, as plain data that later changes do not touch. `solve` calls this itself. */
  toProblem(): ExpressionProblem {
    return this.problemAt(this.store.parameters);
  }

  /** @internal The same with these values of the parameters. */
  problemAt(values: readonly number[]): ExpressionProblem {
    const { store } = this;
    const n = store.start.length;
    const m = store.rows.length;
    const functions = (this.functions ??= this.gatherFunctions());
    const parameters = new Float64Array(values);
    const bounds = { lower: copyOf(store.constraintLower), upper: copyOf(store.constraintUpper) };
    const evaluator = new Evaluator(functions.graph, [], parameters);
    const move = (side: string, values: Float64Array, i: number, node: number | undefined) => {
      if (node === undefined) return;
      values[i] = evaluator.valueOf(node) as number;
      if (!Number.isNaN(values[i])) return;
      throw new InputError(`constraint ${store.constraintNames.at(i)}`, `the parameters make its ${side} bound NaN`);
    };
    store.movingBounds.forEach(({ lower, upper }, i) => {
      move("lower", bounds.lower, i, lower);
      move("upper", bounds.upper, i, upper);
    });
    return {
      kind: "expression",
      sense: this.sense,
      start: copyOf(store.start),
      lower: copyOf(store.lower),
      upper: copyOf(store.upper),
      constraintLower: bounds.lower,
      constraintUpper: bounds.upper,
      variableSizes: spreadSizes(store.variableSizes, n),
      constraintSizes: spreadSizes(store.constraintSizes, m),
      objectiveSize: this.objectiveSize,
      graph: functions.graph,
      roots: functions.roots,
      linear: functions.linear,
      parameters,
      get variableNames() {
        return store.variableNames.first(n);
      },
      get constraintNames() {
        return store.constraintNames.first(m);
      },
    };
  }

  private gatherFunctions(): Pick<ExpressionProblem, "graph" | "roots" | "linear"> {
    const { graph, rows } = this.store;
    const roots = new Int32Array(rows.length + 1);
    roots.set(rows);
    roots[rows.length] = this.objective;
    const linear = { row: new Int32Array(0), variable: new Int32Array(0), coefficient: new Float64Array(0) };
    return { graph: graph.graph(), roots, linear };
  }

  private addVariable(lower: number, upper: number, start: number, size?: number): Variable {
    const { store } = this;
    this.functions = undefined;
    if (size) store.variableSizes.set(store.start.length, size);
    store.lower.push(lower);
    store.upper.push(upper);
    return new Variable(store, store.start.push(start) - 1);
  }

  private addParameter(value: number): Parameter {
    this.functions = undefined;
    return new Parameter(this.store, this.store.parameters.push(value) - 1);
  }

  private setObjective(sense: ExpressionProblem["sense"], objective: Term, options: { size?: number } = {}): void {
    checkKeys("objective options", options, ["size"]);
    const size = options.size === undefined ? undefined : readSize("objective options.size", options.size);
    if (objective instanceof Comparison) {
      throw new InputError("objective", "expected an expression, got a comparison; give that to model.constraint");
    }
    this.objective = nodeIn(this.store, "objective", readTerm("objective", objective));
    this.sense = sense;
    this.objectiveSize = size;
    this.functions = undefined;
  }
}
