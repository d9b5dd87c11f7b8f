// The Hessian of the Lagrangian as a KKT system takes it: exact, or built from changes in the gradient.
import { SymmetricCsc, type Operator } from "../linalg/sparse/csc.js";
import type { Vector } from "../linalg/vectors/vector.js";
import type { ExactHessian } from "../model/nlp.js";
import { isQuadratic } from "../model/structure.js";
import { DenseBfgs, LimitedBfgs, type BfgsPolicy } from "./bfgs.js";
import { FirstOrder } from "./first-order.js";
import type { KktHessian } from "./kkt-system.js";
import type { SlackedNlp } from "./slack-form.js";

export interface HessianModel extends KktHessian, Operator {
  readonly exact: boolean;
  /**
   * Moves the model to a new point. False if the Hessian there is not finite; the model is then zero.
   * A quasi-Newton model adds `further` to the change in the gradient.
   */
  update(at: FirstOrder, y: Vector, further?: Vector): boolean;
  /** Forgets earlier points. */
  reset(): void;
}

/** "quasi-newton" is dense or limited BFGS by the size. "auto" is that too, unless there are second derivatives. */
export type HessianKind = "auto" | "quasi-newton" | "bfgs" | "limited-bfgs";

const LARGEST_DENSE = 200;
const PAIRS = 8;
const FITTED: BfgsPolicy = { firstScale: (curvature) => Math.min(1e8, Math.max(1e-4, curvature)) };

/** By default dense BFGS fits its first B to the curvature along the first step. B leaves out the last `slacks`. */
export function hessianModel(
  nlp: SlackedNlp,
  kind: HessianKind = "auto",
  policy = FITTED,
  slacks = nlp.slacks ?? 0,
): HessianModel {
  if (kind === "auto" && nlp.hessian) return exactModel(nlp, nlp.hessian);
  const core = nlp.n - slacks;
  const dense = kind === "bfgs" || (kind !== "limited-bfgs" && core <= LARGEST_DENSE);
  const bfgs = dense ? new DenseBfgs(core, policy, slacks) : new LimitedBfgs(core, PAIRS, slacks);
  const matrix = bfgs.sparse();
  const before = new FirstOrder(nlp);
  let started = false;
  return {
    matrix,
    pairs: dense ? 0 : PAIRS,
    exact: false,
    multiply(v, out) {
      (dense ? matrix : bfgs).multiply(v.slice(0, core), out.fill(0).slice(0, core));
      return out;
    },
    reset() {
      started = false;
      bfgs.reset();
      bfgs.sparse();
    },
    update(at, y, further) {
      if (started) bfgs.follow(before, at, y, y, further);
      bfgs.sparse();
      before.copy(at);
      started = true;
      return true;
    },
  };
}

function exactModel(nlp: SlackedNlp, hessian: ExactHessian): HessianModel {
  const matrix = new SymmetricCsc(hessian.pattern());
  const constant = isQuadratic(nlp);
  let known = false;
  return {
    matrix,
    exact: true,
    multiply: (v, out) => matrix.multiply(v, out),
    reset: () => void (known = false),
    update(at, y) {
      if (known) return true;
      hessian.evaluate(at.x, 1, y, matrix);
      const finite = matrix.values.isFinite();
      if (!finite) matrix.values.fill(0);
      known = constant && finite;
      return finite;
    },
  };
}
