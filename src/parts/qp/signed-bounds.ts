import { Stacked } from "../../linalg/vectors/stacked.js";
import { Indices, Vector } from "../../linalg/vectors/vector.js";

/**
 * The constraints of a QP by kind. With v = (x, Ax), each finite bound that is not part of an equality is one
 * inequality sign·v[index] ≥ level.
 */
export class SignedBounds {
  readonly count: number;
  readonly index: Indices;
  readonly sign: Vector;
  readonly level: Vector;
  /** 1 for each fixed variable and equality row, else 0. */
  readonly equality: Stacked;
  /** The value that each of those must take, else 0. */
  readonly target: Stacked;
  /** 1 for each variable that is not fixed, else 0. */
  readonly movable: Vector;
  /** 1 for each row with an inequality, else 0. */
  readonly ranged: Vector;
  /** The size of the smallest bound that is left out. */
  readonly nearestOmitted: number = Infinity;
  private readonly work: Vector;

  /** Bounds that leave the origin more room than `reach` are left out. `listEqualities` lists each as a lower bound. */
  constructor(qp: { lower: Stacked; upper: Stacked }, reach: number, listEqualities = false) {
    const [n, m] = [qp.lower.variables.length, qp.lower.rows.length];
    const [index, sign, level] = [new Indices(2 * (n + m)), new Vector(2 * (n + m)), new Vector(2 * (n + m))];
    this.equality = new Stacked(n, m);
    this.target = new Stacked(n, m);
    this.ranged = new Vector(m);
    const [lower, upper, equality, target] = [qp.lower, qp.upper, this.equality, this.target].map((v) => v.all.data);
    const [indices, signs, levels, ranged] = [index.data, sign.data, level.data, this.ranged.data];
    let count = 0;
    for (let k = 0; k < n + m; k++) {
      if (lower[k] === upper[k]) {
        equality[k] = 1;
        target[k] = lower[k];
        if (!listEqualities) continue;
      }
      for (let side = 1; side >= (equality[k] ? 1 : -1); side -= 2) {
        const bound = side > 0 ? lower[k] : -upper[k];
        if (bound <= -reach) {
          this.nearestOmitted = Math.min(this.nearestOmitted, -bound);
          continue;
        }
        indices[count] = k;
        signs[count] = side;
        levels[count++] = bound;
        if (k >= n) ranged[k - n] = 1;
      }
    }
    this.count = count;
    this.index = index.slice(0, count);
    this.sign = sign.slice(0, count);
    this.level = level.slice(0, count);
    this.movable = new Vector(n).affine(-1, this.equality.variables, 1);
    this.work = new Vector(count);
  }

  /** out ← sign∘v[index] */
  pick(v: Stacked, out: Vector): Vector {
    return out.gather(this.index, v.all).product(out, this.sign);
  }

  /** out ← the multipliers of variables and rows that the inequalities' multipliers λ add up to. */
  spread(lambda: Vector, out: Stacked): Stacked {
    out.all.fill(0).scatterAdd(this.index, -1, this.work.product(lambda, this.sign));
    return out;
  }
}
