// The quasi-Newton model of every method: a positive definite B, by BFGS updates, held densely or as its last pairs.
import { Cholesky } from "../linalg/dense/cholesky.js";
import { DenseMatrix } from "../linalg/dense/matrix.js";
import { SymmetricCsc } from "../linalg/sparse/csc.js";
import { Pattern } from "../linalg/sparse/pattern.js";
import { Indices, Vector } from "../linalg/vectors/vector.js";
import type { FirstOrder } from "./first-order.js";

/** Where the papers differ on a dense B. */
export interface BfgsPolicy {
  /** Powell's damping, 0.2 by default. With 0, a pair without positive curvature is skipped. */
  readonly damping?: number;
  /** The multiple of I that B becomes before its first update, from a positive sᵀγ/sᵀs and the present multiple. */
  readonly firstScale?: (curvature: number, present: number) => number;
  /** Whether pairs are skipped, and not damped, until one has positive curvature. */
  readonly awaitsCurvature?: boolean;
}

const DAMPING = 0.2;

export abstract class Bfgs {
  /** The pairs that B holds. */
  updates = 0;
  /** The multiple of I that they are added to. */
  protected scale = 1;
  protected readonly Bs: Vector;
  private readonly pair: Vector[];

  /** B has the order n. The points that it follows may have `slacks` more variables, which it leaves out. */
  constructor(n: number, slacks = 0) {
    this.Bs = new Vector(n);
    this.pair = [new Vector(n + slacks), new Vector(n + slacks)];
  }

  /** out ← B·v */
  abstract multiply(v: Vector, out: Vector): Vector;
  /** Takes in the step s and the change γ of the gradient, which it may overwrite. */
  abstract update(s: Vector, gamma: Vector): void;
  /** Brings the lower triangle that a sparse factorization takes for B up to date, and returns it. */
  abstract sparse(): SymmetricCsc;

  /** B ← scale·I */
  reset(scale = 1): void {
    this.scale = scale;
    this.updates = 0;
  }

  /** Takes in a step, with γ = ∇L(to, y) − ∇L(from, fromY) + further. */
  follow(from: FirstOrder, to: FirstOrder, y: Vector, fromY = y, further?: Vector): void {
    const [s, gamma] = this.pair;
    to.lagrangianGradient(y, gamma).axpy(-1, from.lagrangianGradient(fromY, s));
    if (further) gamma.axpy(1, further);
    this.update(s.combine(1, to.x, -1, from.x).slice(0, this.Bs.length), gamma.slice(0, this.Bs.length));
  }

  /** Sets `Bs`, and moves γ towards it until sᵀγ ≥ damping·sᵀBs. Returns sᵀγ, or 0 if the pair must be skipped. */
  protected dampen(s: Vector, gamma: Vector, damping: number): number {
    const sBs = s.dot(this.multiply(s, this.Bs));
    const sGamma = s.dot(gamma);
    if (!(sBs > 0) || !Number.isFinite(sBs + sGamma)) return 0;
    if (sGamma > damping * sBs) return sGamma;
    if (damping === 0) return 0;
    const theta = ((1 - damping) * sBs) / (sBs - sGamma);
    gamma.combine(theta, gamma, 1 - theta, this.Bs);
    return damping * sBs;
  }
}

export class DenseBfgs extends Bfgs {
  /** Both triangles. */
  readonly matrix: DenseMatrix;
  private readonly factors: Cholesky;
  private factored = false;
  private packed: [lower: SymmetricCsc, places: Indices] | undefined;

  constructor(
    n: number,
    private readonly policy: BfgsPolicy = {},
    slacks = 0,
  ) {
    super(n, slacks);
    this.matrix = DenseMatrix.identity(n);
    this.factors = new Cholesky(n);
  }

  multiply(v: Vector, out: Vector): Vector {
    return this.matrix.multiply(v, out);
  }

  override reset(scale = 1): void {
    super.reset(scale);
    this.matrix.setIdentity(scale);
    this.factored = false;
  }

  update(s: Vector, gamma: Vector): void {
    const { matrix, Bs, policy } = this;
    if (this.updates === 0 && policy.firstScale) {
      const curvature = s.dot(gamma) / s.dot(s);
      if (curvature > 0) this.reset(policy.firstScale(curvature, this.scale));
      else if (policy.awaitsCurvature) return;
    }
    const sGamma = this.dampen(s, gamma, policy.damping ?? DAMPING);
    if (sGamma === 0) return;
    matrix.addOuter(-1 / s.dot(Bs), Bs, Bs).addOuter(1 / sGamma, gamma, gamma);
    this.updates++;
    this.factored = false;
  }

  sparse(): SymmetricCsc {
    const [lower, places] = (this.packed ??= lowerTriangle(this.Bs.length));
    lower.values.gather(places, this.matrix.values);
    return lower;
  }

  /** The L of B = LLᵀ. If rounding has made B indefinite, it is reset first. */
  cholesky(): DenseMatrix {
    if (!this.factored && !this.factors.factor(this.matrix)) {
      this.reset();
      this.factors.factor(this.matrix);
    }
    this.factored = true;
    return this.factors.lower;
  }
}

/** A full lower triangle, and where a dense matrix has each of its entries. */
function lowerTriangle(n: number): [SymmetricCsc, Indices] {
  const lower = new SymmetricCsc(Pattern.full(n, n, true));
  const places = new Indices(lower.pattern.entries);
  for (let j = 0, k = 0, { data } = places; j < n; j++) for (let i = j; i < n; i++) data[k++] = i + j * n;
  return [lower, places];
}

/**
 * Unrolled as B = σI + Σ (bₖbₖᵀ − aₖaₖᵀ): Nocedal and Wright, Numerical Optimization, 2nd ed., Procedure 7.6. Its
 * sparse form borders σI with the aₖ and bₖ. A pair of positive curvature sets σ, and only the others are damped.
 */
export class LimitedBfgs extends Bfgs {
  /** The oldest first. */
  private readonly history: { s: Vector; gamma: Vector; a: Vector; b: Vector }[];
  private readonly bordered: SymmetricCsc;
  private readonly slots: Indices[];
  private readonly diagonal: Vector;

  constructor(n: number, pairs: number, slacks = 0) {
    super(n, slacks);
    const blank = () => new Vector(n);
    this.history = Array.from({ length: pairs }, () => ({ s: blank(), gamma: blank(), a: blank(), b: blank() }));
    const row = Pattern.full(1, n);
    const { pattern, slots } = Pattern.assemble(n + 2 * pairs, n + 2 * pairs, [
      ...Array.from({ length: 2 * pairs }, (_, k) => ({ pattern: row, down: n + k })),
      { pattern: Pattern.diagonal(n + 2 * pairs) },
    ]);
    this.bordered = new SymmetricCsc(pattern);
    this.slots = slots;
    this.diagonal = new Vector(n + 2 * pairs).fill(1);
    this.diagonal.slice(n + pairs).fill(-1);
  }

  /** With the oldest `count` pairs. */
  multiply(v: Vector, out: Vector, count = this.updates): Vector {
    out.affine(this.scale, v);
    for (let k = 0; k < count; k++) {
      const { a, b } = this.history[k];
      out.axpy(b.dot(v), b).axpy(-a.dot(v), a);
    }
    return out;
  }

  update(s: Vector, gamma: Vector): void {
    const { history } = this;
    const convex = s.dot(gamma) > 1e-8 * s.norm2() * gamma.norm2();
    if (this.dampen(s, gamma, convex ? 0 : DAMPING) === 0) return;
    if (this.updates === history.length) history.push(...history.splice(0, 1));
    else this.updates++;
    history[this.updates - 1].s.copy(s);
    history[this.updates - 1].gamma.copy(gamma);
    if (convex) this.scale = Math.min(1e8, Math.max(1e-8, gamma.norm2() / s.norm2()));
    for (let k = 0; k < this.updates; k++) {
      const { s, gamma, a, b } = history[k];
      const sBs = s.dot(this.multiply(s, a, k));
      if (!(sBs > 0)) return this.reset();
      a.scale(1 / Math.sqrt(sBs));
      b.affine(1 / Math.sqrt(s.dot(gamma)), gamma);
    }
  }

  sparse(): SymmetricCsc {
    const { history, slots, diagonal, bordered } = this;
    diagonal.slice(0, this.Bs.length).fill(this.scale);
    bordered.values.fill(0).scatter(slots[2 * history.length], diagonal);
    for (let k = 0; k < this.updates; k++) {
      bordered.values.scatter(slots[k], history[k].a).scatter(slots[history.length + k], history[k].b);
    }
    return bordered;
  }
}
