// A problem given as plain functions. Each call gets its own copy of x; all derivatives are optional.

/** The positions of a sparse matrix's entries, counted from 0. Values that share a position are added. */
export interface Sparsity {
  readonly rowIndices: ArrayLike<number>;
  readonly columnIndices: ArrayLike<number>;
}

/** An array of rows, or where a sparsity is given, one value for each of its positions. */
export type MatrixValues = ArrayLike<ArrayLike<number>> | ArrayLike<number>;

interface ConstraintBase<Bound> {
  readonly lower?: Bound;
  readonly upper?: Bound;
  /** Sets both bounds. */
  readonly equals?: Bound;
  /** How large it typically is, in place of the size that is found. */
  readonly size?: Bound;
  /** What messages call it. */
  readonly name?: string;
  /** A promise that it is linear in x, which some methods need and others profit from. */
  readonly linear?: boolean;
}

/** One constraint, lower ≤ value(x) ≤ upper. */
export interface ScalarConstraint extends ConstraintBase<number> {
  /** The function that is bounded. */
  readonly value: (x: Float64Array) => number;
  /** One entry for each variable, or for each of `variables`. */
  readonly gradient?: (x: Float64Array) => ArrayLike<number>;
  /** The only variables that it depends on. Constraints that list them share one copy of x, and must not change it. */
  readonly variables?: ArrayLike<number>;
}

/** `count` constraints that are computed together. */
export interface VectorConstraint extends ConstraintBase<number | ArrayLike<number>> {
  readonly count: number;
  /** The `count` functions that are bounded. */
  readonly values: (x: Float64Array) => ArrayLike<number>;
  /** Their first derivatives, with a row for each. */
  readonly jacobian?: (x: Float64Array) => MatrixValues;
  /** Where the Jacobian has entries. It also makes finite differences much cheaper. */
  readonly sparsity?: Sparsity;
}

/** What `minimize` and `maximize` take. */
export interface FunctionProblem {
  /** f. A value that is not finite marks a point outside its domain. */
  readonly objective: (x: Float64Array) => number;
  /** ∇f. */
  readonly gradient?: (x: Float64Array) => ArrayLike<number>;
  readonly start: ArrayLike<number>;
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
  /** How far the variables typically range, and how much f typically varies, in place of the sizes that are found. */
  readonly size?: number | ArrayLike<number>;
  readonly objectiveSize?: number;
  readonly constraints?: readonly (ScalarConstraint | VectorConstraint)[];
  /** ∇²(weight·f + Σ multipliersᵢ·cᵢ). Of an array of rows, the lower triangle is read. */
  readonly hessian?: (x: Float64Array, weight: number, multipliers: Float64Array) => MatrixValues;
  /** Where the Hessian's lower triangle has entries. */
  readonly hessianSparsity?: Sparsity;
  /** That Hessian times v, for problems too large to store it. */
  readonly hessianProduct?: (
    x: Float64Array,
    weight: number,
    multipliers: Float64Array,
    v: Float64Array,
  ) => ArrayLike<number>;
}
