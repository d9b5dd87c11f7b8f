// Pointers with array syntax. They know no length, and compile to plain loads and stores.
import { allocate, allocateZeroed, release } from "./memory";

/** Up to this many entries a loop beats the engine's bulk memory calls. */
const SHORT = 64;

/** A pointer to f64 entries. */
@unmanaged
@final
export class F64s {
  /** Uninitialised entries in the current arena. */
  @inline static make(count: i32): F64s {
    return changetype<F64s>(allocate(<f64>count * 8));
  }
  @inline static zeros(count: i32): F64s {
    return changetype<F64s>(allocateZeroed(<f64>count * 8));
  }
  static copyOf(source: F64s, count: i32): F64s {
    const array = F64s.make(count);
    array.copy(source, count);
    return array;
  }

  @inline free(): void {
    release(this.at(0));
  }
  /** The address of entry i. */
  @inline at(i: i32): usize {
    return changetype<usize>(this) + ((<usize>i) << 3);
  }
  /** The entries from i on. */
  @inline from(i: i32): F64s {
    return changetype<F64s>(this.at(i));
  }
  @inline @operator("[]") get(i: i32): f64 {
    return load<f64>(this.at(i));
  }
  @inline @operator("[]=") set(i: i32, value: f64): void {
    store<f64>(this.at(i), value);
  }
  /** Entries i and i + 1. */
  @inline pair(i: i32): v128 {
    return v128.load(this.at(i));
  }
  @inline setPair(i: i32, value: v128): void {
    v128.store(this.at(i), value);
  }
  /** Entries i + 2 and i + 3, at no cost for a further address. */
  @inline nextPair(i: i32): v128 {
    return v128.load(this.at(i), 16);
  }
  @inline setNextPair(i: i32, value: v128): void {
    v128.store(this.at(i), value, 16);
  }
  /** Entries i and j. */
  @inline pick(i: i32, j: i32): v128 {
    return v128.load64_lane(this.at(j), v128.load64_zero(this.at(i)), 1);
  }
  /** Sets entries i and j. */
  @inline place(i: i32, j: i32, value: v128): void {
    v128.store64_lane(this.at(i), value, 0);
    v128.store64_lane(this.at(j), value, 1);
  }
  clear(count: i32): void {
    if (count > SHORT) return memory.fill(this.at(0), 0, (<usize>count) << 3);
    for (let i = 1; i < count; i += 2) this.setPair(i - 1, f64x2.splat(0));
    if (count & 1) this[count - 1] = 0;
  }
  /** The ranges may overlap. */
  copy(source: F64s, count: i32): void {
    const bytes = (<usize>count) << 3;
    if (count > SHORT || this.at(0) - source.at(0) < bytes) return memory.copy(this.at(0), source.at(0), bytes);
    for (let i = 1; i < count; i += 2) this.setPair(i - 1, source.pair(i - 1));
    if (count & 1) this[count - 1] = source[count - 1];
  }
}

/** A pointer to i32 entries. */
@unmanaged
@final
export class I32s {
  /** Uninitialised entries in the current arena. */
  @inline static make(count: i32): I32s {
    return changetype<I32s>(allocate(<f64>count * 4));
  }
  @inline static zeros(count: i32): I32s {
    return changetype<I32s>(allocateZeroed(<f64>count * 4));
  }

  static filled(count: i32, value: i32): I32s {
    const array = I32s.make(count);
    array.fill(value, count);
    return array;
  }
  @inline free(): void {
    release(this.at(0));
  }
  @inline at(i: i32): usize {
    return changetype<usize>(this) + ((<usize>i) << 2);
  }
  @inline from(i: i32): I32s {
    return changetype<I32s>(this.at(i));
  }
  @inline @operator("[]") get(i: i32): i32 {
    return load<i32>(this.at(i));
  }
  @inline @operator("[]=") set(i: i32, value: i32): void {
    store<i32>(this.at(i), value);
  }
  fill(value: i32, count: i32): void {
    for (let i = 0; i < count; i++) store<i32>(this.at(i), value);
  }
  @inline copy(source: I32s, count: i32): void {
    memory.copy(this.at(0), source.at(0), (<usize>count) << 2);
  }
}

/** Reductions over the two f64 lanes. A NaN lane gives NaN. */
export class Lanes {
  @inline static sum(v: v128): f64 {
    return f64x2.extract_lane(v, 0) + f64x2.extract_lane(v, 1);
  }
  @inline static max(v: v128): f64 {
    return max(f64x2.extract_lane(v, 0), f64x2.extract_lane(v, 1));
  }
  @inline static min(v: v128): f64 {
    return min(f64x2.extract_lane(v, 0), f64x2.extract_lane(v, 1));
  }
}
