// Central differences of many residuals. Each Jacobian shows the slope and the bend of every column, and those set the
// next one's steps: where the noise of the values does as much harm as the third derivative that the bend suggests.
// While the bends hold, one call for each column will do: a one-sided difference, less the error that they foretell.
import type { Csc } from "../../linalg/sparse/csc.js";
import type { Pattern } from "../../linalg/sparse/pattern.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { poll } from "../../wasm/host.js";
import { groupColumns, offsetsWithin } from "../functions/differences.js";
import type { Box } from "../functions/step-fit.js";

const USUAL_STEP = /* @__PURE__ */ Math.cbrt(Number.EPSILON);
/** The least step, as a share of x. */
const FINEST = 1e-14;
const MOST_ROUNDS = 12;
/** A column is taken again if its step is off by more than this factor: on the way, and for the check. */
const OFF = { usual: 100, final: 6 };
/** Noise is measured at the least share of the steps at which it is this far below the change of the values. */
const QUIET = { first: 1e-6, growth: 30, most: 1e5, share: 0.05 };
/** It is measured again when the largest term has changed by this factor. */
const STALE = 1e4;
/**
 * The bends hold within these shares of the lengths over which columns change: as well as a central difference, and
 * roughly. A column that has grown or shrunk by the factor `slope` has outlived them.
 */
const HOLD = { fine: 3e-5, rough: 0.3, slope: 4 };

interface Column {
  readonly variable: number;
  /** Where its last central difference was taken, the step that it had, and the one for the next. */
  at: number;
  used: number;
  step: number;
  /** Where the functions are finite: on both sides of x, or only above or below it. */
  side: 0 | 1 | -1;
  shrunk: boolean;
  /** The lengths of the column and of its derivative by its own variable. */
  slope: number;
  bend: number;
}

export class ColumnDifferences {
  /** The error of the values, as a share of their largest terms. */
  noise = Number.EPSILON;
  private readonly columns: Column[];
  private readonly groups: Column[][];
  private readonly near: Float64Array;
  private readonly far: Float64Array;
  /** Half of each entry's derivative by its own variable, from those differences. */
  private readonly bends: Float64Array;
  /** The groups that the last Jacobian has only roughly. */
  private rough: Column[][] = [];
  /** The largest term of each residual, and how far each variable counts in that. */
  private readonly terms: Vector;
  private readonly reach: Vector;
  private measuredAt: Float64Array | undefined;
  private measuredTerm = NaN;

  constructor(
    private readonly sample: (x: Float64Array, out: Float64Array) => void,
    private readonly pattern: Pattern,
    private readonly box: Box,
  ) {
    const { rows: m, columns: n, entries } = pattern;
    const all = Array.from({ length: n }, (_, variable): Column => {
      return { variable, at: NaN, used: 0, step: 0, side: 0, shrunk: false, slope: 0, bend: 0 };
    });
    const moves = ({ variable: j }: Column) => box.lower[j] < box.upper[j];
    const column = new Int32Array(entries < m * n ? entries : 0);
    for (let j = 0, start = pattern.start.data; j < n; j++) column.fill(j, start[j], start[j + 1]);
    const groups =
      entries < m * n
        ? groupColumns({ count: m, row: pattern.row.data, column }).map((each) => each.map((c) => all[c.variable]))
        : all.map((each) => [each]);
    this.groups = groups.map((group) => group.filter(moves)).filter((group) => group.length > 0);
    this.columns = this.groups.flat();
    this.near = new Float64Array(m);
    this.far = new Float64Array(m);
    this.bends = new Float64Array(entries);
    this.terms = new Vector(m);
    this.reach = new Vector(n);
  }

  /** The relative error of a column at best. */
  get accuracy(): number {
    return this.noise ** (2 / 3);
  }

  /** out ← the Jacobian at x, where the residuals have these values. A fixed variable's column is 0. */
  estimate(x: Float64Array, values: Vector, out: Csc, rough: boolean): void {
    const usual = Math.cbrt(this.noise);
    const moved = ({ variable: j, at, used }: Column) => (usual * Math.abs(x[j] - at)) / used;
    let farthest = 0;
    for (const column of this.columns) {
      const j = column.variable;
      column.step ||= USUAL_STEP * (this.box.variableSizes?.[j] || Math.abs(x[j]) || 1);
      column.side = 0;
      column.shrunk = false;
      farthest = Math.max(farthest, moved(column));
    }
    out.values.fill(0);
    this.rough = [];
    const central = this.groups.filter((group) => {
      const fine = farthest <= HOLD.fine;
      const holds = fine || (rough && group.every((column) => moved(column) <= HOLD.rough));
      if (!holds || !this.oneSided(x, values, out, group)) return true;
      if (!fine) this.rough.push(group);
      return false;
    });
    if (central.length === 0) return;
    const change = this.terms.normInf() / this.measuredTerm;
    const stale = !(change < STALE && change > 1 / STALE);
    this.settle(x, values, out, central, OFF.usual, stale ? this.thirdDifference(x, values) : NaN);
  }

  /** Measures the noise at x, where `out` is the Jacobian, and takes columns again that need it. Tells whether any did. */
  refine(x: Float64Array, values: Vector, out: Csc): boolean {
    const { measuredAt, rough } = this;
    const near = ({ variable: j, step }: Column) => measuredAt && Math.abs(x[j] - measuredAt[j]) < 100 * step;
    this.rough = [];
    this.settle(x, values, out, rough, OFF.usual, NaN);
    const third = this.columns.every(near) ? NaN : this.thirdDifference(x, values);
    const groups = this.unsettled(x, values, out, this.groups, OFF.final, third);
    this.settle(x, values, out, groups, OFF.final, NaN);
    return groups.length + rough.length > 0;
  }

  /** Adds to out[j] what noise may have done to the product of column j and `weights`, which are residuals. */
  addErrors(weights: Vector, out: Vector): void {
    const [start, row, terms, weight] = [this.pattern.start.data, this.pattern.row.data, this.terms.data, weights.data];
    for (const { variable: j, used, slope } of this.columns) {
      let [sum, largest] = [0, 0];
      for (let k = start[j]; k < start[j + 1]; k++) {
        sum += Math.abs(weight[row[k]]) * terms[row[k]];
        largest = Math.max(largest, terms[row[k]]);
      }
      // A column of zeros has been tried at long steps, and earns no allowance.
      if (slope > 0) out.data[j] += 2 * this.noise * (sum / used + largest * slope);
    }
  }

  private settle(x: Float64Array, values: Vector, out: Csc, groups: Column[][], off: number, third: number): void {
    for (let round = 0; groups.length > 0 && round < MOST_ROUNDS; round++) {
      for (const group of groups) this.difference(x, values, out, group);
      groups = this.unsettled(x, values, out, groups, off, third);
    }
    for (const { variable: j, slope } of this.columns)
      if (!Number.isFinite(slope)) out.values.data[this.pattern.start.data[j]] = NaN;
  }

  /** False if the result is not to be trusted. */
  private oneSided(x: Float64Array, values: Vector, out: Csc, group: Column[]): boolean {
    const { near, bends, box } = this;
    const point = x.slice();
    for (const { variable: j, used } of group) {
      point[j] += x[j] + used <= box.upper[j] ? used : -used;
      if (point[j] < box.lower[j]) return false;
    }
    poll();
    this.sample(point, near);
    const [start, row, here, entry] = [this.pattern.start.data, this.pattern.row.data, values.data, out.values.data];
    return group.every(({ variable: j, slope }) => {
      const step = point[j] - x[j];
      let squares = 0;
      for (let k = start[j], end = start[j + 1], inverse = 1 / step; k < end; k++) {
        const derivative = (entry[k] = (near[row[k]] - here[row[k]]) * inverse - bends[k] * step);
        squares += derivative * derivative;
      }
      return Math.sqrt(squares) <= HOLD.slope * slope && slope <= HOLD.slope * Math.sqrt(squares);
    });
  }

  private difference(x: Float64Array, values: Vector, out: Csc, group: Column[]): void {
    const { near, far, bends, box } = this;
    poll();
    const moves = group.map((column) => {
      const j = column.variable;
      const step = (column.used = Math.max(column.step, FINEST * Math.abs(x[j])));
      const inside = (offset: number) => Math.min(box.upper[j], Math.max(box.lower[j], x[j] + offset));
      const [a, b] = offsetsWithin(box, j, x[j], column.side, step);
      return [x[j], inside(a), inside(b)];
    });
    const place = (which: number) => group.forEach(({ variable }, g) => (x[variable] = moves[g][which]));
    place(1);
    this.sample(x, near);
    place(2);
    this.sample(x, far);
    place(0);

    const [start, row, here, entry] = [this.pattern.start.data, this.pattern.row.data, values.data, out.values.data];
    group.forEach((column, g) => {
      const [a, b] = [moves[g][1] - moves[g][0], moves[g][2] - moves[g][0]];
      const [first, end] = [start[column.variable], start[column.variable + 1]];
      // The slope and the bend at 0 of the parabola through the three values.
      const [forNear, forFar, ratio, forBend] = [b / a / (b - a), a / b / (a - b), a / b, 1 / a / (a - b)];
      let [slope, bend, nearSum] = [0, 0, 0];
      for (let k = first; k < end; k++) {
        const u = near[row[k]] - here[row[k]];
        const v = far[row[k]] - here[row[k]];
        const derivative = (entry[k] = forNear * u + forFar * v);
        slope += derivative * derivative;
        const miss = u - ratio * v;
        bends[k] = forBend * miss;
        bend += miss * miss;
        nearSum += u;
      }
      column.slope = Math.sqrt(slope);
      column.bend = Math.sqrt(bend) * Math.abs(2 * forBend);
      column.at = moves[g][0];
      if (Number.isFinite(slope + bend)) return;
      entry.fill(0, first, end);
      if (column.side === 0 && (a === 0 || b === 0 || a === b)) column.slope = column.bend = 0;
      else column.slope = NaN;
      // A step that is too long is the likelier fault, and the edge of the domain the other.
      if (column.shrunk && column.side === 0) column.side = Number.isFinite(nearSum) === a > 0 ? 1 : -1;
    });
  }

  /** Sets the next steps of these columns, and gives those whose last was too far `off`. `third` is news of the noise. */
  private unsettled(
    x: Float64Array,
    values: Vector,
    J: Csc,
    groups: Column[][],
    off: number,
    third: number,
  ): Column[][] {
    const { terms, reach, pattern } = this;
    for (const { variable: j, slope, bend } of this.columns)
      reach.data[j] = slope > 0 ? Math.min(Math.abs(x[j]), slope / bend) : 0;
    const whole = J.raiseToRowMaxima(terms.absolute(values), reach).norm2();
    if (third >= 0) {
      this.noise = Math.max(Number.EPSILON, third / whole || 0);
      this.measuredTerm = terms.normInf();
    }
    const [start, row, term] = [pattern.start.data, pattern.row.data, terms.data];
    const isOff = (column: Column) => {
      const j = column.variable;
      let squares = 0;
      const dense = start[j + 1] - start[j] === pattern.rows;
      if (!dense) for (let k = start[j]; k < start[j + 1]; k++) squares += term[row[k]] ** 2;
      const { used, slope } = column;
      const wanted = this.bestStep(column, x[j], dense ? whole : Math.sqrt(squares));
      const step = Math.max(wanted, 1e-6 * used, FINEST * Math.abs(x[j]));
      const again = Number.isNaN(slope) || step < used / off || (!column.shrunk && step > used * (slope > 0 ? off : 1));
      column.step = step;
      column.shrunk ||= again && step <= used;
      return again;
    };
    return groups.map((group) => group.filter(isOff)).filter((group) => group.length > 0);
  }

  /** `size` is the length of the terms in the column's rows. */
  private bestStep({ variable: j, used, slope, bend, shrunk }: Column, x: number, size: number): number {
    const { lower, upper, variableSizes } = this.box;
    const room = Math.max(upper[j] - x, x - lower[j]) / 2;
    if (Number.isNaN(slope)) return used * (shrunk ? 1e-2 : 1e-4);
    if (slope + bend === 0) {
      // The functions may not depend on the variable at all, so it is not taken far.
      const farthest = 0.1 * Math.max(variableSizes?.[j] || (x === 0 ? 1e4 : 1), Math.abs(x));
      return Math.min(1e4 * used, Math.max(used, farthest), room);
    }
    if (size === 0) return used;
    const error = this.noise * size;
    const most = Math.max(bend, (4 * error) / used / used);
    // Where the slope vanishes, the step is one over which the bend just shows.
    const balanced = Math.max(Math.cbrt((error / most) * (slope / most)), Math.sqrt((100 * error) / most));
    return Math.min((Math.cbrt(this.noise) * size) / slope, balanced, room);
  }

  /** The length of the noise in the values, from four points on a line so short that they show no structure. */
  private thirdDifference(x: Float64Array, values: Vector): number {
    const { near, far, box } = this;
    const point = x.slice();
    let noise = 0;
    for (let share = QUIET.first; share <= QUIET.most; share *= QUIET.growth) {
      const sampleAt = (k: number, out: Float64Array) => {
        for (const { variable: j, step } of this.columns) {
          const [above, below] = [box.upper[j] - x[j], x[j] - box.lower[j]];
          const wanted = Math.max(share * step, FINEST * Math.abs(x[j])) * (1 + ((0.618 * (j + 1)) % 1));
          const spacing = Math.min(wanted, Math.max(above, below) / 4);
          point[j] = x[j] + k * (x[j] + (above >= below ? spacing : -spacing) - x[j]);
        }
        this.sample(point, out);
      };
      sampleAt(1, near);
      sampleAt(2, far);
      for (let i = 0; i < far.length; i++) near[i] -= far[i];
      sampleAt(3, far);
      let [change, third] = [0, 0];
      for (let i = 0, here = values.data; i < far.length; i++) {
        change += (far[i] - here[i]) ** 2;
        third += (far[i] - here[i] + 3 * near[i]) ** 2;
      }
      if (!Number.isFinite(third)) break;
      noise = Math.sqrt(third) / 3;
      if (noise < QUIET.share * Math.sqrt(change)) break;
      // Values that never change steadily tell nothing.
      if (share * QUIET.growth > QUIET.most) noise = 0;
    }
    this.measuredAt = x.slice();
    return noise;
  }
}
