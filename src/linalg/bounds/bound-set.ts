import { kernels } from "../../wasm/kernels.js";
import { Indices, Vector } from "../vectors/vector.js";

/**
 * The finite entries of lower ≤ x ≤ upper as one list of inequalities distanceₖ(x) ≥ 0, the lower bounds first.
 * Distances and their multipliers z ≥ 0 are vectors of length `count`.
 */
export class BoundSet {
  readonly count: number;
  readonly lowers: number;
  /** The variable of each bound. */
  readonly index: Indices;
  private readonly value: Vector;
  private readonly work: Vector;

  constructor(
    private readonly lower: Vector,
    private readonly upper: Vector,
  ) {
    const index = new Indices(2 * lower.length);
    const [list, low, high] = [index.data, lower.data, upper.data];
    let count = 0;
    for (let j = 0; j < low.length; j++) if (low[j] > -Infinity) list[count++] = j;
    this.lowers = count;
    for (let j = 0; j < high.length; j++) if (high[j] < Infinity) list[count++] = j;
    this.count = count;
    this.index = index.slice(0, count);
    this.value = new Vector(count);
    this.value.gather(index.slice(0, this.lowers), lower);
    this.value.slice(this.lowers).gather(this.index.slice(this.lowers), upper);
    this.work = new Vector(count);
  }

  /** out ← the distances at x. They stay positive even where rounding has put x on a bound. */
  distances(x: Vector, out: Vector): Vector {
    kernels.boundDistances(this.count, this.lowers, this.index.pointer, this.value.pointer, x.pointer, out.pointer);
    return out;
  }

  /** out ← the change in each distance along dx */
  slopes(dx: Vector, out: Vector): Vector {
    kernels.boundSlopes(this.count, this.lowers, this.index.pointer, dx.pointer, out.pointer);
    return out;
  }

  /** out += a·Σ vₖ·∇distanceₖ. With a = −1 and v = z, this is the bounds' part of the Lagrangian's gradient. */
  spread(a: number, v: Vector, out: Vector): Vector {
    kernels.boundSpread(this.count, this.lowers, this.index.pointer, a, v.pointer, out.pointer);
    return out;
  }

  /** out += ∇(−μ·Σ log distanceₖ) */
  addBarrierGradient(mu: number, distance: Vector, out: Vector): Vector {
    return this.spread(-mu, this.work.reciprocal(1, distance), out);
  }

  /** out += the diagonal Σ = z / distance, the primal-dual Hessian of the barrier. */
  addCurvature(distance: Vector, z: Vector, out: Vector): Vector {
    return out.scatterAdd(this.index, 1, this.work.quotient(z, distance));
  }

  /** out ← the Newton step in z for distance∘z = μ, given the step `slope` in the distances. */
  multiplierStep(mu: number, distance: Vector, z: Vector, slope: Vector, out: Vector): Vector {
    kernels.multiplierStep(this.count, mu, distance.pointer, z.pointer, slope.pointer, out.pointer);
    return out;
  }

  /** Moves z so that low ≤ distance∘z ≤ high. */
  clampProducts(low: number, high: number, distance: Vector, z: Vector): Vector {
    kernels.clampProducts(this.count, low, high, distance.pointer, z.pointer);
    return z;
  }

  /**
   * The last entries of x are the slacks of `rows`, whose residuals are in c. Moves each onto its row's value wherever
   * that keeps the share `keep` of its distance to its bounds.
   */
  settleSlacks(rows: Indices, keep: number, x: Vector, c: Vector): void {
    const first = 8 * (x.length - rows.length);
    const [lower, upper] = [this.lower.pointer + first, this.upper.pointer + first];
    kernels.settleSlacks(rows.length, rows.pointer, lower, upper, keep, x.pointer + first, c.pointer);
  }

  /**
   * After a full step: gives each overrun bound a multiplier of at least `decisive`, and sets `inwards` to the move
   * that puts each bound whose multiplier was not positive that far away.
   */
  switchSides(decisive: number, distance: Vector, z: Vector, inwards: Vector): Vector {
    kernels.switchSides(this.count, decisive, distance.pointer, z.pointer, inwards.pointer);
    return inwards;
  }

  /** ‖distance∘z − μ‖∞ */
  complementarityError(mu: number, distance: Vector, z: Vector): number {
    return kernels.complementarityError(this.count, mu, distance.pointer, z.pointer);
  }
}
