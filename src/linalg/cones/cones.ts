import { kernels } from "../../wasm/kernels.js";
import { CONE_TYPES, entriesOf, type Cone } from "./cone-data.js";
import type { Csc } from "../sparse/csc.js";
import { Indices, Vector } from "../vectors/vector.js";

/** The words of a `Cone` in assembly/cones/product.ts. */
const ROW = 7;

/** A cone in its place. `order` is the size of any but a semidefinite cone. */
export interface Block {
  readonly type: Cone["type"];
  readonly start: number;
  end: number;
  order: number;
}

/** Leaves out empty cones, makes those of one entry nonnegative, and joins neighbours that need no border. */
function blocksOf(cones: readonly Cone[]): Block[] {
  const blocks: Block[] = [];
  for (const cone of cones) {
    const size = entriesOf(cone);
    const type = size === 1 && cone.type !== "free" ? "nonnegative" : cone.type;
    const last = blocks.at(-1);
    const start = last?.end ?? 0;
    if (last?.type === type && !isCurved(last)) last.order = (last.end += size) - last.start;
    else if (size > 0)
      blocks.push({ type, start, end: start + size, order: cone.type === "semidefinite" ? cone.order : size });
  }
  return blocks;
}

export const isCurved = ({ type }: Block): boolean => type === "second-order" || type === "semidefinite";
const rankOf = ({ type, order }: Block) => (type === "free" ? 0 : type === "second-order" ? 2 : order);
const factorSize = ({ type, order }: Block) =>
  type === "semidefinite" ? 2 * order ** 2 + order + 1 : type === "second-order" ? 2 : 0;

/**
 * A product of cones with its logarithmic barrier F, and the scaling S = F″(x)^(−½) at the point that `moveTo` last
 * took. S maps `identity` to x and the cone onto itself. Operations work in place and return their operand.
 */
export class Cones {
  readonly blocks: readonly Block[];
  readonly x: Vector;
  /** e, with zeros for free variables. The scaled gradient of F is −e. */
  readonly identity: Vector;
  /** Ones for free variables, zeros for the others. */
  readonly free: Vector;
  /** ϑ, the barrier's parameter, which is also the number of eigenvalues. */
  readonly degree: number;
  private readonly table: Indices;
  private readonly pivots: Vector;
  private readonly values: Vector;

  constructor(cones: readonly Cone[]) {
    const blocks = (this.blocks = blocksOf(cones));
    const total = (of: (block: Block) => number) => blocks.reduce((sum, block) => sum + of(block), 0);
    const n = blocks.at(-1)?.end ?? 0;
    const largest = blocks.reduce(
      (most, { type, order }) => (type === "semidefinite" ? Math.max(most, order) : most),
      0,
    );
    this.degree = total(rankOf);
    [this.x, this.identity, this.free] = [n, n, n].map((length) => new Vector(length));
    this.pivots = new Vector(this.degree);
    this.values = new Vector(this.degree);
    const work = new Vector(3 * largest * (largest + 1)).pointer;
    let factor = new Vector(total(factorSize)).pointer;
    this.table = new Indices(ROW * blocks.length + 1);
    const [table, e] = [this.table.data, this.identity.data];
    let rank = 0;
    blocks.forEach((block, k) => {
      const { type, start, end, order } = block;
      table.set([CONE_TYPES.indexOf(type), order, start, rank, this.x.pointer + 8 * start, factor, work], ROW * k);
      rank += rankOf(block);
      factor += 8 * factorSize(block);
      if (type === "second-order") e[start] = Math.SQRT2;
      else if (type === "semidefinite") for (let at = start, left = order; left > 0; at += left--) e[at] = 1;
      else (type === "free" ? this.free.data : e).fill(1, start, end);
    });
    table[ROW * blocks.length] = CONE_TYPES.length;
  }

  /** Takes a new point, and tells whether it is interior. If not, there is no scaling until the next call. */
  moveTo(x: Vector): boolean {
    return this.x.copy(x).isFinite() && kernels.coneFactor(this.table.pointer, this.pivots.pointer) !== 0;
  }

  /** Moves to Nesterov and Todd's point instead, where S⁻¹·x = Sᵀ·z = λ. Tells whether x and z are interior. */
  moveBetween(x: Vector, z: Vector): boolean {
    return kernels.conePair(this.table.pointer, x.pointer, z.pointer) !== 0;
  }

  /** u ← the v with λ∘v = u, for the λ of `moveBetween` */
  divide(u: Vector, lambda: Vector): Vector {
    kernels.coneDivide(this.table.pointer, lambda.pointer, u.pointer);
    return u;
  }

  /** The t at which λ + t·u reaches the boundary, for the λ of `moveBetween`. Overwrites u. */
  stepFrom(lambda: Vector, u: Vector): number {
    return 1 / Math.abs(kernels.coneLeast(this.table.pointer, lambda.pointer, u.pointer));
  }

  /** F(x) */
  barrier(): number {
    return -this.pivots.sumOfLogs();
  }

  /** out ← F′(x). Call it before `align`. */
  gradient(out: Vector): Vector {
    kernels.coneGradient(this.table.pointer, out.pointer);
    return out;
  }

  /** u ← S·u, or Sᵀ·u */
  scale(u: Vector, transposed = false): Vector {
    return this.scaleMatrices(this.scaleVectors(u), transposed);
  }

  /** u ← S·u, or S⁻¹·u, outside the semidefinite cones */
  scaleVectors(u: Vector, inverse = false): Vector {
    kernels.coneScaleVectors(this.table.pointer, inverse, u.pointer);
    return u;
  }

  /** u ← S·u, or Sᵀ·u, in the semidefinite cones */
  scaleMatrices(u: Vector, transposed = false): Vector {
    kernels.coneScaleMatrices(this.table.pointer, transposed, u.pointer);
    return u;
  }

  /** The eigenvalues of u, valid until the next call. u is interior if all are positive. */
  spectrum(u: Vector): Vector {
    kernels.coneSpectrum(this.table.pointer, u.pointer, this.values.pointer);
    return this.values;
  }

  /** The t at which x + t·S·u reaches the boundary, which may be Infinity. Leaves the eigenvalues of u in `out`. */
  stepToBoundary(u: Vector, out: Vector): number {
    return 1 / Math.max(0, -out.copy(this.spectrum(u)).min());
  }

  /** u ← u∘v, the Jordan product */
  multiply(u: Vector, v: Vector): Vector {
    kernels.coneProduct(this.table.pointer, u.pointer, v.pointer);
    return u;
  }

  /** u ← the nearest point of the cone, or of the dual cone */
  project(u: Vector, dual = false): Vector {
    kernels.coneProject(this.table.pointer, dual, u.pointer);
    return u;
  }

  /** Raises the entries of each second-order and semidefinite cone to their largest. */
  level(u: Vector): Vector {
    kernels.coneLevel(this.table.pointer, u.pointer);
    return u;
  }

  /** μ·F″(x) outside the semidefinite cones: a diagonal, and p·pᵀ − q·qᵀ in each second-order cone. */
  hessian(mu: number, diagonal: Vector, p: Vector, q: Vector): void {
    kernels.coneHessian(this.table.pointer, mu, diagonal.pointer, p.pointer, q.pointer);
  }

  /** Rotates the scaled space of semidefinite block k so that Sᵀ·S is diagonal, and writes that to its part of `out`. */
  align(k: number, out: Vector): void {
    kernels.coneAlign(this.table.pointer + 4 * ROW * k, out.pointer);
  }

  /** out ← the packed lower triangle of Bᵀ·S·diag(weights)·Sᵀ·B, in semidefinite block k, with a diagonal raised by `lift`. */
  schur(k: number, B: Csc, weights: Vector, uniform: boolean, lift: number, out: Vector): void {
    const [, order, , , x, factor, work] = this.table.data.subarray(ROW * k, ROW * (k + 1));
    const { columns, start, row } = B.pattern;
    // prettier-ignore
    kernels.semidefiniteSchur(order, x, factor, weights.pointer, uniform, lift, columns, start.pointer, row.pointer, B.values.pointer, out.pointer, work);
  }
}
