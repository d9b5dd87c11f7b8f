// Problems as plain data: what readers and `Model` produce, what `solve` takes, and what crosses to a worker.
import type { Cone } from "../linalg/cones/cone-data.js";
import type { CscData } from "../linalg/sparse/csc.js";
import type { Graph } from "./graph.js";

/** Optimize f(x) subject to constraintLower ≤ c(x) ≤ constraintUpper and lower ≤ x ≤ upper. Absent bounds are ±∞. */
export interface ProblemBase {
  readonly sense: "minimize" | "maximize";
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly constraintLower: Float64Array;
  readonly constraintUpper: Float64Array;
  readonly variableNames?: readonly string[];
  readonly constraintNames?: readonly string[];
  /** How large variables, constraints and the objective typically are, where the user has said so. 0 leaves it open. */
  readonly variableSizes?: Float64Array;
  readonly constraintSizes?: Float64Array;
  readonly objectiveSize?: number;
  /** What the reader accepted but the user should know. */
  readonly warnings?: readonly string[];
}

/** Linear terms in any order: coefficient[k]·x[variable[k]] is added to row[k]. Row m is the objective. */
export interface LinearTerms {
  readonly row: Int32Array;
  readonly variable: Int32Array;
  readonly coefficient: Float64Array;
}

/** Each function is a node of a graph plus linear terms. */
export interface ExpressionProblem extends ProblemBase {
  readonly kind: "expression";
  /** @internal */
  readonly graph: Graph;
  /** @internal The nodes of the m constraints and then of the objective; −1 stands for zero. */
  readonly roots: Int32Array;
  /** @internal */
  readonly linear: LinearTerms;
  /** @internal The values of the graph's parameters. */
  readonly parameters: Float64Array;
}

/** f(x) = ½xᵀPx + qᵀx + constant and c(x) = Ax. */
export interface QuadraticProblem extends ProblemBase {
  readonly kind: "quadratic";
  /** The lower triangle. */
  readonly P: CscData;
  readonly q: Float64Array;
  readonly constant: number;
  readonly A: CscData;
}

/** A quadratic objective with Ax = b and x in the cones, or a linear one with Ax − b in the cones. */
export interface ConeProblem extends Omit<QuadraticProblem, "kind"> {
  readonly kind: "cone";
  readonly conesOn: "variables" | "rows";
  readonly cones: readonly Cone[];
  readonly b: Float64Array;
}

/** What `solve` takes. */
export type Problem = ExpressionProblem | QuadraticProblem | ConeProblem;

export type Names = Pick<ProblemBase, "variableNames" | "constraintNames">;

export function variableName(problem: Names, j: number): string {
  return problem.variableNames?.[j] ?? `x[${j}]`;
}

export function constraintName(problem: Names, i: number): string {
  return problem.constraintNames?.[i] ?? `c[${i}]`;
}

export type GivenSizes = Pick<ProblemBase, "variableSizes" | "constraintSizes" | "objectiveSize">;

/** Sizes that are given by index, with 0 for the others. Undefined if there are none. */
export function spreadSizes(sizes: ReadonlyMap<number, number>, length: number): Float64Array | undefined {
  return sizes.size > 0 ? new Float64Array(length).map((_, k) => sizes.get(k) ?? 0) : undefined;
}
