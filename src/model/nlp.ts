// A problem as methods see it: functions that are evaluated in place, on vectors in WebAssembly memory.
import type { Csc, SymmetricCsc } from "../linalg/sparse/csc.js";
import type { Pattern } from "../linalg/sparse/pattern.js";
import type { Vector } from "../linalg/vectors/vector.js";
import type { Bounds, WarmStart } from "./bounds.js";
import type { Qp } from "./qp.js";
import type { Evaluations } from "./evaluations.js";
import type { Reusables } from "./reusables.js";

/** ∇²(weight·f + yᵀc), as a lower triangle. */
export interface ExactHessian {
  /** Worked out on first use, as it can be far larger than the problem. */
  pattern(): Pattern;
  /** An upper bound on the pattern's entries, at the cost of about one gradient. */
  entriesAtMost?(): number;
  evaluate(x: Vector, weight: number, y: Vector, out: SymmetricCsc): void;
}

/**
 * An objective that is a sum of squares. It brings along the code that makes use of that, so that a program which fits
 * nothing does not carry it. Points are in the user's units, whatever the problem's frame.
 */
export interface Squares {
  /** out ← the diagonal of the Hessian's Gauss–Newton part */
  curvatures(x: Vector, out: Vector): void;
  /** Whether that part is shown to outweigh the rest, in all directions that the bounds leave open at x. */
  isConvexAt(x: Vector): boolean;
}

/** The variables that a method sees are (x − origin) / unit, for the user's x. */
export interface Frame {
  readonly origin: Vector;
  readonly unit: Vector;
  /** The objective that it sees is the user's divided by this. */
  readonly objective: number;
}

/** First-order differences with the step `step`·max(`floor`, |x|), in `frame` if there is one. */
export interface ForwardDifferences {
  readonly step: number;
  readonly floor: number;
  readonly frame?: Frame;
}

/** Savings that a caller allows in one evaluation. A problem may ignore them. */
export interface Shortcuts {
  /** Rows whose entry here is 0 may keep the values or derivatives that were last computed for them. */
  readonly rows?: Vector;
  readonly forward?: ForwardDifferences;
}

/**
 * Minimize f(x) subject to constraintLower ≤ c(x) ≤ constraintUpper and lower ≤ x ≤ upper; a maximization arrives
 * negated. The Lagrangian is f + yᵀc. Calls may come in any order and at any x. Outside a function's domain they give
 * NaN or ±∞, and never throw, unless a user's function does.
 */
export interface Nlp extends Bounds {
  warmStart?: WarmStart;
  /** The matrices of a quadratic program, if they are at hand. */
  readonly qp?: Qp;
  readonly squares?: Squares;
  /** Absent if the variables are the user's own. */
  readonly frame?: Frame;
  /** Present if it is solved again and again. Its patterns are then the same objects each time. */
  readonly reusables?: Reusables;
  /** 1 for a linear or constant objective, 2 for a quadratic one, otherwise Infinity. */
  readonly objectiveDegree: number;
  /** For each constraint, 1 if it is known to be linear. */
  readonly linearRows: Uint8Array;
  readonly jacobianPattern: Pattern;
  /** Absent when the problem has first derivatives at most. */
  readonly hessian: ExactHessian | undefined;
  /** Whether first derivatives come from finite differences. */
  readonly differenced: boolean;
  readonly evaluations: Evaluations;
  /** The noise in the objective's values, as finite differences last measured it, or 0. */
  noise?(): number;

  objective(x: Vector): number;
  constraints(x: Vector, out: Vector, shortcuts?: Shortcuts): void;
  gradient(x: Vector, out: Vector, shortcuts?: Shortcuts): void;
  /** `out` has the pattern `jacobianPattern`. */
  jacobian(x: Vector, out: Csc, shortcuts?: Shortcuts): void;
  /** out ← ∇²(weight·f + yᵀc)·v, without forming the matrix. Repeated products at one (x, weight, y) are cheap. */
  hessianProduct(x: Vector, weight: number, y: Vector, v: Vector, out: Vector): void;
}

/** What can be learnt about functions that can only be called. */
export interface OpaqueFunctions {
  /** Whether `hessianProduct` comes from differences of gradients. */
  readonly differencedProducts: boolean;
  /** Fits the steps of finite differences to the functions near x. */
  fitDifferences(x: Vector): void;
  /** out ← how far finite differences may have moved each entry of ∇f + Jᵀy, near the point last fitted. */
  differenceErrors(y: Vector, out: Vector): Vector;
  /** The diagonal of the objective's Hessian at that point, if the fit shows it: roughly, and 0 where it is lost. */
  readonly curvatures?: Float64Array;
}

/** Where a method is to start, in the user's units. */
export interface Start {
  readonly x: ArrayLike<number>;
  readonly y?: ArrayLike<number>;
  readonly z?: ArrayLike<number>;
}

/** How far each variable and each row typically ranges. */
export interface TypicalSizes {
  readonly variables: Vector;
  readonly rows: Vector;
}

/** Variables and rows that stand in for terms of the user's functions. */
export interface Auxiliaries {
  /**
   * Gives them the values that the user's variables imply, so that what is checked is the user's own problem. The
   * objective's `weight` is 0 if y is to prove a conflict.
   */
  settle(x: Vector, y: Vector, sizes: TypicalSizes, tolerance: number, weight: 0 | 1): void;
  /** Adds their multipliers to a warm start that has only the user's. */
  lift(start: Start, sizes: TypicalSizes): Start;
  /** The start's x, with those of them moved that no method could move from where they are. */
  loosen(start: Start, sizes: TypicalSizes): ArrayLike<number>;
}

/** Linear rows as A·x + constants. A constant of NaN leaves its row out. */
export interface LinearPart {
  readonly A: Csc;
  readonly constants?: Vector;
}

/** A problem in the user's own order and scale, with what the final check needs to judge and explain a point. */
export interface OriginalNlp extends Nlp {
  /** Present if the functions are the user's own, which may be costly and are never called outside the bounds. */
  readonly opaque?: OpaqueFunctions;
  readonly auxiliaries?: Auxiliaries;
  /** The linear rows, if they are at hand with no evaluation. */
  linearPart?(): LinearPart | undefined;
  /** Tells finite differences the relative noise in function values, which sets their step. */
  setNoise?(level: number): void;
  /** Raises out[j] to the largest single term of the objective's derivative by x[j]: the yardstick of its rounding. */
  raiseToGradientTerms?(x: Vector, out: Vector): void;
  /** The first function with a value or derivative that is not finite at x, and the operation at fault. Row m is f. */
  findFault?(x: Vector): { row: number; operation: string } | undefined;
  /** Names a part of the objective that is not finite at x, such as a data point's residual. */
  describeFault?(x: Vector): string | undefined;
}
