// Finite differences that never leave the bounds: of second order, or on request of first.
import { poll } from "../../wasm/host.js";
import type { ForwardDifferences } from "../nlp.js";
import type { ProblemBase } from "../problem.js";
import type { Block } from "./read.js";

type Differenced = Pick<Block, "count" | "row" | "column" | "values">;

/** Variables that can move together, as no function depends on two of them, with the entries that each one gives. */
type Group = { variable: number; entries: number[] }[];

const LARGE_VALUE = 1e6;
const LONGEST_STEP = 0.01;

/** Curtis, Powell and Reid (1974): each column joins the first group with which it shares no row. */
function groupColumns({ count, row, column }: Differenced): Group[] {
  const columns = new Map<number, Map<number, number>>();
  column.forEach((j, k) => {
    const entries = columns.get(j) ?? new Map<number, number>();
    // Of entries that share a position, the first gets the whole derivative.
    columns.set(j, entries.has(row[k]) ? entries : entries.set(row[k], k));
  });
  const groups: Group[] = [];
  const groupsOfRow = Array.from({ length: count }, () => new Set<number>());
  for (const [variable, entries] of columns) {
    const taken = [...entries.keys()].map((i) => groupsOfRow[i]);
    let g = taken.some(({ size }) => size === groups.length) ? groups.length : 0;
    while (g < groups.length && taken.some((set) => set.has(g))) g++;
    (groups[g] ??= []).push({ variable, entries: [...entries.values()] });
    for (const set of taken) set.add(g);
  }
  return groups;
}

export class Differences {
  private readonly groups: Group[];
  private readonly near: Float64Array;
  private readonly far: Float64Array;
  /** Counts the calls of the block. */
  calls = 0;

  constructor(
    private readonly block: Differenced,
    private readonly bounds: Pick<ProblemBase, "lower" | "upper">,
  ) {
    this.groups = groupColumns(block);
    this.near = new Float64Array(block.count);
    this.far = new Float64Array(block.count);
  }

  /**
   * out ← the block's derivative at x, where it has the given values. `noise` is their relative error. A fixed
   * variable gets 0. Where a function is not finite on one side of x, the other side alone is used. Restores x.
   */
  estimate(
    x: Float64Array,
    values: Float64Array,
    noise: number,
    out: Float64Array,
    forward?: ForwardDifferences,
  ): void {
    const step = Math.cbrt(noise);
    for (const group of this.groups) {
      poll();
      if (forward && this.estimateForward(group, forward, x, values, out)) continue;
      for (let length = step, more = true; more; length *= 10) {
        for (const side of [0, 1, -1]) if (this.estimateGroup(group, side, length, x, values, out)) break;
        more = length < LONGEST_STEP && this.drowned(values);
      }
    }
  }

  /** Whether a lone function is so large that rounding has swallowed the differences just taken. */
  private drowned(values: Float64Array): boolean {
    const change = Math.abs(this.near[0] - values[0]) + Math.abs(this.far[0] - values[0]);
    const size = Math.abs(values[0]);
    return values.length === 1 && size > LARGE_VALUE && change < 100 * Number.EPSILON * size;
  }

  /** One call, a step ahead or, where the upper bound leaves less room, behind. False if a slope is not finite. */
  private estimateForward(
    group: Group,
    { step, floor }: ForwardDifferences,
    x: Float64Array,
    values: Float64Array,
    out: Float64Array,
  ): boolean {
    const { near, block, bounds } = this;
    const origins = group.map(({ variable: j }) => {
      const origin = x[j];
      const h = step * Math.max(floor, Math.abs(origin));
      const ahead = Math.min(bounds.upper[j], origin + h);
      const behind = Math.max(bounds.lower[j], origin - h);
      x[j] = ahead === origin + h || ahead - origin >= origin - behind ? ahead : behind;
      return origin;
    });
    block.values(x, near);
    this.calls++;
    let finite = true;
    group.forEach(({ variable: j, entries }, g) => {
      const h = x[j] - origins[g];
      x[j] = origins[g];
      for (const k of entries) {
        out[k] = h === 0 ? 0 : (near[block.row[k]] - values[block.row[k]]) / h;
        finite &&= Number.isFinite(out[k]);
      }
    });
    return finite;
  }

  /** Two offsets from x[j] within the bounds: on both sides if there is room, and otherwise on one. */
  private offsets(j: number, x: number, side: number, step: number): [number, number] {
    const h = step * Math.max(1, Math.abs(x));
    const above = side < 0 ? 0 : this.bounds.upper[j] - x;
    const below = side > 0 ? 0 : x - this.bounds.lower[j];
    const central = Math.min(h, above, below);
    const oneSided = Math.min(h, Math.max(above, below) / 2);
    if (central >= oneSided / 2) return [central, -central];
    return above >= below ? [oneSided, 2 * oneSided] : [-oneSided, -2 * oneSided];
  }

  private estimateGroup(
    group: Group,
    side: number,
    step: number,
    x: Float64Array,
    values: Float64Array,
    out: Float64Array,
  ): boolean {
    const { near, far, block, bounds } = this;
    const moves = group.map(({ variable: j }) => {
      const inside = (offset: number) => Math.min(bounds.upper[j], Math.max(bounds.lower[j], x[j] + offset));
      return [x[j], ...this.offsets(j, x[j], side, step).map(inside)];
    });
    const place = (which: number) => group.forEach(({ variable }, g) => (x[variable] = moves[g][which]));
    place(1);
    block.values(x, near);
    place(2);
    block.values(x, far);
    place(0);
    this.calls += 2;

    let finite = true;
    group.forEach(({ entries }, g) => {
      const [a, b] = [moves[g][1] - moves[g][0], moves[g][2] - moves[g][0]];
      const stuck = a === 0 || b === 0 || a === b;
      for (const k of entries) {
        const i = block.row[k];
        // The slope at 0 of the parabola through the three values.
        const slope = (((near[i] - values[i]) * b) / a - ((far[i] - values[i]) * a) / b) / (b - a);
        out[k] = stuck && side === 0 ? 0 : slope;
        finite &&= Number.isFinite(out[k]);
      }
    });
    return finite;
  }
}
