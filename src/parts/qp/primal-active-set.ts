// Nocedal and Wright, Numerical Optimization, 2nd ed., Algorithm 16.3, with the inertia control of Section 16.8.
import { PrimalActiveSet } from "../../linalg/qp/primal-active-set.js";
import { Stacked } from "../../linalg/vectors/stacked.js";
import { Indices, Vector } from "../../linalg/vectors/vector.js";
import type { WarmStart } from "../../model/bounds.js";
import type { Qp } from "../../model/qp.js";
import type { Iterate } from "../monitor.js";

/** A constraint this near its bound, relatively, is active at the start. */
const ACTIVE = 1e-11;
/** After this many steps in a row that gain nothing, constraints are chosen by least index, which cannot cycle. */
const DEGENERATE_STEPS = 30;
/** The error reported for a point of a nonconvex problem at which negative curvature is not yet ruled out. */
const UNSETTLED = 1e-2;

const isNear = (value: number, bound: number) => Math.abs(value - bound) <= ACTIVE * Math.max(1, Math.abs(value));

export class PrimalMethod implements Iterate {
  readonly steps: PrimalActiveSet;
  readonly x: Vector;
  readonly y: Vector;
  objective = NaN;
  readonly violation = 0;
  stationarity = NaN;
  step: number | undefined;
  private readonly gradient: Vector;
  private readonly values: Stacked;
  /** The constraints with a zero multiplier that have been let go since the objective last fell. */
  private readonly tried: Indices | undefined;

  constructor(
    readonly qp: Qp,
    private readonly nonconvex: boolean,
  ) {
    this.steps = new PrimalActiveSet(qp.P, qp.A);
    this.x = this.steps.x;
    this.y = this.steps.multipliers.rows;
    this.gradient = new Vector(qp.n);
    this.values = new Stacked(qp.n, qp.m);
    this.tried = nonconvex ? new Indices(qp.n + qp.m) : undefined;
  }

  /** Starts at a feasible x, holding an independent set of the constraints that are active there. */
  startAt(x: Vector): void {
    this.x.copy(x);
    const values = this.evaluate();
    this.hold((k, lower, upper) => (isNear(values[k], lower) ? 1 : isNear(values[k], upper) ? -1 : 0));
    this.steps.factorReducedHessian();
  }

  /**
   * Holds the constraints whose earlier multipliers were not zero, and moves x onto them. It may be left infeasible.
   */
  startWarm(x: Vector, { y, z }: WarmStart): void {
    const { multipliers } = this.steps;
    multipliers.set(z, y).variables.scale(-1);
    const least = 1e-9 * multipliers.all.normInf();
    const earlier = multipliers.all.data;
    this.hold((k, lower, upper) =>
      earlier[k] < -least && lower > -Infinity ? 1 : earlier[k] > least && upper < Infinity ? -1 : 0,
    );
    this.x.copy(x);
    this.steps.moveOntoWorkingSet();
    this.steps.factorReducedHessian();
  }

  isOnWorkingSet(): boolean {
    const values = this.evaluate();
    const { side, lower, upper } = this.steps.set;
    return side.data.every((held, k) => held === 0 || isNear(values[k], (held > 0 ? lower : upper).all.data[k]));
  }

  /** Iterates while `continues` allows. "unbounded" leaves its ray in `steps.p`. */
  iterate(continues: (iterate: Iterate) => boolean): "solved" | "unbounded" | "stopped" {
    const { steps, nonconvex, tried } = this;
    let stationary = false;
    let degenerate = 0;
    let least = Infinity;
    for (;;) {
      this.measure();
      if (this.objective + 1e-14 * Math.abs(this.objective) < least) {
        [least, degenerate] = [this.objective, 0];
        tried?.data.fill(0);
      }
      const leastIndex = degenerate++ > DEGENERATE_STEPS;
      const direction = steps.findDirection(this.gradient, stationary, nonconvex); // (16.39)
      const leaving = direction === "none" ? steps.findLeaving(leastIndex, tried) : -1; // (16.42)
      const solved = direction === "none" && leaving < 0;
      if (nonconvex && !solved) this.stationarity = Math.max(this.stationarity, UNSETTLED);
      if (!continues(this)) return "stopped";
      if (solved) return "solved";

      if (direction === "none") steps.drop(leaving);
      this.step = direction === "none" ? 0 : steps.step(direction === "newton" ? 1 : Infinity, leastIndex); // (16.41)
      if (this.step === Infinity) return "unbounded";
      stationary = direction === "newton" && this.step === 1;
    }
  }

  /** W₀: the equalities, and then the inequalities to which `side` gives +1 for the lower bound or −1 for the upper. */
  private hold(side: (constraint: number, lower: number, upper: number) => number): void {
    const { steps } = this;
    steps.reset(this.qp);
    const [lower, upper] = [steps.set.lower.all.toArray(), steps.set.upper.all.toArray()];
    const sides = lower.map((low, k) => (low === upper[k] ? 0 : side(k, low, upper[k])));
    for (let k = 0; k < lower.length; k++) if (lower[k] === upper[k]) steps.add(k, 1);
    for (let k = 0; k < lower.length; k++) if (sides[k] !== 0) steps.add(k, sides[k]);
  }

  /** (x, Ax) */
  private evaluate(): Float64Array {
    this.qp.A.multiply(this.values.variables.copy(this.x), this.values.rows);
    return this.values.all.toArray();
  }

  private measure(): void {
    const { qp, x, gradient } = this;
    const terms = Math.max(
      qp.q.normInf(),
      qp.P.raiseToColumnMaxima(qp.P.raiseToRowMaxima(gradient.fill(0), x), x).normInf(),
    );
    qp.P.multiplyAdd(1, x, gradient.copy(qp.q));
    this.objective = 0.5 * (gradient.dot(x) + qp.q.dot(x)) + qp.constant;
    this.stationarity = this.steps.estimateMultipliers(gradient, terms);
  }
}
