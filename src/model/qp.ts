// Quadratic programs in WebAssembly memory.
import type { Cones } from "../linalg/cones/cones.js";
import { Csc, SymmetricCsc, type Operator } from "../linalg/sparse/csc.js";
import { Vector } from "../linalg/vectors/vector.js";
import { currentArena } from "../wasm/arena.js";
import { loadBounds, type Bounds, type WarmStart } from "./bounds.js";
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
