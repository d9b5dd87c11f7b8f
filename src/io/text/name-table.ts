// Names are looked up as bytes where they stand in the file, so that a line makes no strings.
import type { Scanner } from "./scanner.js";

export const ABSENT = -1;
/** At a load of one half, chance does not make a run of this many slots. Names chosen to collide do. */
const MAX_PROBES = 256;

/** Numbers the distinct names in the order in which they are added. */
export class NameTable {
  size = 0;
  /** For each name its first byte, its length and its hash. */
  private readonly names: number[] = [];
  /** Open addressing with linear probing. */
  private slots = new Int32Array(16).fill(ABSENT);
  private hash = 0;

  constructor(private readonly scanner: Scanner) {}

  /** The number of the name that runs from one offset up to another, or ABSENT. */
  find(from: number, to: number): number {
    return this.slots[this.slotOf(from, to)];
  }

  /** Like `find`, but a new name takes the next number. */
  add(from: number, to: number): number {
    if (2 * this.size >= this.slots.length) this.grow();
    const slot = this.slotOf(from, to);
    if (this.slots[slot] !== ABSENT) return this.slots[slot];
    this.names.push(from, to - from, this.hash);
    return (this.slots[slot] = this.size++);
  }

  private slotOf(from: number, to: number): number {
    const { scanner, names, slots } = this;
    const { bytes } = scanner;
    const length = to - from;
    let hash = length;
    for (let k = 0; k < length; k++) hash = Math.imul(hash ^ (hash >>> 15) ^ bytes[from + k], 0x9e3779b1);
    this.hash = hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b) >>> 2;

    for (let probe = 0; probe < MAX_PROBES; probe++) {
      const slot = (hash + probe) & (slots.length - 1);
      const entry = 3 * slots[slot];
      if (entry < 0) return slot;
      if (names[entry + 2] !== hash || names[entry + 1] !== length) continue;
      let k = 0;
      while (k < length && bytes[names[entry] + k] === bytes[from + k]) k++;
      if (k === length) return slot;
    }
    return scanner.fail("too many names have the same hash; rename some", from);
  }

  private grow(): void {
    const slots = (this.slots = new Int32Array(4 * this.slots.length).fill(ABSENT));
    for (let index = 0; index < this.size; index++) {
      let slot = this.names[3 * index + 2];
      while (slots[(slot &= slots.length - 1)] !== ABSENT) slot++;
      slots[slot] = index;
    }
  }
}
