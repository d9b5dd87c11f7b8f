import { F64s } from "../arrays";
import { create, reallocate } from "../memory";

/** A growing array. It stays in the arena that it was made in. */
@unmanaged
export class List {
  data: F64s;
  length: i32;
  capacity: i32;

  static make(): List {
    const list = create<List>();
    list.capacity = 16;
    list.data = F64s.make(16);
    return list;
  }

  /** Adds `count` uninitialised entries and returns them. Earlier entries may move. */
  extend(count: i32): F64s {
    if (this.length + count > this.capacity) {
      const capacity = 2 * <f64>(this.length + count);
      this.data = changetype<F64s>(reallocate(this.data.at(0), 8 * capacity, 8 * <f64>this.length));
      this.capacity = <i32>capacity;
    }
    this.length += count;
    return this.data.from(this.length - count);
  }

  push(value: f64): void {
    this.extend(1)[0] = value;
  }
}
