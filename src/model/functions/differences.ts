// Finite differences that never leave the bounds: of second order, or on request of first.
import { poll } from "../../wasm/host.js";
import type { ForwardDifferences } from "../nlp.js";
import { fitSteps, measureNoise, type Box, type Column, type Sampler } from "./step-fit.js";
import type { Block } from "./read.js";

type Differenced = Pick<Block, "count" | "row" | "column" | "values">;

/** Variables that can move together, as no function depends on two of them. */
type Group = Column[];

/** A fit serves within this many of its steps. */
const REACH = 100;

/** Curtis, Powell and Reid (1974): each column joins the first group with which it shares no row. */
export function groupColumns({ count, row, column }: Omit<Differenced, "values">): Group[] {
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
    (groups[g] ??= []).push({ variable, entries: [...entries.values()], step: 0, fittedAt: 0, firstStep: 0 });
    for (const set of taken) set.add(g);
  }
  return groups;
}

/**
 * The fitted step. It grows as x leaves the point of the fit, but not beyond what suits x's own size or suited the
 * start. Before any fit, it is one for a variable of size 1.
 */
function stepAt({ step, fittedAt, firstStep }: Column, x: number, noise: number): number {
  if (step === 0) return Math.cbrt(noise) * Math.max(1, Math.abs(x));
  const usual = Math.min(0.1, Math.cbrt(noise));
  const most = Math.max(
    firstStep,
    usual * Math.abs(x),
    step * Math.min(1, fittedAt === 0 ? 1 : 2 * Math.abs(x / fittedAt)),
  );
  return Math.min(most, Math.max(step, usual * Math.abs(x - fittedAt)));
}

/** Two offsets from x[j] within the bounds: on both sides if there is room, and otherwise on one. */
export function offsetsWithin(box: Box, j: number, x: number, side: number, h: number): [number, number] {
  const above = side < 0 ? 0 : box.upper[j] - x;
  const below = side > 0 ? 0 : x - box.lower[j];
  const central = Math.min(h, above, below);
  const oneSided = Math.min(h, Math.max(above, below) / 2);
  if (central >= oneSided / 2) return [central, -central];
  return above >= below ? [oneSided, 2 * oneSided] : [-oneSided, -2 * oneSided];
}

export class Differences implements Sampler {
  /** From the last fit: the noise of each function, and each entry's error and second derivative. */
  readonly noise: Float64Array;
  readonly errors: Float64Array;
  readonly curvatures: Float64Array;
  /** Counts the calls of the block. */
  calls = 0;
  private readonly groups: Group[];
  private readonly near: Float64Array;
  private readonly far: Float64Array;

  constructor(
    readonly block: Differenced,
    readonly box: Box,
  ) {
    this.groups = groupColumns(block);
    this.noise = new Float64Array(block.count);
    this.errors = new Float64Array(block.row.length);
    this.curvatures = new Float64Array(block.row.length);
    this.near = new Float64Array(block.count);
    this.far = new Float64Array(block.count);
  }

  sample(x: Float64Array, out: Float64Array): void {
    this.block.values(x, out);
    this.calls++;
  }

  /** Whether the last fit was made near x. */
  fits(x: Float64Array): boolean {
    const near = ({ variable: j, step, fittedAt }: Column) =>
      Math.abs(x[j] - fittedAt) < Math.min(REACH * step, Math.max(step, 0.1 * Math.abs(x[j])));
    return this.groups.every((group) => group.every(near));
  }

  /** Fits the steps to the block near x, where it has the given values with a relative error of at least `noise`. */
  fit(x: Float64Array, values: Float64Array, noise: number): void {
    if (!values.every(Number.isFinite)) return;
    const columns = this.groups.flat();
    for (const column of columns) {
      const at = x[column.variable];
      const size = this.box.variableSizes?.[column.variable] || Math.abs(at) || 1;
      column.step = column.step > 0 ? stepAt(column, at, noise) : Math.cbrt(noise) * size;
      column.fittedAt = at;
    }
    measureNoise(this, columns, x, values, noise);
    for (const group of this.groups) {
      poll();
      fitSteps(this, group, x, values, noise);
    }
    for (const column of columns) column.firstStep ||= column.step;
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
    for (const group of this.groups) {
      poll();
      if (forward && this.estimateForward(group, forward, x, values, out)) continue;
      for (const side of [0, 1, -1]) if (this.estimateGroup(group, side, noise, x, values, out)) break;
    }
  }

  /** One call, a step ahead or, where the upper bound leaves less room, behind. False if a slope is not finite. */
  private estimateForward(
    group: Group,
    { step, floor, frame }: ForwardDifferences,
    x: Float64Array,
    values: Float64Array,
    out: Float64Array,
  ): boolean {
    const { near, block, box } = this;
    const origins = group.map(({ variable: j }) => {
      const origin = x[j];
      const size = Math.max(floor * (frame?.unit.data[j] ?? 1), Math.abs(origin - (frame?.origin.data[j] ?? 0)));
      const h = Math.max(step * size, 4 * Number.EPSILON * Math.abs(origin));
      const ahead = Math.min(box.upper[j], origin + h);
      const behind = Math.max(box.lower[j], origin - h);
      x[j] = ahead === origin + h || ahead - origin >= origin - behind ? ahead : behind;
      return origin;
    });
    this.sample(x, near);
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

  private estimateGroup(
    group: Group,
    side: number,
    noise: number,
    x: Float64Array,
    values: Float64Array,
    out: Float64Array,
  ): boolean {
    const { near, far, block, box } = this;
    const moves = group.map((column) => {
      const j = column.variable;
      const inside = (offset: number) => Math.min(box.upper[j], Math.max(box.lower[j], x[j] + offset));
      return [x[j], ...offsetsWithin(box, j, x[j], side, stepAt(column, x[j], noise)).map(inside)];
    });
    const place = (which: number) => group.forEach(({ variable }, g) => (x[variable] = moves[g][which]));
    place(1);
    this.sample(x, near);
    place(2);
    this.sample(x, far);
    place(0);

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
