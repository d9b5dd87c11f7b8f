// Whether the model should have the term S = Σ rᵢ∇²rᵢ, which matters where residuals stay large.
import { SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { Pattern } from "../../../linalg/sparse/pattern.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { SecantTerm } from "../../../parts/fit/second-order.js";
import type { SumOfSquares } from "../../../parts/fit/sum-of-squares.js";
import { currentArena } from "../../../wasm/arena.js";

/** Gauss–Newton stays while each step takes this share off the sum. */
const BRISK = 0.2;
/** A model is changed if it misses the curvature along a step by this share, and the other by so much less. */
const SWITCH = { miss: 0.05, better: 0.7 };
/** For a large sparse problem, the term costs as much as several steps. */
const SPARSE_MISS = 0.3;

export class LargeResiduals {
  private wanted = false;
  private secant: SecantTerm | undefined;
  private exact: ((x: Vector) => SymmetricCsc) | undefined;
  private readonly inArena = currentArena();
  private readonly turn: Vector;
  private readonly change: Vector;
  private readonly work: Vector;

  constructor(private readonly squares: SumOfSquares) {
    [this.turn, this.change, this.work] = [squares.slope.clone(), squares.slope.clone(), squares.slope.clone()];
  }

  /** S at x, if it is to be used. */
  termAt(x: Vector): SymmetricCsc | undefined {
    if (!this.wanted) return undefined;
    return this.secant?.matrix ?? (this.exact ??= this.inArena(() => this.exactTerm()))(x);
  }

  /** Call with the residuals at the end of a step, while the Jacobian is still that of its start. */
  leave(r: Vector): void {
    this.squares.operator.transposeMultiply(r, this.turn);
    this.change.copy(this.squares.slope);
  }

  /** Call once the model is that of the step's end. The step has taken the share `gain` off the sum. */
  arrive(step: Vector, gain: number, scale: Vector): void {
    const { squares, turn, change, work } = this;
    const { equations, slope, functions } = squares;
    // (J₊ − J)ᵀr₊ is about S·step.
    const seen = turn.combine(1, slope, -1, turn).dot(step);
    if (!functions.second) this.secant ??= this.inArena(() => new SecantTerm(equations.pattern));
    const without = Math.abs(seen);
    const along = this.secant ? Math.abs(seen - this.secant.multiply(step, work).dot(step)) : 0;
    const [present, other] = this.wanted ? [along, without] : [without, along];
    const poor =
      present > (equations.steadying ? SPARSE_MISS : SWITCH.miss) * equations.multiply(step, work).dot(step) &&
      other < SWITCH.better * present;
    this.wanted = gain < BRISK && this.wanted !== poor;
    this.secant?.update(step, turn, change.combine(1, slope, -1, change), scale);
  }

  private exactTerm(): (x: Vector) => SymmetricCsc {
    const { equations, functions } = this.squares;
    const hessian = functions.second!.hessian;
    const [own, S] = [new SymmetricCsc(hessian.pattern()), new SymmetricCsc(equations.pattern)];
    // A residual's second derivatives lie among its variables, so the union is the model's own pattern.
    const { slots } = Pattern.assemble(S.rows, S.rows, [{ pattern: own.pattern }, { pattern: S.pattern }]);
    return (x) => {
      hessian.evaluate(x, 0, this.squares.sample(x).r, own);
      S.values.scatter(slots[0], own.values);
      return S;
    };
  }
}
