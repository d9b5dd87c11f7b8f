// Quadratic programs in WebAssembly memory, and the ways between them and general problems.
import { Csc, SymmetricCsc } from "../linalg/csc.js";
import { Vector } from "../linalg/vector.js";
import { currentArena } from "../wasm/arena.js";
import { noEvaluations } from "./evaluations.js";
import { loadBounds, type Bounds, type Nlp, type OriginalNlp, type WarmStart } from "./nlp.js";
import type { QuadraticProblem } from "./problem.js";

/** Minimize ½xᵀPx + qᵀx + constant subject to constraintLower ≤ Ax ≤ constraintUpper and lower ≤ x ≤ upper. */
export interface Qp extends Bounds {
  readonly P: SymmetricCsc;
  readonly q: Vector;
  constant: number;
  readonly A: Csc;
  warmStart?: WarmStart;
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

export function loadQp(problem: Omit<QuadraticProblem, "kind">): Qp {
  const sign = problem.sense === "maximize" ? -1 : 1;
  const P = SymmetricCsc.from(problem.P);
  P.values.scale(sign);
  const q = Vector.from(problem.q).scale(sign);
  return Object.assign(loadBounds(problem), { P, q, constant: sign * problem.constant, A: Csc.from(problem.A) });
}

/** The objective at x. `work` has n entries. */
export function objectiveOf({ P, q, constant }: Qp, x: Vector, work: Vector): number {
  return P.multiplyAdd(0.5, x, work.copy(q)).dot(x) + constant;
}

/** The functions of a QP. They follow later changes to its values. */
export function qpAsNlp(qp: Qp): OriginalNlp & { readonly qp: Qp } {
  const { n, m, start, lower, upper, constraintLower, constraintUpper, P, q, A } = qp;
  const evaluations = noEvaluations();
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
    warmStart: qp.warmStart,
    objectiveDegree: P.pattern.entries > 0 ? 2 : 1,
    linearRows: new Uint8Array(m).fill(1),
    jacobianPattern: A.pattern,
    linearTerms: A,
    differenced: false,
    evaluations,
    objective(x) {
      evaluations.objective++;
      return objectiveOf(qp, x, work);
    },
    constraints(x, out) {
      evaluations.constraints++;
      A.multiply(x, out);
    },
    gradient(x, out) {
      evaluations.gradient++;
      P.multiplyAdd(1, x, out.copy(q));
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

/** The matrices of a problem whose structure is `quadraticProgram`, however it arrived. Treat them as read-only. */
export function qpOf(nlp: Nlp & { readonly qp?: Qp }): Qp {
  const { n, m, start, lower, upper, warmStart } = nlp;
  if (nlp.qp) return Object.assign(nlp.qp, { warmStart });
  if (!nlp.hessian) throw new Error("a quadratic program always has an exact Hessian");
  const origin = new Vector(n);
  const P = new SymmetricCsc(nlp.hessian.pattern());
  const q = new Vector(n);
  const A = new Csc(nlp.jacobianPattern);
  const offset = new Vector(m);
  nlp.hessian.evaluate(origin, 1, offset, P);
  nlp.gradient(origin, q);
  nlp.jacobian(origin, A);
  nlp.constraints(origin, offset);
  const constraintLower = nlp.constraintLower.clone().axpy(-1, offset);
  const constraintUpper = nlp.constraintUpper.clone().axpy(-1, offset);
  return {
    n,
    m,
    start,
    lower,
    upper,
    constraintLower,
    constraintUpper,
    P,
    q,
    constant: nlp.objective(origin),
    A,
    warmStart,
  };
}
