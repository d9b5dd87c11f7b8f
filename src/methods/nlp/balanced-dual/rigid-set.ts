// Ω: the bounds and the linear constraints, which hold at every point that is evaluated.
import { boundMargin } from "../../../linalg/bounds/active-bounds.js";
import { Indices, Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";
import type { Monitor } from "../../../parts/monitor.js";
import { StepQp, StepRanges } from "../../../parts/step-ranges.js";

/** Moves `at` to the nearest point of Ω, found from the linear rows alone. If Ω is empty, ends the run. */
function enter(at: FirstOrder, monitor: Monitor): boolean {
  const { nlp } = at;
  at.x.project(at.x, nlp.lower, nlp.upper);
  const linear = [...nlp.linearRows.keys()].filter((i) => nlp.linearRows[i]);
  if (linear.length === 0) return true;
  const shortcuts = { rows: Vector.from(nlp.linearRows) };
  nlp.constraints(at.x, at.constraints, shortcuts);
  nlp.jacobian(at.x, at.jacobian, shortcuts);
  const A = at.jacobian.select(
    linear,
    Array.from({ length: nlp.n }, (_, j) => j),
  );
  const all = new StepRanges(nlp.n, nlp.m).linearize(at);
  const places = Indices.from(linear);
  const [constraintLower, constraintUpper] = [all.constraintLower, all.constraintUpper].map((bound) =>
    new Vector(linear.length).gather(places, bound),
  );
  const qp = new StepQp(A.pattern);
  qp.setRows(A);
  const outcome = qp.solve({ ...all, constraintLower, constraintUpper });
  if (outcome === "solved") at.x.axpy(1, qp.x).project(at.x, nlp.lower, nlp.upper);
  else {
    const y = new Vector(nlp.m).scatter(places, qp.y);
    monitor.stop(
      outcome === "infeasible" ? "conflict" : "no-headway",
      "no point satisfies the linear constraints and the bounds",
      { x: at.x, y },
    );
  }
  return outcome === "solved";
}

/** A start in Ω. If a function is not finite at the nearest one, as at log 0, it is sought from inside the bounds. */
export function rigidStart(nlp: Nlp, monitor: Monitor): Vector | undefined {
  const at = new FirstOrder(nlp);
  if (!enter(at, monitor)) return undefined;
  if (at.evaluate() && at.differentiate()) return at.x;
  at.x.pushInside(nlp.lower, nlp.upper, 0.1);
  return enter(at, monitor) ? at.x : undefined;
}

/** The least-distance problems over Ω, for a problem whose rows are all equalities. Its Newton step is (5). */
export class RigidSet extends StepQp {
  /** 1 for the rows of h, and 0 for the linear ones. */
  readonly soft: Vector;

  constructor(nlp: Nlp) {
    super(nlp.jacobianPattern);
    this.soft = Vector.from(nlp.linearRows);
    this.soft.affine(-1, this.soft, 1);
  }

  /** The step within Ω that is nearest to −`step`. */
  findNearestStep(at: FirstOrder, step: Vector): boolean {
    const { constraintLower, constraintUpper, q } = this.ranges.linearize(at);
    q.copy(step);
    constraintLower.affine(-1, constraintUpper.copy(this.soft).openBeyond(0));
    return this.findStep(at.jacobian);
  }

  /** K(m(x), x), leaving m(x) in `y`. */
  leastError(at: FirstOrder): number {
    const { constraintLower, constraintUpper, q } = this.tangentCone(at);
    q.copy(at.gradient);
    constraintLower.copy(constraintUpper.fill(0));
    return this.findStep(at.jacobian) ? this.x.norm2() : Infinity;
  }

  /** K(λ, x). `y` is left with what the multipliers of the linear rows must change by. */
  error(at: FirstOrder, lambda: Vector): number {
    const { constraintLower, constraintUpper, q } = this.tangentCone(at);
    at.lagrangianGradient(lambda, q);
    constraintLower.affine(-1, constraintUpper.copy(this.soft).openBeyond(0));
    return this.findStep(at.jacobian) ? this.x.norm2() : Infinity;
  }

  /** The distance to the normal cone is the length of the projection on the tangent cone. */
  private tangentCone(at: FirstOrder): StepRanges {
    const { ranges } = this;
    const margin = boundMargin(at.x);
    ranges.linearize(at);
    ranges.lower.openBeyond(margin);
    ranges.upper.openBeyond(margin);
    return ranges;
  }
}
