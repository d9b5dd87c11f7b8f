// Gradient projection on the dual of a strictly convex QP. Nocedal and Wright, end of Section 16.7.
import { Ldl } from "../../../linalg/factor/ldl.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import { wholeMatrix } from "../../../linalg/sparse/blocks.js";
import type { Csc } from "../../../linalg/sparse/csc.js";
import { formSymmetric, MOST_FORMED } from "../../../linalg/sparse/formed.js";
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { objectiveOf, type Qp } from "../../../model/qp.js";
import type { Monitor } from "../../../parts/monitor.js";
import { SignedBounds } from "../../../parts/qp/signed-bounds.js";
import { Refusal } from "../../method.js";
import { GradientProjection, type Subspace } from "./box-qp.js";

/** The drift of λ is tried as a certificate of infeasibility after this many iterations, and each time they double. */
const FIRST_TEST = 4;

/** min ½(Nλ − q)ᵀP⁻¹(Nλ − q) − bᵀλ, with a column of N for each finite bound, and one for each equality. */
class Dual {
  readonly x: Vector;
  readonly multipliers: Stacked;
  readonly bounds: SignedBounds;
  private readonly factors: Ldl;
  private readonly values: Stacked;

  constructor(private readonly qp: Qp) {
    const { n, m } = qp;
    this.factors = new Ldl(qp.P.pattern);
    if (this.factors.factor(qp.P).positive < n) throw new Refusal("with rows, it needs a strictly convex objective");
    const lower = new Stacked(n, m).set(qp.lower, qp.constraintLower);
    const upper = new Stacked(n, m).set(qp.upper, qp.constraintUpper);
    this.bounds = new SignedBounds({ lower, upper }, Infinity, true);
    this.x = new Vector(n);
    this.multipliers = new Stacked(n, m);
    this.values = new Stacked(n, m);
  }

  /** Sets the multipliers from λ, and x = P⁻¹(Nλ − weight·q). */
  recover(lambda: Vector, weight = 1): void {
    const { qp, x } = this;
    const { variables, rows } = this.bounds.spread(lambda, this.multipliers);
    const force = this.values.variables.combine(-weight, qp.q, -1, variables);
    this.factors.solveRefined(qp.P, qp.A.transposeMultiplyAdd(-1, rows, force), x);
  }

  /** out ← Nᵀx */
  normalProducts(out: Vector): Vector {
    this.qp.A.multiply(this.values.variables.copy(this.x), this.values.rows);
    return this.bounds.pick(this.values, out);
  }

  /** NᵀP⁻¹N. It is as sparse as P⁻¹ lets it be. */
  hessian(): Csc {
    const product = operatorOf((lambda, out) => (this.recover(lambda, 0), this.normalProducts(out)));
    return wholeMatrix(formSymmetric(product, this.bounds.count, "the Hessian of the dual", MOST_FORMED));
  }
}

export function runOnDual(qp: Qp, monitor: Monitor, subspace: Subspace): void {
  const dual = new Dual(qp);
  monitor.sawCurvature(true);
  const { x, bounds } = dual;
  const y = dual.multipliers.rows;
  const [start, q, upper] = [0, 0, Infinity].map((value) => new Vector(bounds.count).fill(value));
  // λ ≥ 0, but that of an equality is free.
  const lower = new Vector(bounds.count).gather(bounds.index, bounds.equality.all).scale(-1).openBeyond(0);
  const G = dual.hessian();
  dual.recover(start);
  dual.normalProducts(q).axpy(-1, bounds.level);
  if (qp.warmStart) {
    dual.multipliers.set(qp.warmStart.z, qp.warmStart.y).rows.scale(-1);
    bounds.pick(dual.multipliers, start);
  }

  const method = new GradientProjection({ G, q, lower, upper }, start, subspace);
  const work = new Vector(qp.n);
  /** The last x, with the multipliers of a ray of the dual. */
  const certificate = (ray: Vector) => (work.copy(x), dual.recover(ray, 0), { x: work, y });
  const drift = start.clone();
  let nextTest = FIRST_TEST;
  const outcome = method.iterate(() => {
    // Where the constraints conflict, λ drifts along a ray whose slope rounding may hide from the searches.
    if (monitor.iterations >= nextTest) {
      nextTest *= 2;
      if (monitor.stopIfInfeasible(certificate(drift.combine(1, method.x, -1, drift).larger(drift, lower))))
        return false;
      drift.copy(method.x);
    }
    dual.recover(method.x);
    // The dual's gradient holds the slacks, so its projection measures violation and complementarity at once.
    const violation = method.error / Math.max(1, x.normInf());
    return monitor.continues({ x, y, objective: objectiveOf(qp, x, work), violation, stationarity: 0 });
  });
  if (outcome === "stopped") return;
  const ray = outcome === "unbounded" ? method.direction : method.x;
  monitor.stop("conflict", "the dual objective has no bound", certificate(ray));
}
