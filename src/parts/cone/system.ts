// The linear system of the cone methods, [M Ãᵀ; Ã 0], for Ã = A·S and M = Sᵀ·G·S + μ·I. With G = Q one solve is a Newton
// step, and with G = 0 it is a projection on the null space of Ã, over μ.
import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { transposeData } from "../../linalg/sparse/csc-data.js";
import { Ldl } from "../../linalg/factor/ldl.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { fillSeeded, Indices, Vector } from "../../linalg/vectors/vector.js";
import { LimitError } from "../../errors.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { poll } from "../../wasm/host.js";

const MOST_LIFT = 1e-12;
/** Added to the diagonal, so that free variables and dependent rows have pivots. Refinement takes it out again. */
const REGULARIZATION = 1e-10;
/** A tiny pivot is kept, as it may point to a certificate. */
const PIVOTING = { pivotThreshold: 1e-6, zeroTolerance: 0 };
const CAREFUL = 0.1;
/** It shrinks beyond this size of x or y, but stays above the rounding in G for free variables. */
const LARGE = 100;
export const ON_FREE = 1e-12;
/** Keeps conjugate gradients from following rounding errors along free variables that have no curvature. */
export const DAMPING = 1e-9;
const MOST_ENTRIES = 1e8;

/** A semidefinite cone. It is eliminated by hand, with G = σ·I, and leaves a dense block on the rows that touch it. */
interface MatrixBlock {
  readonly index: number;
  readonly sigma: number;
  /** Those rows of A, as columns. */
  readonly B: Csc;
  readonly rows: number[];
  readonly weights: Vector;
}

/** The rows of A with entries in some columns, the fullest first. */
function rowsTouching(A: Csc, first: number, end: number): Pick<MatrixBlock, "B" | "rows"> {
  const [start, row, value] = [A.pattern.start.data, A.pattern.row.data, A.values.data];
  const counts = new Map<number, number>();
  const touching = row.subarray(start[first], start[end]);
  for (const i of touching) counts.set(i, (counts.get(i) ?? 0) + 1);
  const rows = [...counts].sort((a, b) => b[1] - a[1]).map(([i]) => i);
  rows.forEach((i, k) => counts.set(i, k));
  const byColumns = {
    rows: rows.length,
    columns: end - first,
    columnStarts: start.slice(first, end + 1).map((k) => k - start[first]),
    rowIndices: touching.map((i) => counts.get(i)!),
    values: value.subarray(start[first], start[end]),
  };
  return { rows, B: Csc.from(transposeData(byColumns)) };
}

/**
 * The matrix that is factorized is not scaled, which keeps it sparse. Its unknowns are the variables outside the
 * semidefinite cones, the multipliers, and two more for each second-order cone.
 */
export class ConeSystem {
  /** What a residual of the rows is worth beside one of M·d, which grows with μ. */
  rowWeight = 1;
  /** The share by which the diagonal of a dense block is raised. More is steadier, and makes refinement slower. */
  lift = 4e-16;
  /** Whether G is Q. */
  private readonly exact: boolean;
  private readonly G: SymmetricCsc;
  private readonly matrices: MatrixBlock[] = [];
  private readonly kept: Indices;
  /** M⁻¹ in the semidefinite cones, where it is diagonal, and zero elsewhere. */
  private readonly weights: Vector;
  private readonly matrix: SymmetricCsc;
  private readonly fixedValues: Vector;
  /** The barrier's diagonal, its p and its q, two regularizations, and the dense blocks. `sources` picks from them for `slots`. */
  private readonly changing: Vector;
  private readonly sources: Indices;
  private readonly slots: Indices;
  private readonly picked: Vector;
  private readonly negatives: number;
  private ldl: Ldl;
  private fixedOrder: boolean;
  private readonly unknowns: Vector;
  private readonly work: Vector;
  private readonly unscaled: Vector;
  /** M less G's part outside the semidefinite cones. */
  private readonly diagonal: Vector;
  private shift = 0;

  /** Without `precondition` G is 0. Unless Q is `convex`, the factorization pivots and counts eigenvalues. */
  constructor(
    private readonly program: ConeProgram,
    private readonly precondition: boolean,
    private readonly convex: boolean,
  ) {
    const { A, cones } = program;
    const { rows: m, columns: n } = A;
    [this.weights, this.diagonal, this.work, this.unscaled] = [n, n, n, n].map((length) => new Vector(length));
    [this.G, this.exact] = this.approximateQ();

    poll();
    const kept: number[] = [];
    const place = new Int32Array(n).fill(-1);
    for (const { type, start, end } of cones.blocks) {
      for (let j = start; j < end && type !== "semidefinite"; j++) place[j] = kept.push(j) - 1;
    }
    this.kept = Indices.from(kept);
    const signs = Array.from({ length: kept.length + m }, (_, k): number => (k < kept.length ? 1 : -1));
    const [down, across, sources, values]: number[][] = [[], [], [], []];
    const position = (i: number, j: number) => (down.push(Math.max(i, j)), across.push(Math.min(i, j)));
    const change = (i: number, j: number, source: number) => (position(i, j), sources.push(source));
    let size = 3 * n + 2;
    for (let k = 0; k < kept.length + m; k++) change(k, k, 3 * n + Number(k >= kept.length));
    kept.forEach((j, k) => change(k, k, j));
    for (const { type, start, end } of cones.blocks) {
      if (type !== "second-order") continue;
      const node = signs.push(-1, 1) - 2;
      for (let j = start; j < end; j++) for (const k of [0, 1]) change(node + k, place[j], (k + 1) * n + j);
    }
    for (const { rows } of this.matrices) {
      if ((size += (rows.length * (rows.length + 1)) / 2) > MOST_ENTRIES + 3 * n)
        throw new LimitError(`the normal equations have over ${MOST_ENTRIES} entries`);
    }
    poll();
    let source = 3 * n + 2;
    for (const { rows } of this.matrices) {
      rows.forEach((j, k) => rows.slice(k).forEach((i) => change(kept.length + i, kept.length + j, source++)));
    }
    for (let k = kept.length + m; k < signs.length; k++) values[position(k, k) - sources.length - 1] = signs[k];
    for (const matrix of [this.G, A]) {
      poll();
      const [start, row, value] = [matrix.pattern.start.data, matrix.pattern.row.data, matrix.values.data];
      for (const j of kept) {
        for (let k = start[j]; k < start[j + 1]; k++) {
          if (matrix !== A && place[row[k]] < 0) continue;
          position(matrix === A ? kept.length + row[k] : place[row[k]], place[j]);
          values.push(value[k]);
        }
      }
    }

    const { pattern, slots } = Pattern.fromPositions(
      signs.length,
      signs.length,
      Indices.from(down),
      Indices.from(across),
    );
    this.matrix = new SymmetricCsc(pattern);
    this.fixedValues = new Vector(pattern.entries).scatterAdd(slots.slice(sources.length), 1, Vector.from(values));
    this.changing = new Vector(size);
    this.sources = Indices.from(sources);
    this.slots = slots.slice(0, sources.length);
    this.picked = new Vector(sources.length);
    this.unknowns = new Vector(signs.length);
    this.negatives = signs.filter((sign) => sign < 0).length;
    this.fixedOrder = convex;
    this.ldl = new Ldl(pattern, convex ? { signs } : PIVOTING);
  }

  /** Q where it is stored and outside the semidefinite cones. In each of those, and for an operator, a multiple of I. */
  private approximateQ(): [G: SymmetricCsc, exact: boolean] {
    const { A, cones } = this.program;
    const n = A.columns;
    const Q = this.precondition ? this.program.Q : undefined;
    const probe = fillSeeded(this.work);
    const error = Q?.multiply(probe, this.unscaled) ?? this.unscaled;
    const size = error.norm2();
    const stored = Q instanceof SymmetricCsc;
    const G = new SymmetricCsc(stored ? Q.pattern : Q ? Pattern.diagonal(n) : Pattern.empty(n, n));
    if (stored) G.values.copy(Q.values);
    else G.values.fill(size / probe.norm2());
    const outside = this.diagonal.fill(1);
    cones.blocks.forEach(({ type, start, end }, index) => {
      if (type !== "semidefinite") return;
      const [image, part] = [error.slice(start, end), probe.slice(start, end)];
      const sigma = image.norm2() / part.norm2();
      image.axpy(-sigma, part);
      outside.slice(start, end).fill(0);
      this.matrices.push({ index, sigma, weights: this.weights.slice(start, end), ...rowsTouching(A, start, end) });
    });
    G.scale(outside, outside).multiplyAdd(-1, probe, error);
    return [G, this.precondition && error.norm2() <= 1e-13 * size];
  }

  /**
   * Factorizes at the cones' point. If M is not positive definite on the null space, μ is raised until it is, as by
   * the multiplier of a trust region. Returns whether M is then Sᵀ·Q·S + μ·I, or undefined if there is no factor.
   */
  factor(mu: number, sizeOfX: number, sizeOfY: number): boolean | undefined {
    this.rowWeight = Math.max(1, mu);
    // Where x or y diverges, the true pivots shrink as one over its square.
    const beside = (size: number) => REGULARIZATION / Math.max(1, Math.min(1e10, (size / LARGE) ** 2));
    this.changing.data.set([beside(sizeOfX), -beside(sizeOfY) / this.rowWeight], 3 * this.work.length);
    let shift = 0;
    while (!this.factorShifted(mu, shift)) {
      shift = shift ? 4 * shift : Math.max(mu, this.shift / 4);
      if (!(shift < 1e30)) return undefined;
    }
    this.shift = shift;
    return this.exact && shift === 0;
  }

  private factorShifted(mu: number, shift: number): boolean {
    const { changing, diagonal, matrix } = this;
    const { cones } = this.program;
    const n = diagonal.length;
    const onFree = this.precondition ? shift + (this.exact && shift === 0 ? 0 : DAMPING) : mu;
    const barrier = changing.slice(0, n).affine(onFree + ON_FREE, cones.free);
    cones.hessian(mu + shift, barrier, changing.slice(n), changing.slice(2 * n));
    diagonal
      .affine(-1, cones.free, 1)
      .scale(mu + shift)
      .axpy(onFree, cones.free);
    let at = 3 * n + 2;
    for (const { index, sigma, B, weights } of this.matrices) {
      const part = diagonal.slice(cones.blocks[index].start, cones.blocks[index].end);
      if (sigma > 0) part.axpy(sigma, (cones.align(index, this.weights), weights));
      const block = changing.slice(at, (at += (B.columns * (B.columns + 1)) / 2));
      cones.schur(index, B, weights.reciprocal(1, part), sigma === 0, this.lift, block);
      block.scale(-1);
    }
    matrix.values.copy(this.fixedValues).scatterAdd(this.slots, 1, this.picked.gather(this.sources, changing));
    if (this.convex) return (this.ldl.factor(matrix), true);
    const { negative, zero } = this.ldl.factor(matrix, this.negatives);
    return negative <= this.negatives && zero < matrix.rows;
  }

  /** Makes later factorizations choose their pivots with more care, after an inaccurate solve. False if they cannot. */
  pivot(): boolean {
    if (this.fixedOrder) this.ldl = new Ldl(this.matrix.pattern, PIVOTING);
    else if (this.ldl.pivotThreshold < CAREFUL) this.ldl.pivotThreshold = CAREFUL;
    else return false;
    this.fixedOrder = false;
    return true;
  }

  /** Raises the diagonals of dense blocks further, if there are any and they can bear it. */
  steady(): boolean {
    return this.matrices.length > 0 && (this.lift *= 8) < MOST_LIFT;
  }

  /** out += a times the matrix, without its regularization, times v. Both hold d and then y. */
  multiplyAdd(a: number, v: Vector, out: Vector): Vector {
    const { work, unscaled, G } = this;
    const { A, cones } = this.program;
    const [d, y] = this.split(v);
    const [top, bottom] = this.split(out);
    A.multiplyAdd(a, cones.scale(unscaled.copy(d)), bottom);
    cones.scale(G.multiplyAdd(1, unscaled, A.transposeMultiply(y, work)), true);
    top.axpy(a, work).addProduct(a, this.diagonal, d);
    return out;
  }

  /** One solve with the factors, into another vector. */
  solve(right: Vector, out: Vector): void {
    const { unknowns, kept, weights, work } = this;
    const { A, cones } = this.program;
    const [dual, primal] = this.split(right);
    const [d, y] = this.split(out);
    const eliminated = this.matrices.length > 0;
    const top = unknowns.fill(0).slice(0, kept.length);
    const bottom = unknowns.slice(kept.length, kept.length + y.length).copy(primal);
    top.gather(kept, cones.scaleVectors(work.copy(dual), true));
    if (eliminated) A.multiplyAdd(-1, cones.scaleMatrices(work.product(weights, dual)), bottom);
    this.ldl.solve(unknowns, unknowns);
    y.copy(bottom);
    if (eliminated) d.combine(1, dual, -1, cones.scaleMatrices(A.transposeMultiply(y, work), true)).product(d, weights);
    cones.scaleVectors(d.scatter(kept, top), true);
  }

  private split(v: Vector): [d: Vector, y: Vector] {
    const { rows: m, columns: n } = this.program.A;
    return [v.slice(0, n), v.slice(n, n + m)];
  }
}
