// The JavaScript side of assembly/tape/record.ts: making records, and copying them out of WebAssembly memory and back.
import { Indices } from "../../linalg/vectors/vector.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { scoped } from "../../wasm/arena.js";
import { extension } from "../../wasm/extension.js";
import { kernels } from "../../wasm/kernels.js";

/** A record as plain data. */
export interface SavedRecord {
  readonly fields: Uint8Array;
  /** For each pointer: a child, an array's bytes, the size of workspace, or nothing. */
  readonly parts: readonly (SavedRecord | Uint8Array | number | undefined)[];
}

/** A record starts with its counts of children, contents and pointers. */
const HEADER_WORDS = 3;

function words(address: number, count: number): Uint32Array {
  return new Uint32Array(kernels.memory.buffer, address, count);
}

/** Copies bytes into a new block. */
export function upload(data: ArrayBufferView): number {
  const address = kernels.allocate(data.byteLength) >>> 0;
  new Uint8Array(kernels.memory.buffer).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength), address);
  return address;
}

/** Runs a kernel that makes a record, keeps that in the current arena and frees all else. Gives 0 if it made none. */
export function makeRecord(make: () => number): number {
  const home = kernels.useArena(0);
  kernels.useArena(home);
  return scoped(() => {
    const record = make() >>> 0;
    if (record !== 0) extension().keepRecord(record, home);
    return record;
  });
}

function saveBytes(address: number): Uint8Array {
  return new Uint8Array(kernels.memory.buffer, address, kernels.blockBytes(address)).slice();
}

export function saveRecord(record: number): SavedRecord {
  const [children, contents, pointers] = words(record, HEADER_WORDS);
  const parts = Array.from(words(record + 4 * HEADER_WORDS, pointers), (address, k) => {
    if (address === 0) return undefined;
    return k < children ? saveRecord(address) : k < contents ? saveBytes(address) : kernels.blockBytes(address);
  });
  return { fields: saveBytes(record), parts };
}

export function restoreRecord({ fields, parts }: SavedRecord): number {
  const record = upload(fields);
  const pointers = parts.map((part) => {
    if (part === undefined) return 0;
    if (typeof part === "number") return kernels.allocateZeroed(part);
    return part instanceof Uint8Array ? upload(part) : restoreRecord(part);
  });
  words(record + 4 * HEADER_WORDS, pointers.length).set(pointers);
  return record;
}

/** The pattern whose column starts and rows are a record's first two arrays. */
export function patternOf(record: number, rows: number, columns: number): Pattern {
  const children = words(record, 1)[0];
  const arrays = words(record + 4 * (HEADER_WORDS + children), 2);
  const start = new Indices(columns + 1, arrays[0]);
  return new Pattern(rows, columns, start, new Indices(start.data[columns], arrays[1]));
}
