// The step of a central difference, from the function itself: its noise, and then the step at which its third
// derivative does as much harm as that. Moré and Wild, Estimating computational noise, SIAM J. Sci. Comput. 33 (2011).
import type { ProblemBase } from "../problem.js";
import type { Block } from "./read.js";

export type Box = Pick<ProblemBase, "lower" | "upper" | "variableSizes">;

/** A variable, with the entries of the derivative that a step in it gives. */
export interface Column {
  readonly variable: number;
  readonly entries: readonly number[];
  /** 0 until it has been fitted. */
  step: number;
  fittedAt: number;
  firstStep: number;
}

/** Functions to be sampled, and where a fit leaves what it finds. */
export interface Sampler {
  readonly block: Pick<Block, "count" | "row">;
  readonly box: Box;
  readonly noise: Float64Array;
  readonly errors: Float64Array;
  readonly curvatures: Float64Array;
  sample(x: Float64Array, out: Float64Array): void;
}

/** The step for a variable of size 1 in a function that is exact to rounding. */
const USUAL_STEP = /* @__PURE__ */ Math.cbrt(Number.EPSILON);
/** The least step, as a share of x. */
const FINEST = 1e-13;
const NOISE_SAMPLES = 7;
const MOST_TRIALS = 8;
/** In units of the noise: third differences that can be measured and extrapolated from, and the one to aim at. */
const ROUGHNESS = { least: 30, most: 1e6, aim: 3 };
/** A change of this many times the noise leaves enough digits. */
const AMPLE = 1e10;

/** The step that x + step really takes. */
const exact = (x: number, step: number) => x + step - x;

/**
 * Finds each function's noise from third differences along a line, at the shortest spacing that changes any value.
 * Structure vanishes at such a spacing, and noise does not. `least` is a known relative error.
 */
export function measureNoise(
  sampler: Sampler,
  columns: readonly Column[],
  x: Float64Array,
  values: Float64Array,
  least: number,
): void {
  const { noise, box } = sampler;
  const table = Array.from({ length: NOISE_SAMPLES + 1 }, () => values.slice());
  const point = x.slice();
  const sampleAt = (k: number, share: number) => {
    for (const { variable: j, step } of columns) {
      const [above, below] = [box.upper[j] - x[j], x[j] - box.lower[j]];
      const wanted = share * (1 + ((0.618 * (j + 1)) % 1)) * Math.max(Math.abs(x[j]), x[j] ? step : 1e-6 * step);
      const spacing = Math.min(wanted, Math.max(above, below) / (2 * NOISE_SAMPLES));
      point[j] = x[j] + k * exact(x[j], above >= below ? spacing : -spacing);
    }
    sampler.sample(point, table[k]);
  };
  let share = FINEST;
  for (sampleAt(1, share); share < 1e-4 && table[1].every((value, i) => value === values[i]);)
    sampleAt(1, (share *= 40));
  for (let k = 2; k <= NOISE_SAMPLES; k++) sampleAt(k, share);
  for (let i = 0; i < noise.length; i++) {
    noise[i] = least * Math.abs(values[i]);
    for (let k = 3; k <= NOISE_SAMPLES; k++) {
      const third = Math.abs(table[k][i] - table[k - 3][i] - 3 * (table[k - 1][i] - table[k - 2][i])) / 3;
      if (third > noise[i] && third < Infinity) noise[i] = third;
    }
  }
}

/** The search of one column: five points `spacing` apart, of which x is number `centre`. */
class Search {
  done = false;
  spacing = 0;
  centre = 2;
  private next: number;
  private shrunk = false;
  /** The sides on which the functions have been finite. */
  private sides = { below: true, above: true };

  constructor(
    readonly column: Column,
    private readonly sampler: Sampler,
    readonly origin: number,
  ) {
    this.next = 4 * column.step;
  }

  /** Places the next five points within the bounds. */
  place(): void {
    const { origin, sides } = this;
    const { lower, upper } = this.sampler.box;
    const above = sides.above ? upper[this.column.variable] - origin : 0;
    const below = sides.below ? origin - lower[this.column.variable] : 0;
    const wanted = Math.max(this.next, FINEST * Math.abs(origin));
    const [central, oneSided] = [Math.min(above, below) / 2.01, Math.min(wanted, Math.max(above, below) / 4.01)];
    this.centre = central >= oneSided ? 2 : above >= below ? 0 : 4;
    this.spacing = exact(origin, oneSided);
    this.done ||= this.spacing === 0;
  }

  /** Takes in the values at the five points, and settles the step or picks the next spacing. */
  judge(at: (point: number, row: number) => number, least: number): void {
    const { column, spacing, sampler } = this;
    let [roughness, signal] = [0, 0];
    const measured = column.entries.map((k) => {
      const i = sampler.block.row[k];
      const [a, b, c, d, e] = [at(0, i), at(1, i), at(2, i), at(3, i), at(4, i)];
      const noise = Math.max(sampler.noise[i], least * Math.max(Math.abs(b), Math.abs(d)), 1e-300);
      const [second, third] = [b - c + (d - c), Math.abs(e - a - 2 * (d - b)) / 2];
      roughness = Math.max(roughness, third / noise, Math.abs(a - c + (e - c) - 4 * second) / (4 * noise));
      signal = Math.max(signal, (Math.abs(d - b) + Math.abs(second)) / noise);
      if (this.centre === 2 && Number.isFinite(a + b) !== Number.isFinite(d + e) && this.shrunk)
        this.sides = { below: Number.isFinite(a + b), above: Number.isFinite(d + e) };
      return { second: Math.abs(second) > 30 * noise ? second : 0, third, noise };
    });
    const finest = FINEST * Math.abs(this.origin);
    // Noise that is a share of the values grows with them, so no step lifts a change far above it.
    const ample = Math.min(AMPLE, 0.1 / least);
    const cramped = spacing < 0.9 * this.next;
    if (!(roughness <= ROUGHNESS.most)) {
      this.next = spacing * (roughness < Infinity ? Math.max(1e-6, Math.cbrt(1e3 / roughness)) : 1e-4);
      this.shrunk = true;
      this.done = spacing <= 2 * finest;
    } else if (signal === 0) {
      // The functions may not depend on the variable at all, so it is not taken far.
      const size = sampler.box.variableSizes?.[column.variable] || 1;
      this.next = Math.max(1e3 * spacing, USUAL_STEP * size);
      this.done = this.shrunk || cramped || this.next > 0.1 * Math.max(size, Math.abs(this.origin));
      if (this.done) return column.entries.forEach((k) => (sampler.errors[k] = sampler.curvatures[k] = 0));
      return;
    } else {
      this.next = spacing * Math.min(30, Math.max(8, ample / signal));
      if (signal < 1e-7 * ample) this.next *= 30;
      this.done = this.shrunk || cramped || roughness > ROUGHNESS.least || signal > ample;
    }
    if (!(roughness < Infinity)) return;
    const spare = Math.min(1, Math.max(1 / 8, Math.sqrt(ample / signal)));
    const share = roughness > ROUGHNESS.least ? Math.cbrt(ROUGHNESS.aim / roughness) : spare;
    const step = (column.step = Math.max(finest, share * spacing));
    measured.forEach(({ second, third, noise }, e) => {
      // A difference that has not become smooth, as across a kink, earns no allowance.
      const error = ((roughness > ROUGHNESS.most ? 0 : third * (step / spacing) ** 3) / 3 + 2 * noise) / step;
      sampler.errors[column.entries[e]] = this.centre === 2 ? error : 3 * error;
      sampler.curvatures[column.entries[e]] = second / spacing ** 2;
    });
  }
}

/** Fits the steps of columns that share no function, starting from those that they have. Restores x. */
export function fitSteps(
  sampler: Sampler,
  group: readonly Column[],
  x: Float64Array,
  values: Float64Array,
  least: number,
): void {
  const samples = Array.from({ length: 4 }, () => new Float64Array(values.length));
  let searches = group.map((column) => new Search(column, sampler, x[column.variable]));
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    for (const search of searches) search.place();
    searches = searches.filter(({ done }) => !done);
    if (searches.length === 0) return;
    samples.forEach((out, k) => {
      for (const { column, origin, spacing, centre } of searches) {
        x[column.variable] = origin + (k - centre + Number(k >= centre)) * spacing;
      }
      sampler.sample(x, out);
    });
    for (const search of searches) {
      const { column, origin, centre } = search;
      x[column.variable] = origin;
      search.judge((point, i) => (point === centre ? values : samples[point - Number(point > centre)])[i], least);
    }
  }
}
