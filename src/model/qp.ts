// Quadratic programs in WebAssembly memory, and the ways between them and general problems.
import type { Cones } from "../linalg/cones/cones.js";
import { Csc, SymmetricCsc, type Operator } from "../linalg/sparse/csc.js";
import { Vector } from "../linalg/vectors/vector.js";
import { currentArena } from "../wasm/arena.js";
import { noEvaluations } from "./evaluations.js";
import { loadBounds, type Bounds, type Frame, type Nlp, type OriginalNlp, type WarmStart } from "./nlp.js";
import type { QuadraticProblem } from "./problem.js";

/** Minimize ½xᵀPx + qᵀx + constant subject to constraintLower ≤ Ax ≤ constraintUpper and lower ≤ x ≤ upper. */
export interface Qp extends Bounds {
  readonly P: SymmetricCsc;
  readonly q: Vector;
  constant: number;
  readonly A: Csc;
  warmStart?: WarmStart;
  /** Cones in which x must lie as well. With them, `product` may stand in for a P that has no entries. */
  readonly cones?: Cones;
  readonly product?: Operator;
  /** Whether the objective is convex in the variables that are not fixed, once that is known. */
  convex?: boolean;
  /** Present on a QP that is solved again and again with new values. */
  readonly workspaces?: Workspaces;
}

/** What a method works out from a QP's matrices. */
export interface Workspace {
  matricesChanged(): void;
}

/** Keeps methods' workspaces between solves, in the arena that was current when it was made. */
export class Workspaces {
  private readonly kept = new Map<string, Workspace>();
  private readonly inArena = currentArena();

  get<T extends Workspace>(key: string, make: () => T): T {
    if (!this.kept.has(key)) this.kept.set(key, this.inArena(make));
    return this.kept.get(key) as T;
  }

  /** Call after changing the values of P or A. */
  matricesChanged(): void {
    for (const workspace of this.kept.values()) workspace.matricesChanged();
  }
}

/** The workspace that `qp` keeps under `key`, or else a new one. */
export function workspaceOf<T extends Workspace>(qp: Qp, key: string, make: () => T): T {
  return qp.workspaces ? qp.workspaces.get(key, make) : make();
}

/** Every QP has the same fields in the same order, which keeps the code that reads them fast. */
export function assembleQp(
  { n, m, start, lower, upper, constraintLower, constraintUpper }: Bounds,
  P: SymmetricCsc,
  q: Vector,
  constant: number,
  A: Csc,
  { cones, product, workspaces }: Pick<Qp, "cones" | "product" | "workspaces"> = {},
): Qp {
  // prettier-ignore
  return { n, m, start, lower, upper, constraintLower, constraintUpper, P, q, constant, A, warmStart: undefined, cones, product, convex: undefined, workspaces };
}

export function loadQp(problem: Omit<QuadraticProblem, "kind">, further?: Pick<Qp, "cones" | "product">): Qp {
  const sign = problem.sense === "maximize" ? -1 : 1;
  const P = SymmetricCsc.from(problem.P);
  P.values.scale(sign);
  const q = Vector.from(problem.q).scale(sign);
  return assembleQp(loadBounds(problem), P, q, sign * problem.constant, Csc.from(problem.A), further);
}

/** The objective at x. `work` has n entries. */
export function objectiveOf({ P, q, constant }: Qp, x: Vector, work: Vector): number {
  return P.multiplyAdd(0.5, x, work.copy(q)).dot(x) + constant;
}

/** The functions of a QP. They follow later changes to its values. */
export function qpAsNlp(qp: Qp, evaluations = noEvaluations(), frame?: Frame): OriginalNlp {
  const { n, m, start, lower, upper, constraintLower, constraintUpper, P, product, q, A } = qp;
  const work = new Vector(n);
  return {
    n,
    m,
    start,
    lower,
    upper,
    constraintLower,
    constraintUpper,
    qp,
    frame,
    warmStart: qp.warmStart,
    objectiveDegree: product || P.pattern.entries > 0 ? 2 : 1,
    linearRows: new Uint8Array(m).fill(1),
    jacobianPattern: A.pattern,
    differenced: false,
    evaluations,
    objective(x) {
      evaluations.objective++;
      return product
        ? product.multiply(x, work).combine(0.5, work, 1, q).dot(x) + qp.constant
        : objectiveOf(qp, x, work);
    },
    constraints(x, out) {
      evaluations.constraints++;
      A.multiply(x, out);
    },
    gradient(x, out) {
      evaluations.gradient++;
      if (product) product.multiply(x, out).axpy(1, q);
      else P.multiplyAdd(1, x, out.copy(q));
    },
    jacobian(_x, out) {
      evaluations.jacobian++;
      out.values.copy(A.values);
    },
    hessian: {
      pattern: () => P.pattern,
      evaluate(_x, weight, _y, out) {
        evaluations.hessian++;
        out.values.affine(weight, P.values);
      },
    },
    hessianProduct(_x, weight, _y, v, out) {
      evaluations.hessianProducts++;
      P.multiplyAdd(weight, v, out.fill(0));
    },
    raiseToGradientTerms(x, out) {
      out.larger(out, work.absolute(q));
      P.raiseToRowMaxima(out, x);
      P.raiseToColumnMaxima(out, x);
    },
  };
}

/**
 * The matrices of a problem whose structure is `quadraticProgram`, however it arrived. Treat them as read-only. They
 * are worked out in the current arena, unless the problem has them at hand.
 */
export function qpOf(nlp: Nlp): Qp {
  const qp = nlp.qp ?? expand(nlp);
  qp.warmStart = nlp.warmStart;
  return qp;
}

function expand(nlp: Nlp): Qp {
  const { n, m, start, lower, upper } = nlp;
  if (!nlp.hessian) throw new Error("a quadratic program always has an exact Hessian");
  const [origin, q, offset] = [new Vector(n), new Vector(n), new Vector(m)];
  const [P, A] = [new SymmetricCsc(nlp.hessian.pattern()), new Csc(nlp.jacobianPattern)];
  nlp.hessian.evaluate(origin, 1, offset, P);
  nlp.gradient(origin, q);
  nlp.jacobian(origin, A);
  nlp.constraints(origin, offset);
  const constraintLower = nlp.constraintLower.clone().axpy(-1, offset);
  const constraintUpper = nlp.constraintUpper.clone().axpy(-1, offset);
  return assembleQp({ n, m, start, lower, upper, constraintLower, constraintUpper }, P, q, nlp.objective(origin), A);
}
