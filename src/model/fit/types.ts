// What `leastSquares` and `fitCurve` take.
import type { MatrixValues, ScalarConstraint, Sparsity, VectorConstraint } from "../functions/types.js";

/** What all fits take. */
export interface FitOptions {
  /** How a residual counts once it exceeds `lossScale`. By default, "linear", as its square. */
  readonly loss?: "linear" | "huber" | "soft-l1" | "cauchy";
  /** The size of a residual, after division by its sigma, at which the loss sets in. Default 1. */
  readonly lossScale?: number;
  /** Takes the sigmas for true standard deviations, so that the covariance is not scaled by the residuals' variance. */
  readonly absoluteSigma?: boolean;
}

/** What `leastSquares` takes: minimize Σ (rᵢ/σᵢ)². */
export interface LeastSquaresProblem extends FitOptions {
  /** r, of the same length at every x. An entry that is not finite marks a point outside the domain. */
  readonly residuals: (x: Float64Array) => ArrayLike<number>;
  /** The residuals' first derivatives, with a row for each. */
  readonly jacobian?: (x: Float64Array) => MatrixValues;
  /** Where the Jacobian has entries. It also makes finite differences much cheaper. */
  readonly sparsity?: Sparsity;
  readonly start: ArrayLike<number>;
  readonly lower?: number | ArrayLike<number>;
  readonly upper?: number | ArrayLike<number>;
  /** How far the variables typically range, in place of the sizes that are found. */
  readonly size?: number | ArrayLike<number>;
  /** The variables that keep their start: their indices, or a truth value for each. */
  readonly fixed?: readonly number[] | readonly boolean[];
  /** The uncertainty of all residuals, or of each. */
  readonly sigma?: number | ArrayLike<number>;
  readonly constraints?: readonly (ScalarConstraint | VectorConstraint)[];
}

/** Parameters in order, or by name. */
export type CurveStart = ArrayLike<number> | Readonly<Record<string, number>>;

/** Values in the shape of a start: `InOrder` for an array, and otherwise by its names. */
export type Shaped<Start, InOrder = number[]> =
  Start extends ArrayLike<number> ? InOrder : { -readonly [Name in keyof Start]: number };

/** A number for all parameters, or numbers for some in the shape of the start. */
export type PerParameter<Start> = number | Partial<Shaped<Start, ArrayLike<number>>>;

/** A constraint on a curve's parameters, which it is given in the shape of the start. Derivatives are in order. */
export type CurveConstraint<Start> =
  | (Omit<ScalarConstraint, "value" | "gradient"> & {
      /** The function that is bounded. */
      readonly value: (parameters: Shaped<Start, Float64Array>) => number;
      /** Its derivatives, by default from differences. */
      readonly gradient?: (parameters: Shaped<Start, Float64Array>) => ArrayLike<number>;
    })
  | (Omit<VectorConstraint, "values" | "jacobian"> & {
      /** The `count` functions that are bounded. */
      readonly values: (parameters: Shaped<Start, Float64Array>) => ArrayLike<number>;
      /** Their derivatives, by default from differences. */
      readonly jacobian?: (parameters: Shaped<Start, Float64Array>) => MatrixValues;
    });

/** What `fitCurve` takes: minimize Σ ((curve(xᵢ) − yᵢ)/σᵢ)². */
export interface CurveProblem<
  Start extends CurveStart = CurveStart,
  X extends number | ArrayLike<number> = number,
> extends FitOptions {
  /** A function, which must not change its arguments, or a formula in `x` and the parameters' names. */
  readonly curve: string | ((x: X, parameters: Shaped<Start, Float64Array>) => number);
  readonly data: {
    /** For each point a number, or an array of several predictors. */
    readonly x: ArrayLike<X>;
    readonly y: ArrayLike<number>;
    /** The uncertainty of all y, or of each. */
    readonly sigma?: number | ArrayLike<number>;
  };
  readonly start: Start;
  readonly lower?: PerParameter<Start>;
  readonly upper?: PerParameter<Start>;
  /** How far the parameters typically range, in place of the sizes that are found. */
  readonly size?: PerParameter<Start>;
  /** The parameters that keep their start: their names or indices, or a truth value for each. */
  readonly fixed?: readonly (string | number)[] | readonly boolean[];
  readonly constraints?: readonly CurveConstraint<Start>[];
}
