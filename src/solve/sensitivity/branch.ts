// A smooth branch of solutions, along which one set of bounds and rows stays held.
import { SymmetricCsc } from "../../linalg/sparse/csc.js";
import { indicesWhere, Vector } from "../../linalg/vectors/vector.js";
import { FirstOrder } from "../../parts/first-order.js";
import type { ActiveSet } from "./active-set.js";
import { HeldSystem, kktMatrix, NOTHING } from "./held-system.js";

const NEWTON_STEPS = 3;
/** A distance or multiplier is 0 if it is below this in yardsticks, or Newton's steps leave only this share of it. */
const VANISHED = { size: 1e-9, share: 0.1 };

/**
 * An interior-point method leaves both the distance and the multiplier of a weakly active bound near the square root of
 * its tolerance. So a branch begins with Newton steps, after which each is clearly 0 or clearly not.
 */
export class Branch {
  readonly system: HeldSystem;
  /** The more accurate solution. */
  readonly x: Vector;
  readonly y: Vector;
  /** How far the given point was from meeting the conditions. */
  readonly error: number;
  /** The inequalities whose distance and multiplier both vanish, by their stacked indices. */
  readonly weak: Int32Array;
  /** 1 for each entry of a change that the conditions leave open. */
  readonly open: Uint8Array;

  constructor(
    private readonly active: ActiveSet,
    readonly held: Uint8Array,
  ) {
    const { nlp } = active.at;
    const { n, m, hessian } = nlp;
    if (!hessian) throw new Error("a model always has an exact Hessian");
    const at = new FirstOrder(nlp);
    const [point, given] = [new Vector(2 * (n + m)), new Vector(2 * (n + m))];
    const [s, t] = [point.slice(0, n + m), point.slice(n + m)];
    const [x, y] = ([this.x, this.y] = [s.slice(0, n).copy(active.at.x), s.slice(n).copy(active.y)]);
    const rowBounds = Vector.from(active.bounds.subarray(n).map((bound) => (Number.isFinite(bound) ? bound : 0)));
    const evaluate = () => {
      at.x.copy(x.project(x, nlp.lower, nlp.upper));
      at.evaluate();
      at.differentiate();
      at.lagrangianGradient(y, t.slice(0, n));
      t.slice(n).combine(1, at.constraints, -1, rowBounds);
    };
    const matrix = () => {
      const H = new SymmetricCsc(hessian.pattern());
      hessian.evaluate(x, 1, y, H);
      return kktMatrix(H, at.jacobian);
    };

    evaluate();
    given.copy(point);
    for (let k = 0, { data } = s; k < n + m; k++) if (held[k] === Number(k < n)) data[k] = k < n ? active.bounds[k] : 0;
    evaluate();
    const system = (this.system = new HeldSystem(matrix(), active, held));
    this.error = system.residual(system.halves(given)[1]);
    for (let step = 0; step < NEWTON_STEPS; step++) {
      system.correct(s, t);
      evaluate();
    }
    system.K = matrix();

    const [before, after] = [this.margins(given), this.margins(point)];
    const vanishes = (k: number) => !(after[k] > VANISHED.size + VANISHED.share * Math.abs(before[k] - after[k]));
    this.weak = indicesWhere(n + m, (k) => active.sides[k] !== 0 && Number.isFinite(active.bounds[k]) && vanishes(k));
    this.open = this.marks(system.slack(), NOTHING);
  }

  /** 1 for each entry of a change that is above `least` in yardsticks, or is no number. */
  marks(change: Vector, least: number): Uint8Array {
    const scale = this.system.scale.data;
    return Uint8Array.from(change.data, (entry, k) => Number(!(Math.abs(entry) <= least * scale[k])));
  }

  /** The multiplier of each held inequality and the distance of each other, in yardsticks, at (x, y, z, c − bound). */
  private margins({ data }: Vector): Float64Array {
    const { sides, bounds, at } = this.active;
    const scale = this.system.scale.data;
    return bounds.map((bound, k) => {
      const isVariable = k < at.nlp.n;
      const place = this.held[k] === Number(isVariable) ? bounds.length + k : k;
      const entry = data[place] - (isVariable && !this.held[k] ? bound : 0);
      return ((!isVariable && this.held[k] ? sides[k] : -sides[k]) * entry) / scale[place];
    });
  }
}
