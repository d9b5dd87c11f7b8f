// Seeded second-order cone programs: minimize ½xᵀPx + qᵀx with affine rows in cones, the form that Clarabel takes.
import type { Cone, ConeQpInput } from "../../src/index.js";
import { compressTriplets } from "../../src/linalg/sparse/csc-data.js";
import type { CscData } from "../../src/linalg/sparse/csc.js";
import { range } from "../../test/support/plain-vector.js";
import { seededRandom } from "../../test/support/random.js";

/** A constant, and pairs of a variable and its coefficient. */
type Affine = [constant: number, ...terms: [number, number][]];

export class Program {
  readonly q: number[] = [];
  readonly diagonal: number[] = [];
  readonly zero: Affine[] = [];
  /** The cones of the variables, in order. */
  readonly cones: Exclude<Cone, { type: "semidefinite" }>[] = [];

  /** Adds variables in a cone, and returns the index of the first. */
  add(type: "free" | "nonnegative" | "second-order", size: number, cost: (k: number) => number = () => 0): number {
    this.cones.push({ type, size });
    for (let k = 0; k < size; k++) this.q.push(cost(k));
    return this.q.length - size;
  }

  private matrix(rows: Affine[]): CscData {
    const entries = rows.flatMap(([, ...terms], i) => terms.map(([j, value]) => [i, j, value]));
    const [rowIndices, columnIndices, values] = [0, 1, 2].map((k) => entries.map((entry) => entry[k]));
    return compressTriplets({ rows: rows.length, columns: this.q.length, rowIndices, columnIndices, values });
  }

  private get P(): CscData {
    return this.matrix(this.q.map((_, j): Affine => (this.diagonal[j] ? [0, [j, this.diagonal[j]]] : [0])));
  }

  forKarush(): ConeQpInput {
    return { P: this.P, q: this.q, A: this.matrix(this.zero), b: this.zero.map(([b]) => -b), cones: this.cones };
  }

  /** Ax + s = b with s in the zero, the nonnegative and the second-order cones, in that order. */
  forClarabel() {
    const members: Record<string, Affine[]> = { free: [], nonnegative: [], "second-order": [] };
    let j = 0;
    for (const { type, size } of this.cones) for (let k = 0; k < size; k++) members[type].push([0, [j++, -1]]);
    const rows = [...this.zero, ...members.nonnegative, ...members["second-order"]];
    const soc = this.cones.filter(({ type }) => type === "second-order").map(({ size }) => size);
    const cones = { zero: this.zero.length, nonneg: members.nonnegative.length, soc, exp: 0, power: [] };
    return {
      P: this.P,
      q: Float64Array.from(this.q),
      A: this.matrix(rows),
      b: Float64Array.from(rows, ([b]) => -b),
      cones,
    };
  }
}

/** Cones of one size, or of mixed sizes, under rows with a planted interior pair. `band` limits a row's reach. */
function planted(n: number, size: number, band: number, curved: boolean): Program {
  const [program, random] = [new Program(), seededRandom(n + size)];
  const signed = () => 2 * random() - 1;
  const inside = (count: number) => {
    const tail = range(count - 1).map(signed);
    return [Math.hypot(...tail) + 0.1 + random(), ...tail];
  };
  const x: number[] = [];
  while (x.length < n) {
    const count = size || 2 + Math.floor(30 * random() ** 2);
    const dual = inside(count);
    program.add("second-order", count, (k) => dual[k]);
    x.push(...inside(count));
  }
  const m = Math.floor(0.3 * n);
  for (let i = 0; i < m; i++) {
    const column = () => Math.floor((i * n) / m + Math.min(band, n) * random()) % x.length;
    const terms = range(6).map((): [number, number] => [column(), signed()]);
    const y = signed();
    for (const [j, value] of terms) program.q[j] += y * value;
    program.zero.push([-terms.reduce((sum, [j, value]) => sum + value * x[j], 0), ...terms]);
  }
  if (curved) x.forEach((_, j) => (program.diagonal[j] = random()));
  return program;
}

/** The best return for a limit on the risk of a factor model. */
function portfolio(n: number): Program {
  const [program, random] = [new Program(), seededRandom(n)];
  const factors = Math.ceil(n / 200) + 4;
  const assets = Math.floor((n - factors) / 2);
  const x = program.add("nonnegative", assets, () => -random());
  const risk = program.add("second-order", 1 + factors + assets);
  program.zero.push([-1, ...range(assets).map((j): [number, number] => [x + j, 1])], [-0.15, [risk, 1]]);
  for (let k = 0; k < factors; k++) {
    const exposed = range(assets).filter(() => random() < 0.3);
    program.zero.push([0, [risk + 1 + k, -1], ...exposed.map((j): [number, number] => [x + j, random() - 0.4])]);
  }
  for (let j = 0; j < assets; j++) program.zero.push([0, [risk + 1 + factors + j, -1], [x + j, 0.2 + random()]]);
  return program;
}

/** Total-variation denoising of a square image. */
function denoising(n: number): Program {
  const [program, random] = [new Program(), seededRandom(n)];
  const side = Math.ceil(Math.sqrt(n / 4) + 0.5);
  const pixel = (k: number) => Number((k % side) + k / side / 2 > 0.7 * side) + 0.5 * random();
  program.add("free", side * side, (k) => ((program.diagonal[k] = 1), -pixel(k)));
  for (let k = 0; k < side * (side - 1); k++) {
    if (k % side === side - 1) continue;
    const cone = program.add("second-order", 3, (entry) => (entry ? 0 : 0.2));
    program.zero.push([0, [cone + 1, -1], [k + 1, 1], [k, -1]], [0, [cone + 2, -1], [k + side, 1], [k, -1]]);
  }
  return program;
}

/** The square-root lasso: ‖Ax − b‖₂ + λ‖x‖₁. */
function lasso(n: number): Program {
  const [program, random] = [new Program(), seededRandom(n)];
  const features = Math.floor(n / 10);
  const samples = n - 2 * features - 1;
  program.add("nonnegative", 2 * features, () => 0.1);
  const cone = program.add("second-order", 1 + samples, (k) => Number(k === 0));
  for (let i = 0; i < samples; i++) {
    const terms = range(4).map((): [number, number] => [
      Math.floor((i * features) / samples + 100 * random()) % features,
      2 * random() - 1,
    ]);
    const signal = terms.reduce((sum, [j, value]) => sum + (j % 5 ? 0 : 3 * value), 0);
    const negated = terms.map(([j, value]): [number, number] => [features + j, -value]);
    program.zero.push([0.5 - random() - signal, [cone + 1 + i, -1], ...terms, ...negated]);
  }
  return program;
}

/** A landing with the least fuel and bounded thrust. */
function landing(n: number): Program {
  const program = new Program();
  const steps = Math.floor(n / 11);
  const h = 20 / steps;
  const first = [40, -20, 100, -5, 8, -10];
  let before = -1;
  for (let k = 0; k < steps; k++) {
    const state = program.add("free", 6);
    const thrust = program.add("second-order", 4, (entry) => (entry ? 0 : h));
    program.zero.push([-6, [thrust, 1], [program.add("nonnegative", 1), 1]]);
    for (let i = 0; i < 6; i++) {
      const rate: [number, number] = i < 3 ? [state + 3 + i, h] : [thrust + i - 2, h];
      const row: Affine = [(k ? 0 : first[i]) - (i === 5 ? 3.7 * h : 0), [state + i, -1], rate];
      program.zero.push(k ? [...row, [before + i, 1]] : row);
    }
    before = state;
  }
  for (let i = 0; i < 6; i++) program.zero.push([0, [before + i, 1]]);
  return program;
}

export const FAMILIES: Record<string, (n: number) => Program> = {
  "small-cones": (n) => planted(n, 3, 40, false),
  "mixed-cones": (n) => planted(n, 0, 600, false),
  quadratic: (n) => planted(n, 10, 100, true),
  portfolio,
  denoising,
  lasso,
  landing,
};
