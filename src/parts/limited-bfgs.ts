import { SymmetricCsc } from "../linalg/sparse/csc.js";
import { Pattern } from "../linalg/sparse/pattern.js";
import { Vector } from "../linalg/vectors/vector.js";
import { dampen } from "./damped-bfgs.js";

/**
 * Limited-memory BFGS, unrolled as B = σI + Σ (bₖbₖᵀ − aₖaₖᵀ): Nocedal and Wright, Numerical Optimization, 2nd ed.,
 * Procedure 7.6. `matrix` borders σI with the aₖ and bₖ, so that a sparse factorization can work with B.
 */
export class LimitedBfgs {
  readonly matrix: SymmetricCsc;
  private sigma = 1;
  private held = 0;
  /** The oldest first. */
  private readonly history: { s: Vector; gamma: Vector; a: Vector; b: Vector }[];
  private readonly Bs: Vector;
  private readonly write: () => void;

  constructor(
    n: number,
    readonly pairs: number,
  ) {
    const blank = () => new Vector(n);
    this.history = Array.from({ length: pairs }, () => ({ s: blank(), gamma: blank(), a: blank(), b: blank() }));
    this.Bs = blank();
    const row = Pattern.full(1, n);
    const { pattern, slots } = Pattern.assemble(n + 2 * pairs, n + 2 * pairs, [
      ...Array.from({ length: 2 * pairs }, (_, k) => ({ pattern: row, down: n + k })),
      { pattern: Pattern.diagonal(n + 2 * pairs) },
    ]);
    const { values } = (this.matrix = new SymmetricCsc(pattern));
    const diagonal = new Vector(n + 2 * pairs).fill(1);
    diagonal.slice(n + pairs).fill(-1);
    this.write = () => {
      diagonal.slice(0, n).fill(this.sigma);
      values.fill(0).scatter(slots[2 * pairs], diagonal);
      for (let k = 0; k < this.held; k++) {
        values.scatter(slots[k], this.history[k].a).scatter(slots[pairs + k], this.history[k].b);
      }
    };
    this.write();
  }

  reset(): void {
    this.sigma = 1;
    this.held = 0;
    this.write();
  }

  /** out ← B·v, with the oldest `count` pairs */
  multiply(v: Vector, out: Vector, count = this.held): Vector {
    out.affine(this.sigma, v);
    for (let k = 0; k < count; k++) {
      const { a, b } = this.history[k];
      out.axpy(b.dot(v), b).axpy(-a.dot(v), a);
    }
    return out;
  }

  /** Takes in the step s and the change γ of the gradient, which it may overwrite. */
  update(s: Vector, gamma: Vector): void {
    const { history } = this;
    const convex = s.dot(gamma) > 1e-8 * s.norm2() * gamma.norm2();
    const sGamma = dampen(s, gamma, this.multiply(s, this.Bs), convex ? 0 : 0.2);
    if (sGamma === 0) return;
    if (this.held === this.pairs) history.push(...history.splice(0, 1));
    else this.held++;
    history[this.held - 1].s.copy(s);
    history[this.held - 1].gamma.copy(gamma);
    if (convex) this.sigma = Math.min(1e8, Math.max(1e-8, gamma.norm2() / s.norm2()));
    for (let k = 0; k < this.held; k++) {
      const { s, gamma, a, b } = history[k];
      const sBs = s.dot(this.multiply(s, a, k));
      if (!(sBs > 0)) return this.reset();
      a.scale(1 / Math.sqrt(sBs));
      b.affine(1 / Math.sqrt(s.dot(gamma)), gamma);
    }
    this.write();
  }
}
