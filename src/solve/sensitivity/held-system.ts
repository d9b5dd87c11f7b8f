// The linearized optimality conditions while one set of bounds and rows is held: one factorization, many solves.
import { Ldl } from "../../linalg/factor/ldl.js";
import { symmetricSum } from "../../linalg/sparse/blocks.js";
import type { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { fillSeeded, Indices, indicesWhere, Vector } from "../../linalg/vectors/vector.js";
import type { ActiveSet } from "./active-set.js";

/** Rounds of refinement. What the factorized matrix gets right dies out in them, and what it cannot tell stays. */
const ROUNDS = 4;
/** Shares of a change, in yardsticks: what counts as nothing, and what rounding alone may leave. */
export const NOTHING = 1e-7;
const ROUNDING = 1e-13;

/** [H Jᵀ; J 0] */
export function kktMatrix(H: SymmetricCsc, J: Csc): SymmetricCsc {
  return symmetricSum(H.rows + J.rows, [{ matrix: H }, { matrix: J, down: H.rows }]);
}

/**
 * With K = [H Jᵀ; J 0], a change is s = (dx, dy) followed by t = K·s + r = (dz, dc), where r is what disturbs the
 * Lagrangian's gradient and the rows. s is 0 for held variables and free rows, and t is 0 for the others.
 */
export class HeldSystem {
  /** The yardstick of each entry of a change. */
  readonly scale: Vector;
  private readonly order: number;
  private readonly unknowns: Indices;
  private readonly balance: Vector;
  private readonly ldl: Ldl;
  private readonly work: Vector;
  private readonly shares: Vector;

  /** `K` may later be replaced by a matrix close to it, such as that of a more accurate point. */
  constructor(
    public K: SymmetricCsc,
    { lengths, forces }: Pick<ActiveSet, "lengths" | "forces">,
    held: Uint8Array,
  ) {
    const n = lengths.variables.length;
    const order = (this.order = K.rows);
    this.scale = new Vector(2 * order);
    this.shares = new Vector(2 * order);
    const [s, t] = this.halves(this.scale);
    s.copy(forces.all).slice(0, n).copy(lengths.variables);
    t.copy(lengths.all).slice(0, n).copy(forces.variables);
    K.raiseToColumnMaxima(K.raiseToRowMaxima(t, s), s);

    const chosen = indicesWhere(order, (k) => held[k] === (k < n ? 0 : 1));
    this.unknowns = Indices.from(chosen);
    this.work = new Vector(chosen.length);
    this.balance = new Vector(chosen.length).gather(this.unknowns, s.clone().quotient(s, t));
    const matrix = K.select(chosen).scale(this.balance.squareRoot(this.balance), this.balance);
    this.ldl = new Ldl(matrix.pattern, { pivotThreshold: 1e-2, zeroTolerance: 1e-12, revealRank: true });
    if (chosen.length > 0) this.ldl.factor(matrix);
  }

  /** How many directions of x keep what is held, and have positive curvature. */
  get directions(): number {
    const { positive, negative } = this.ldl.inertia;
    return this.work.length && positive - negative;
  }

  halves(change: Vector): [s: Vector, t: Vector] {
    return [change.slice(0, this.order), change.slice(this.order)];
  }

  /** The largest entry of a change, in yardsticks. */
  size(change: Vector): number {
    return this.shares.quotient(change, this.scale).normInf();
  }

  /** The largest of the entries of t that should be 0, in yardsticks. */
  residual(t: Vector): number {
    const shares = this.halves(this.shares)[1].quotient(t, this.halves(this.scale)[1]);
    return this.work.gather(this.unknowns, shares).normInf();
  }

  /** Takes from s what the factors say will bring those entries to 0. */
  correct(s: Vector, t: Vector): void {
    const { work, balance, unknowns } = this;
    if (work.length === 0) return;
    this.ldl.solve(work.gather(unknowns, t).product(work, balance), work);
    s.scatterAdd(unknowns, -1, work.product(work, balance));
  }

  /** The change that r causes, or undefined if there is none that keeps the same set held. */
  respond(r: Vector): Vector | undefined {
    const change = new Vector(2 * this.order);
    const [s, t] = this.halves(change);
    t.copy(r);
    const cause = this.size(change);
    for (let round = 0; round < ROUNDS && !(this.residual(t) <= ROUNDING * cause); round++) {
      this.correct(s, t);
      this.K.multiplyAdd(1, s, t.copy(r));
    }
    if (!(this.residual(t) <= 10 * NOTHING * cause + ROUNDING * this.size(change))) return undefined;
    t.scatter(this.unknowns, this.work.fill(0));
    return change;
  }

  /**
   * A change that needs no cause, made from a random one. Its entries exceed `NOTHING` in yardsticks where x is not
   * isolated, where the held rows are dependent, or where the curvature is too faint to be known.
   */
  slack(): Vector {
    const change = new Vector(2 * this.order);
    const [s, t] = this.halves(change);
    s.scatter(this.unknowns, fillSeeded(this.work)).product(s, this.halves(this.scale)[0]);
    for (let round = 0; round < ROUNDS; round++) this.correct(s, this.K.multiply(s, t));
    this.K.multiply(s, t).scatter(this.unknowns, this.work.fill(0));
    return change;
  }
}
