import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { PINNED, type Accuracy, type RegularizedKkt } from "./regularized-kkt.js";
import type { PrimalDual, State } from "./state.js";

/** The share of the present residuals, or of the gap, that a step's own residual may add. */
const FORCING = 1e-2;
/** The share of the iterate's size that rounding is allowed: less at the very end, when small entries decide. */
const ROUNDING = { usual: 1e-14, final: 2e-16 };
const FINAL_GAP = 1e-9;

/** Solves (16.58) and (16.67) by eliminating the slacks and their multipliers. */
export class Newton {
  /** What s∘Δλ + λ∘Δs is to equal. */
  readonly complementarity: Vector;
  private readonly ratio: Vector;
  /** 1/Σ for rows with inequalities, and 0 for the others. */
  private readonly compliance: Vector;
  /** What the diagonal holds for fixed variables and free rows. */
  private readonly pinned: Stacked;
  private readonly shift: Stacked;
  private readonly rhs: Stacked;
  private readonly accuracy: Accuracy = { dual: 0, primal: 0 };

  constructor(
    private readonly state: State,
    readonly system: RegularizedKkt,
  ) {
    const { n, m } = state.qp.original;
    const { count, equality, ranged } = state.inequalities;
    this.complementarity = new Vector(count);
    this.ratio = new Vector(count);
    this.compliance = new Vector(m);
    [this.pinned, this.shift, this.rhs] = [0, 1, 2].map(() => new Stacked(n, m));
    this.pinned.variables.affine(PINNED, equality.variables);
    this.pinned.rows.combine(1, equality.rows, 1, ranged).affine(PINNED, this.pinned.rows, -PINNED);
  }

  /** Factorizes at the state, which has been measured. */
  factor(): void {
    const { state, ratio, compliance } = this;
    const { index, ranged } = state.inequalities;
    const diagonal = this.shift;
    ratio.quotient(state.lambda, state.s).clamp(1 / PINNED, PINNED);
    diagonal.all.fill(0).scatterAdd(index, 1, ratio);
    compliance.quotient(ranged, diagonal.rows.clamp(1 / PINNED, Infinity));
    diagonal.rows.affine(-1, compliance);
    diagonal.all.axpy(1, this.pinned.all);
    this.system.factor(diagonal);
    this.chooseAccuracy();
  }

  /** With `rough`, the step is not refined. */
  solve(step: PrimalDual, rough = false): void {
    const { state, shift, rhs, ratio } = this;
    const { inequalities, residual, slackResidual } = state;
    step.lambda.quotient(this.complementarity, state.s).addProduct(-1, ratio, slackResidual);
    inequalities.spread(step.lambda, shift);
    rhs.variables.combine(-1, residual.variables, -1, shift.variables);
    rhs.rows.affine(-1, residual.rows).addProduct(-1, shift.rows, this.compliance);
    if (rough) this.system.solveRoughly(rhs, step.xy, this.accuracy);
    else this.system.solve(rhs, step.xy, this.accuracy, true);

    // A row's change is taken from Δy, not from AΔx, whose error a large λ/s would magnify.
    shift.variables.copy(step.xy.variables);
    shift.rows.combine(1, step.xy.rows, -1, shift.rows).product(shift.rows, this.compliance);
    inequalities.pick(shift, step.s);
    step.lambda.addProduct(-1, ratio, step.s);
    step.s.axpy(1, slackResidual);
  }

  /** A step's residual passes into the next iterate, so it must be small against today's errors and the gap. */
  private chooseAccuracy(): void {
    const { state, accuracy } = this;
    const gap = state.barrier * state.s.length;
    const rounding = state.gap < FINAL_GAP ? ROUNDING.final : ROUNDING.usual;
    const allowed = (error: number, size: number, partner: number) =>
      Math.max(FORCING * error, Math.min((FORCING * gap) / (partner + 1e-30), 1e-6 * size), rounding * size, 1e-30);
    accuracy.primal = allowed(state.primalError, state.primalSize, state.y.norm1());
    accuracy.dual = allowed(state.dualError, state.dualSize, state.x.norm1());
  }
}
