// What a model hands out for the things declared in it. Their numbers can be changed between solves.
import { readSize } from "../../arguments.js";
import { Op } from "../graph.js";
import { Evaluator } from "./evaluator.js";
import { Expression } from "./expression.js";
import { readNumber } from "./shapes.js";
import type { Store } from "./store.js";

function setSize(sizes: Map<number, number>, index: number, field: string, value: number | undefined): void {
  if (value === undefined) sizes.delete(index);
  else sizes.set(index, readSize(field, value));
}

/** An unknown of a `Model`. */
export class Variable extends Expression {
  /** @internal */
  declare readonly store: Store;
  /** Its place in a result's `x` and `boundMultipliers`. */
  declare readonly index: number;

  /** @internal */
  constructor(store: Store, index: number) {
    super(store, store.graph.leaf(Op.Variable, index), true);
    this.index = index;
  }

  get name(): string {
    return this.store.variableNames.at(this.index);
  }

  get lower(): number {
    return this.store.lower[this.index];
  }

  set lower(value: number) {
    this.store.lower[this.index] = readNumber("variable.lower", value, true);
  }

  get upper(): number {
    return this.store.upper[this.index];
  }

  set upper(value: number) {
    this.store.upper[this.index] = readNumber("variable.upper", value, true);
  }

  get start(): number {
    return this.store.start[this.index];
  }

  set start(value: number) {
    this.store.start[this.index] = readNumber("variable.start", value);
  }

  /** How far it typically ranges, if that is not left to be found. */
  get size(): number | undefined {
    return this.store.variableSizes.get(this.index);
  }

  set size(value: number | undefined) {
    setSize(this.store.variableSizes, this.index, "variable.size", value);
  }
}

/** A number of a `Model` that can change between solves at no cost in rebuilding. */
export class Parameter extends Expression {
  /** @internal */
  declare readonly store: Store;
  /** @internal */
  declare readonly index: number;

  /** @internal */
  constructor(store: Store, index: number) {
    super(store, store.graph.leaf(Op.Parameter, index), false);
    this.index = index;
  }

  get name(): string {
    return this.store.parameterNames.at(this.index);
  }

  get value(): number {
    return this.store.parameters[this.index];
  }

  set value(value: number) {
    this.store.parameters[this.index] = readNumber("parameter.value", value);
  }
}

/** A row of a `Model`: lower ≤ body ≤ upper. Setting a bound replaces one that depended on parameters. */
export class Constraint {
  /** @internal */
  declare readonly store: Store;
  /** Its place in a result's `multipliers`. */
  declare readonly index: number;

  /** @internal */
  constructor(store: Store, index: number) {
    this.store = store;
    this.index = index;
  }

  get name(): string {
    return this.store.constraintNames.at(this.index);
  }

  get lower(): number {
    return this.moving("lower") ?? this.store.constraintLower[this.index];
  }

  set lower(value: number) {
    this.store.constraintLower[this.index] = readNumber("constraint.lower", value, true);
    delete this.store.movingBounds.get(this.index)?.lower;
  }

  get upper(): number {
    return this.moving("upper") ?? this.store.constraintUpper[this.index];
  }

  set upper(value: number) {
    this.store.constraintUpper[this.index] = readNumber("constraint.upper", value, true);
    delete this.store.movingBounds.get(this.index)?.upper;
  }

  /** How large it typically is, if that is not left to be found. */
  get size(): number | undefined {
    return this.store.constraintSizes.get(this.index);
  }

  set size(value: number | undefined) {
    setSize(this.store.constraintSizes, this.index, "constraint.size", value);
  }

  private moving(side: "lower" | "upper"): number | undefined {
    const { graph, movingBounds, parameters } = this.store;
    const node = movingBounds.get(this.index)?.[side];
    return node === undefined ? undefined : new Evaluator(graph.graph(), [], parameters).valueOf(node);
  }
}
