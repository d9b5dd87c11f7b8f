// How a solution moves with a disturbance, and which of those derivatives do not exist.
import { InputError } from "../../errors.js";
import { fillSeeded, Indices, Vector } from "../../linalg/vectors/vector.js";
import type { ActiveSet } from "./active-set.js";
import { Branch } from "./branch.js";
import type { Disturbance } from "./by-parameters.js";
import { NOTHING } from "./held-system.js";

/** A point that misses the optimality conditions by more than this share of their terms is no solution. */
export const MOST_ERROR = 1e-2;

export const notASolution = (): InputError =>
  new InputError("result", "is not a solution of the model as it is now; solve the model again");

export interface Derivatives {
  /** (dx, dy, dz, dc) of the minimization, with NaN for each entry that has no single value. */
  readonly change: Float64Array;
  readonly objective: number;
  /** Why entries are NaN: no branch goes on, several do, or the conditions leave them open. */
  readonly cause: "jump" | "corner" | "open";
}

/** The solutions near one solution. It takes one factorization, or three if some inequalities are weakly active. */
export class Neighbourhood {
  readonly solution: Branch;
  private readonly branches: Branch[];
  /** Marks what depends on whether the weakly active inequalities hold. */
  private readonly swayed: Uint8Array | undefined;

  constructor(active: ActiveSet) {
    const first = (this.solution = new Branch(active, active.held));
    if (first.error > MOST_ERROR) throw notASolution();
    const { weak, held } = first;
    this.branches = [first];
    if (weak.length === 0) return;
    this.branches = [0, 1].map((mark) => {
      if (weak.every((k) => held[k] === mark)) return first;
      const other = held.slice();
      for (const k of weak) other[k] = mark;
      return new Branch(active, other);
    });

    // Random multipliers on the weak inequalities, with none of them held.
    const [{ system }] = this.branches;
    const n = first.x.length;
    const pushes = new Vector(held.length).scatter(Indices.from(weak), fillSeeded(new Vector(weak.length)));
    pushes.product(pushes, active.forces.all);
    const r = new Vector(held.length);
    active.at.jacobian.transposeMultiplyAdd(1, pushes.slice(n), r.slice(0, n).copy(pushes.slice(0, n)));
    const change = system.respond(r);
    this.swayed = change && this.branches[0].marks(change, NOTHING * system.size(change));
  }

  derivatives({ r, objective }: Disturbance): Derivatives {
    const { branches, swayed } = this;
    const [first, last] = [branches[0], branches[branches.length - 1]];
    const change = first.system.respond(r);
    const other = first === last ? change : last.system.respond(r);
    if (!change || !other) return { change: new Float64Array(2 * r.length).fill(NaN), objective: NaN, cause: "jump" };

    const least = 10 * NOTHING * Math.max(first.system.size(change), first.system.size(other));
    const differs = first.marks(other.clone().axpy(-1, change), least);
    const isOpen = (k: number) => first.open[k] === 1 || last.open[k] === 1;
    const corner = differs.some((mark, k) => mark && !isOpen(k));
    const isSwayed = (k: number) => corner && (differs[k] === 1 || swayed?.[k] !== 0 || isWeak.has(k % r.length));
    const isWeak = new Set(this.solution.weak);
    return {
      change: change.toArray().map((entry, k) => (isOpen(k) || isSwayed(k) ? NaN : entry)),
      objective,
      cause: corner ? "corner" : "open",
    };
  }
}
