import { Headway } from "../../headway.js";
import type { PrimalDual, State } from "./state.js";

/** "infeasible" comes with a certificate in the state's y. The others want a closer look. */
export type Suspicion = "infeasible" | "diverging" | "stuck";

/** A certificate rules out points up to this many times the size of x. */
const PROVEN_REACH = 1e7;
const SUSPECT_REACH = 1e2;
const STRAIGHT = 1e-7;
/** Iterations allowed without progress, far from a solution and near one. */
const PATIENCE = { far: 25, near: 5 };
const ROUNDING = 1e-12;
const EXPLOSION = 1e8;
const NEAR = 1e-7;

/** Watches the iterates for signs that the problem has no solution, or that they will not find it. */
export class FailureSigns {
  readonly headway = new Headway({ error: 0.8 });
  private leastBarrier = Infinity;
  private readonly tooLarge: number;

  /** `solvable` says that the problem is known to have a solution. */
  constructor(
    private readonly state: State,
    private readonly solvable: boolean,
  ) {
    this.tooLarge = EXPLOSION * Math.max(1, state.x.normInf());
  }

  /** Whether the iterates may have passed an omitted bound, or are so large that relative checks mean little. */
  get exploded(): boolean {
    const { x, objective, primalSize, inequalities } = this.state;
    if (primalSize > inequalities.nearestOmitted) return true;
    return !this.solvable && Math.max(x.normInf(), -1e-3 * objective) > this.tooLarge;
  }

  /** `step` led to the state. */
  inspect(step: PrimalDual): Suspicion | undefined {
    const { state } = this;
    const merit = state.primalError + state.dualError + state.barrier;
    if (!(merit < Infinity)) return "stuck";
    const near = Math.max(state.violation, state.stationarity) < NEAR;
    // Near a solution the residuals may be down to rounding while μ still has to fall.
    const closing = near && state.barrier < 0.7 * this.leastBarrier && state.barrier > ROUNDING * merit;
    this.headway.stalls(merit, NaN, closing);
    const { idle } = this.headway;
    if (near) this.leastBarrier = Math.min(this.leastBarrier, state.barrier);
    if (!this.solvable && state.step !== undefined) {
      const reach = this.certificateReach();
      if (reach > PROVEN_REACH) return "infeasible";
      if ((reach > SUSPECT_REACH && idle > 3) || this.isRay(step)) return "diverging";
    }
    return idle > (near ? PATIENCE.near : PATIENCE.far) ? "stuck" : undefined;
  }

  /** Every feasible x has forceᵀx ≤ support. With a negative support, that keeps feasible points this far away. */
  private certificateReach(): number {
    const { x, y, lambda, force, inequalities, scratch } = this.state;
    const support =
      y.dot(inequalities.target.rows) - lambda.dot(inequalities.level) - force.dot(inequalities.target.variables);
    if (!(support < -1e-9 * (y.norm1() + lambda.norm1()))) return 0;
    return -support / (scratch.product(force, inequalities.movable).norm1() * Math.max(1, x.normInf()));
  }

  /** Whether a step descends without curvature, and without nearing any constraint. */
  private isRay({ xy, s }: PrimalDual): boolean {
    const { qp, scratch, residual } = this.state;
    const descent = -qp.q.dot(xy.variables);
    if (!(descent > 1e3) || Math.max(-s.min(), residual.rows.normInf()) > STRAIGHT * descent) return false;
    return qp.P.multiply(xy.variables, scratch).normInf() <= STRAIGHT * descent;
  }
}
