// The projection of Algorithm 5.1, preconditioned: solves with [M Ãᵀ; Ã 0], for Ã = A·S and M = Sᵀ·G·S + μ·I.
// G = 0 gives the paper's projection (5.9) over μ. With G = Q one solve is the Newton step.
import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { transposeData } from "../../linalg/sparse/csc-data.js";
import { Ldl } from "../../linalg/factor/ldl.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { fillSeeded, Indices, Vector } from "../../linalg/vectors/vector.js";
import { LimitError } from "../../errors.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { poll } from "../../wasm/host.js";

/** Added to the diagonal, so that free variables and dependent rows have pivots. Refinement takes it out again. */
const REGULARIZATION = 1e-10;
/** A relative residual above this calls for pivoting. A tiny pivot is kept, as it may point to a certificate. */
const FAILURE = 0.1;
const PIVOTING = { pivotThreshold: 1e-6, zeroTolerance: 0 };
const LARGE = 100;
/** Keeps conjugate gradients from following rounding errors along free variables that have no curvature. */
export const DAMPING = 1e-9;
const MOST_REFINEMENTS = 8;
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

/** A step in the scaled space and the change in multipliers, or the two parts of a right-hand side. */
export interface Step {
  readonly d: Vector;
  readonly y: Vector;
}

export const newStep = ({ A }: ConeProgram): Step => ({ d: new Vector(A.columns), y: new Vector(A.rows) });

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
export class Projector {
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
  /** Whether the pivots are taken in a fixed order, and whether a solve has failed to get accurate. */
  private fixedOrder: boolean;
  failed = false;
  private readonly unknowns: Vector;
  private readonly work: Vector;
  private readonly residual: Step;
  private readonly correction: Step;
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
    this.residual = newStep(program);
    this.correction = newStep(program);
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
   * the multiplier of a trust region. Returns whether M is then Q̃, or undefined if there is no factor.
   */
  factor(mu: number, y: Vector): boolean | undefined {
    const { x } = this.program.cones;
    // Where x or y diverges, the true pivots shrink as one over its square.
    const [primal, dual] = [x, y].map((v) => REGULARIZATION / Math.max(1, Math.min(1e10, (v.normInf() / LARGE) ** 2)));
    this.changing.data.set([primal, -dual], 3 * x.length);
    if (this.improvable) {
      this.ldl = new Ldl(this.matrix.pattern, PIVOTING);
      this.fixedOrder = false;
    }
    this.failed = false;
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
    const barrier = changing.slice(0, n).affine(onFree, cones.free);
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
      cones.schur(index, B, weights.reciprocal(1, part), sigma === 0, block);
      block.scale(-1);
    }
    matrix.values.copy(this.fixedValues).scatterAdd(this.slots, 1, this.picked.gather(this.sources, changing));
    if (this.convex) return (this.ldl.factor(matrix), true);
    const { negative, zero } = this.ldl.factor(matrix, this.negatives);
    return negative <= this.negatives && zero < matrix.rows;
  }

  /** Whether another `factor` at the same point would be more accurate. */
  get improvable(): boolean {
    return this.failed && this.fixedOrder;
  }

  /** Solves M·d + Ãᵀ·y = right.d and Ã·d = right.y, refining until the residual is at most `accuracy` of them. */
  solve(right: Step, out: Step, accuracy: number): void {
    const { residual, correction } = this;
    const size = Math.max(right.d.normInf(), right.y.normInf());
    this.substitute(right, out);
    let error = this.measure(right, out);
    for (let k = 0; k < MOST_REFINEMENTS && error > accuracy * size; k++) {
      this.substitute(residual, correction);
      correction.d.axpy(1, out.d);
      correction.y.axpy(1, out.y);
      const before = error;
      const after = this.measure(right, correction);
      if (!(after < before)) break;
      error = after;
      out.d.copy(correction.d);
      out.y.copy(correction.y);
      if (error > 0.5 * before) break;
    }
    this.failed ||= !(error <= FAILURE * size);
  }

  private measure(right: Step, { d, y }: Step): number {
    const { residual, unscaled, G } = this;
    const { A, cones } = this.program;
    A.multiplyAdd(-1, cones.scale(unscaled.copy(d)), residual.y.copy(right.y));
    G.multiplyAdd(1, unscaled, A.transposeMultiply(y, residual.d));
    cones.scale(residual.d, true).addProduct(1, this.diagonal, d).combine(1, right.d, -1, residual.d);
    return Math.max(residual.d.normInf(), residual.y.normInf());
  }

  private substitute(right: Step, { d, y }: Step): void {
    const { unknowns, kept, weights, work } = this;
    const { A, cones } = this.program;
    const eliminated = this.matrices.length > 0;
    const top = unknowns.fill(0).slice(0, kept.length);
    const bottom = unknowns.slice(kept.length, kept.length + y.length).copy(right.y);
    top.gather(kept, cones.scaleVectors(work.copy(right.d), true));
    if (eliminated) A.multiplyAdd(-1, cones.scaleMatrices(work.product(weights, right.d)), bottom);
    this.ldl.solve(unknowns, unknowns);
    y.copy(bottom);
    if (eliminated)
      d.combine(1, right.d, -1, cones.scaleMatrices(A.transposeMultiply(y, work), true)).product(d, weights);
    cones.scaleVectors(d.scatter(kept, top), true);
  }
}
