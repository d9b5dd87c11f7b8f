// Growing arrays in the current arena, and bucket sorting.
import { F64s, I32s } from "../arrays";
import { allocate, reallocate, release } from "../memory";

/** Entries of one size, back to back. Appending moves them. */
@unmanaged
export class List {
  data: usize;
  length: i32;
  capacity: i32;
  entryBytes: i32;

  static of(entryBytes: i32, capacity: i32): List {
    const list = changetype<List>(allocate(offsetof<List>()));
    list.length = 0;
    list.capacity = capacity + 16;
    list.entryBytes = entryBytes;
    list.data = allocate(<f64>list.capacity * entryBytes);
    return list;
  }

  @inline get ints(): I32s {
    return changetype<I32s>(this.data);
  }
  @inline get floats(): F64s {
    return changetype<F64s>(this.data);
  }
  @inline entry<T>(i: i32): T {
    return changetype<T>(this.data + <usize>i * offsetof<T>());
  }

  resize(capacity: f64): void {
    this.data = reallocate(this.data, capacity * this.entryBytes, <f64>this.length * this.entryBytes);
    this.capacity = <i32>capacity;
  }

  /** Appends an uninitialised entry and gives its index. */
  @inline extend(): i32 {
    if (this.length == this.capacity) this.resize(2 * <f64>this.length);
    return this.length++;
  }
  @inline append<T>(): T {
    return this.entry<T>(this.extend());
  }
  @inline push(value: i32): void {
    const at = this.extend();
    this.ints[at] = value;
  }
  @inline pushFloat(value: f64): void {
    const at = this.extend();
    this.floats[at] = value;
  }

  free(): void {
    release(this.data);
    release(changetype<usize>(this));
  }

  /** The entries, in a block of their exact size. The list is spent. */
  finish(): usize {
    this.resize(this.length);
    return this.data;
  }
}

/** Turns counts held in start[1..buckets] into the starts of buckets. */
export function accumulate(start: I32s, buckets: i32): void {
  for (let b = 0; b < buckets; b++) start[b + 1] += start[b];
}

/** Undoes the advance of each start[b] to the end of its bucket. */
export function rewind(start: I32s, buckets: i32): void {
  start.from(1).copy(start, buckets);
  start[0] = 0;
}

/** Lists in `order` the k < count with key[k] ≥ 0, stably sorted by key. Gives the start of each key's run. */
export function sortByKey(count: i32, key: I32s, keys: i32, order: I32s): I32s {
  const start = I32s.zeros(keys + 1);
  for (let k = 0; k < count; k++) if (key[k] >= 0) start[key[k] + 1] += 1;
  accumulate(start, keys);
  for (let k = 0; k < count; k++) {
    const b = key[k];
    if (b < 0) continue;
    order[start[b]] = k;
    start[b] += 1;
  }
  rewind(start, keys);
  return start;
}

/** Sorts ascending, by Shell's method. */
export function sortIntegers(count: i32, values: I32s): void {
  let gap = 1;
  while (gap < count >> 3) gap = 3 * gap + 1;
  for (; gap > 0; gap /= 3) {
    for (let k = gap; k < count; k++) {
      const value = values[k];
      let to = k;
      for (; to >= gap && values[to - gap] > value; to -= gap) values[to] = values[to - gap];
      values[to] = value;
    }
  }
}
