// The Hessian of the Lagrangian as a KKT system takes it: exact, or built from changes in the gradient.
import { SymmetricCsc, type Operator } from "../linalg/sparse/csc.js";
import { Pattern } from "../linalg/sparse/pattern.js";
import { Vector } from "../linalg/vectors/vector.js";
import type { ExactHessian } from "../model/nlp.js";
import { isQuadratic } from "../model/structure.js";
import { DampedBfgs } from "./damped-bfgs.js";
import { FirstOrder } from "./first-order.js";
import type { KktHessian } from "./kkt-system.js";
import { LimitedBfgs } from "./limited-bfgs.js";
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

/** Dense BFGS starts from the identity, which `rescaled` fits to the curvature along the first step. */
export function hessianModel(nlp: SlackedNlp, kind: HessianKind = "auto", rescaled = true): HessianModel {
  if (kind === "auto" && nlp.hessian) return exactModel(nlp, nlp.hessian);
  const core = nlp.n - (nlp.slacks ?? 0);
  const dense = kind === "bfgs" || (kind !== "limited-bfgs" && core <= LARGEST_DENSE);
  return secantModel(nlp, core, dense ? new PackedBfgs(core, rescaled) : new LimitedBfgs(core, PAIRS));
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

interface Secant extends KktHessian, Operator {
  update(s: Vector, gamma: Vector): void;
  reset(): void;
}

/** Dense BFGS with a sparse copy of its lower triangle. */
class PackedBfgs implements Secant {
  readonly matrix: SymmetricCsc;
  private readonly bfgs: DampedBfgs;

  constructor(
    n: number,
    private readonly rescaled: boolean,
  ) {
    this.matrix = new SymmetricCsc(Pattern.full(n, n, true));
    this.bfgs = new DampedBfgs(n);
    this.pack();
  }

  multiply(v: Vector, out: Vector): Vector {
    return this.matrix.multiply(v, out);
  }

  update(s: Vector, gamma: Vector): void {
    const curvature = s.dot(gamma) / s.dot(s);
    if (this.rescaled && this.bfgs.updates === 0 && curvature > 0)
      this.bfgs.reset(Math.min(1e8, Math.max(1e-4, curvature)));
    this.bfgs.update(s, gamma);
    this.pack();
  }

  reset(): void {
    this.bfgs.reset();
    this.pack();
  }

  private pack(): void {
    const n = this.matrix.columns;
    for (let j = 0, k = 0; j < n; k += n - j++) {
      this.matrix.values.slice(k, k + n - j).copy(this.bfgs.matrix.column(j).slice(j));
    }
  }
}

function secantModel(nlp: SlackedNlp, core: number, secant: Secant): HessianModel {
  const before = new FirstOrder(nlp);
  const [s, gamma, old] = [new Vector(nlp.n), new Vector(nlp.n), new Vector(nlp.n)];
  let started = false;
  return {
    matrix: secant.matrix,
    pairs: secant.pairs,
    exact: false,
    multiply(v, out) {
      secant.multiply(v.slice(0, core), out.fill(0).slice(0, core));
      return out;
    },
    reset() {
      started = false;
      secant.reset();
    },
    update(at, y, further) {
      if (started) {
        s.combine(1, at.x, -1, before.x);
        at.lagrangianGradient(y, gamma).axpy(-1, before.lagrangianGradient(y, old));
        if (further) gamma.axpy(1, further);
        secant.update(s.slice(0, core), gamma.slice(0, core));
      }
      before.copy(at);
      started = true;
      return true;
    },
  };
}
