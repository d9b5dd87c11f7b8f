import { allFloats, zeroed } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";

const NO_FLOATS = new Float64Array(0);
const NO_INTEGERS = new Int32Array(0);
/** Copying so many entries one by one is quicker than making a view of them. */
const SHORT = 32;

/** 32-bit integers in WebAssembly memory, owned by the arena that was current when they were made. */
export class Indices {
  private view = NO_INTEGERS;

  /** Zeros, or the entries at `pointer`. */
  constructor(
    readonly length: number,
    readonly pointer = zeroed(4 * length),
  ) {}

  static from(values: ArrayLike<number>): Indices {
    const indices = new Indices(values.length);
    indices.data.set(values);
    return indices;
  }

  /** 0, 1, …, length − 1 */
  static counting(length: number): Indices {
    const indices = new Indices(length);
    kernels.countUp(length, indices.pointer);
    return indices;
  }

  /** A view that goes stale at the next allocation; see `Vector.data`. */
  get data(): Int32Array {
    if (this.view.length !== this.length) this.view = new Int32Array(allFloats().buffer, this.pointer, this.length);
    return this.view;
  }

  /** Entries start ≤ i < end, sharing memory with these. */
  slice(start: number, end = this.length): Indices {
    return new Indices(end - start, this.pointer + 4 * start);
  }
}

/**
 * Numbers in WebAssembly memory, owned by the arena that was current when they were made.
 * Operations write into `this` and return it. Operands have this length, and may be `this` unless said otherwise.
 */
export class Vector {
  private view = NO_FLOATS;

  /** Zeros, or the entries at `pointer`. */
  constructor(
    readonly length: number,
    readonly pointer = zeroed(8 * length),
  ) {}

  static from(values: ArrayLike<number>): Vector {
    return new Vector(values.length).load(values);
  }

  /**
   * A view of the entries. Memory growth empties it silently, so read it anew after anything that may allocate: a new
   * vector, a factorization, an evaluation. Users get copies, never this.
   */
  get data(): Float64Array {
    if (this.view.length !== this.length) this.view = new Float64Array(allFloats().buffer, this.pointer, this.length);
    return this.view;
  }

  /** Entries start ≤ i < end, sharing memory with this vector. */
  slice(start: number, end = this.length): Vector {
    return new Vector(end - start, this.pointer + 8 * start);
  }

  clone(): Vector {
    return new Vector(this.length).copy(this);
  }

  /** A copy outside WebAssembly memory. */
  toArray(): Float64Array {
    const { length } = this;
    if (length > SHORT) return new Float64Array(this.data);
    const [copy, floats, first] = [new Float64Array(length), allFloats(), this.pointer / 8];
    for (let i = 0; i < length; i++) copy[i] = floats[first + i];
    return copy;
  }

  load(values: ArrayLike<number>): this {
    if (values.length > this.length) throw new RangeError("more values than the vector has entries");
    allFloats().set(values, this.pointer / 8);
    return this;
  }

  fill(a: number): this {
    kernels.fill(this.length, a, this.pointer);
    return this;
  }

  copy(x: Vector): this {
    kernels.copy(this.length, x.pointer, this.pointer);
    return this;
  }

  /** this ← a·this */
  scale(a: number): this {
    return this.affine(a, this);
  }

  /** this ← a·x + b */
  affine(a: number, x: Vector, b = 0): this {
    kernels.affine(this.length, a, x.pointer, b, this.pointer);
    return this;
  }

  /** this += a·x */
  axpy(a: number, x: Vector): this {
    kernels.axpy(this.length, a, x.pointer, this.pointer);
    return this;
  }

  /** this ← a·x + b·y */
  combine(a: number, x: Vector, b: number, y: Vector): this {
    kernels.combine(this.length, a, x.pointer, b, y.pointer, this.pointer);
    return this;
  }

  /** this ← x∘y */
  product(x: Vector, y: Vector): this {
    kernels.product(this.length, x.pointer, y.pointer, this.pointer);
    return this;
  }

  /** this += a·x∘y */
  addProduct(a: number, x: Vector, y: Vector): this {
    kernels.addProduct(this.length, a, x.pointer, y.pointer, this.pointer);
    return this;
  }

  /** this ← x / y */
  quotient(x: Vector, y: Vector): this {
    kernels.quotient(this.length, x.pointer, y.pointer, this.pointer);
    return this;
  }

  /** this ← a / x */
  reciprocal(a: number, x: Vector): this {
    kernels.reciprocal(this.length, a, x.pointer, this.pointer);
    return this;
  }

  /** this ← |x| */
  absolute(x: Vector): this {
    kernels.absolute(this.length, x.pointer, this.pointer);
    return this;
  }

  /** this ← √x */
  squareRoot(x: Vector): this {
    kernels.squareRoot(this.length, x.pointer, this.pointer);
    return this;
  }

  /** this ← max(x, y) */
  larger(x: Vector, y: Vector): this {
    kernels.larger(this.length, x.pointer, y.pointer, this.pointer);
    return this;
  }

  /** this ← min(x, y) */
  smaller(x: Vector, y: Vector): this {
    kernels.smaller(this.length, x.pointer, y.pointer, this.pointer);
    return this;
  }

  /** Moves each entry into [low, high]. */
  clamp(low: number, high: number): this {
    kernels.clamp(this.length, this.pointer, low, high, this.pointer);
    return this;
  }

  /** Makes each entry that is larger than `limit` in size infinite, as for a bound too far off to count. */
  openBeyond(limit: number): this {
    kernels.openBeyond(this.length, limit, this.pointer);
    return this;
  }

  /** Makes each entry that is smaller than `limit` in size zero. */
  dropBelow(limit: number): this {
    kernels.dropBelow(this.length, limit, this.pointer);
    return this;
  }

  /** this ← the point of the box [lower, upper] nearest to x */
  project(x: Vector, lower: Vector, upper: Vector): this {
    kernels.projectBox(this.length, x.pointer, lower.pointer, upper.pointer, this.pointer);
    return this;
  }

  /** Adds `step`, or subtracts the entries of it that would leave the box, and keeps the result within the box. */
  reflect(step: Vector, lower: Vector, upper: Vector): this {
    kernels.reflectInBox(this.length, step.pointer, lower.pointer, upper.pointer, this.pointer);
    return this;
  }

  /** Moves each entry to at least min(push·max(1, |bound|), push·width) inside its bounds, for push ≤ ½. */
  pushInside(lower: Vector, upper: Vector, push: number): this {
    kernels.pushInside(this.length, lower.pointer, upper.pointer, push, this.pointer);
    return this;
  }

  /** this[k] ← x[index[k]], for another vector x */
  gather(index: Indices, x: Vector): this {
    kernels.gather(index.length, index.pointer, x.pointer, this.pointer);
    return this;
  }

  /** this[k] *= x[index[k]], for another vector x */
  scaleBy(index: Indices, x: Vector): this {
    kernels.scaleBy(index.length, index.pointer, x.pointer, this.pointer);
    return this;
  }

  /** this[index[k]] ← x[k], for another vector x */
  scatter(index: Indices, x: Vector): this {
    kernels.scatter(index.length, index.pointer, x.pointer, this.pointer);
    return this;
  }

  /** this[index[k]] += a·x[k], for another vector x */
  scatterAdd(index: Indices, a: number, x: Vector): this {
    kernels.scatterAdd(index.length, index.pointer, a, x.pointer, this.pointer);
    return this;
  }

  dot(x: Vector): number {
    return kernels.dot(this.length, this.pointer, x.pointer);
  }

  sum(): number {
    return kernels.sum(this.length, this.pointer);
  }

  norm1(): number {
    return kernels.norm1(this.length, this.pointer);
  }

  norm2(): number {
    return kernels.norm2(this.length, this.pointer);
  }

  normInf(): number {
    return kernels.normInf(this.length, this.pointer);
  }

  min(): number {
    return kernels.minimum(this.length, this.pointer);
  }

  max(): number {
    return kernels.maximum(this.length, this.pointer);
  }

  isFinite(): boolean {
    return Number.isFinite(this.normInf());
  }

  equals(x: Vector): boolean {
    return kernels.identical(this.length, this.pointer, x.pointer) !== 0;
  }

  /** Σ log thisᵢ */
  sumOfLogs(): number {
    return kernels.sumOfLogs(this.length, this.pointer);
  }

  /** The largest α ≤ 1 with this + α·step ≥ (1 − τ)·this, for positive entries. */
  stepToBoundary(step: Vector, tau: number): number {
    return kernels.stepToBoundary(this.length, this.pointer, step.pointer, tau);
  }
}

/** Fills a vector with entries spread over (−1, 1), the same on every run. */
export function fillSeeded(out: Vector, seed = 1): Vector {
  kernels.fillSeeded(out.length, seed, out.pointer);
  return out;
}

/** The i < count for which `holds` is true, ascending. */
export function indicesWhere(count: number, holds: (i: number) => boolean): Int32Array {
  const found = new Int32Array(count);
  let size = 0;
  for (let i = 0; i < count; i++) if (holds(i)) found[size++] = i;
  return size === count ? found : found.slice(0, size);
}
