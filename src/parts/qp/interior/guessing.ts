// Newton's method on a guessed active set, which near a solution ends in a step or two on the Newton matrix's pattern.
// Hintermüller, Ito and Kunisch, The primal-dual active set strategy as a semismooth Newton method, SIAM J. Optim. 13
// (2002).
import { ActiveGuess } from "../../../linalg/qp/active-guess.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import type { Vector } from "../../../linalg/vectors/vector.js";
import type { Iterate, Monitor } from "../../monitor.js";
import type { ScaledQp } from "../scaled-qp.js";
import { PINNED, type RegularizedKkt } from "./regularized-kkt.js";

const MOST_STEPS = 15;
/** Steps that may fail to lower the number of changes. */
const SETBACKS = 3;
/** A relative residual above this means that the guessed constraints cannot all hold. */
const CONFLICT = 1e-8;
const MARGIN = 1e-11;

export class Guessing {
  /** In the scaled problem. `run` starts from what they hold. */
  readonly x: Vector;
  readonly multipliers: Stacked;
  private readonly guess: ActiveGuess;
  /** (x, Ax) */
  private readonly values: Stacked;
  private readonly before: Stacked;
  private readonly rhs: Stacked;
  private readonly step: Stacked;
  private readonly diagonal: Stacked;

  constructor(
    private readonly qp: ScaledQp,
    private readonly system: RegularizedKkt,
  ) {
    const { n, m } = qp.original;
    this.guess = new ActiveGuess(qp.lower, qp.upper);
    [this.values, this.multipliers, this.rhs, this.step, this.diagonal] = [0, 1, 2, 3, 4].map(() => new Stacked(n, m));
    this.before = new Stacked(n, m);
    this.x = this.values.variables;
  }

  /** Tries to end the run. */
  run(monitor: Monitor): void {
    const { qp, guess, values, multipliers } = this;
    monitor.helpedBy("Newton steps on a guessed active set");
    qp.A.multiply(this.x, values.rows);
    guess.held.all.fill(0);
    guess.revise(values, multipliers, 0);
    let [fewest, setbacks] = [Infinity, 0];
    for (let steps = 0; steps < MOST_STEPS && setbacks <= SETBACKS; steps++) {
      this.before.all.copy(multipliers.all);
      const error = this.solveOnGuess(monitor.tolerance);
      if (!(error < Infinity)) return;
      const conflicting = error > CONFLICT;
      const changes = conflicting ? guess.release(this.before, multipliers) : guess.revise(values, multipliers, MARGIN);
      if (conflicting && changes === 0) return;
      if (!monitor.continues(this.measure(error, changes))) return;
      if (conflicting) continue;
      if (changes >= fewest) setbacks++;
      fewest = Math.min(fewest, changes);
    }
  }

  /** While the guess changes, the share of the constraints that do stands for the dual error. */
  private measure(error: number, changes: number): Iterate {
    const { qp, values, rhs } = this;
    const [x, y] = [values.variables, this.multipliers.rows];
    const objective = qp.P.multiplyAdd(0.5, x, rhs.variables.copy(qp.q)).dot(x);
    const excess = rhs.all.project(values.all, qp.lower.all, qp.upper.all).axpy(-1, values.all);
    const violation = Math.max(
      error,
      excess.product(excess, qp.unit.all).normInf() / Math.max(1, values.all.normInf()),
    );
    const gap = Math.abs(y.dot(values.rows) - y.dot(this.guess.target.rows)) / Math.max(qp.cost, Math.abs(objective));
    const stationarity = Math.max(error, changes > 0 ? changes / excess.length : gap);
    return { x, y, objective, violation, stationarity, phase: "active-set" };
  }

  /** Minimizes with the guessed constraints as equalities and no others. Returns the relative residual. */
  private solveOnGuess(tolerance: number): number {
    const { qp, system, values, multipliers, rhs, step, diagonal } = this;
    const { held, target } = this.guess;
    const [x, y] = [values.variables, multipliers.rows];
    diagonal.variables.affine(PINNED, held.variables);
    diagonal.rows.affine(PINNED, held.rows, -PINNED);
    if (!system.isFactoredFor(diagonal)) system.factor(diagonal);

    x.addProduct(-1, x, held.variables).axpy(1, target.variables);
    y.product(y, held.rows);
    this.descent(rhs.variables);
    qp.A.multiplyAdd(-1, x, rhs.rows.copy(target.rows));
    const size = Math.max(x.normInf(), y.normInf(), qp.q.normInf(), target.rows.normInf(), 1e-30);
    const allowed = 0.05 * Math.min(tolerance, CONFLICT) * size;
    const error = system.solve(rhs, step, { dual: allowed, primal: allowed });
    x.axpy(1, step.variables).addProduct(-1, step.variables, held.variables);
    y.addProduct(1, step.rows, held.rows);
    qp.A.multiply(x, values.rows);
    this.descent(multipliers.variables).product(multipliers.variables, held.variables);
    return (error * allowed) / size;
  }

  /** out ← −(Px + q + Aᵀy) */
  private descent(out: Vector): Vector {
    const { qp, values, multipliers } = this;
    return qp.A.transposeMultiplyAdd(
      -1,
      multipliers.rows,
      qp.P.multiplyAdd(-1, values.variables, out.affine(-1, qp.q)),
    );
  }
}
