import { GraphBuilder } from "../graph.js";
import { NameList } from "./names.js";

/** A constraint's bounds that depend on parameters, as nodes. */
interface MovingBounds {
  lower?: number;
  upper?: number;
}

/** Everything that a `Model` holds. Its variables, parameters, expressions and constraints are handles into this. */
export class Store {
  readonly graph = new GraphBuilder();

  readonly variableNames = new NameList("x");
  readonly start: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** Those that the user has given, by index. */
  readonly variableSizes = new Map<number, number>();

  readonly parameterNames = new NameList("p");
  readonly parameters: number[] = [];

  readonly constraintNames = new NameList("c");
  readonly rows: number[] = [];
  readonly constraintLower: number[] = [];
  readonly constraintUpper: number[] = [];
  readonly constraintSizes = new Map<number, number>();
  readonly movingBounds = new Map<number, MovingBounds>();
}
