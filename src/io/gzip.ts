// Gzip (RFC 1952) for engines without zlib.
import { Gunzip } from "fflate";
import { KarushError } from "../errors.js";
import { inflationError, inflationLimit } from "./limits.js";
import { damagedGzip } from "./unpack.js";

/** Input is fed in slices, so that a bomb overshoots the limit by 16 MiB at most. */
const SLICE = 16_384;
const TRAILER = 8;

let crcTable: Int32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const table = (crcTable ??= new Int32Array(256).map((_, value) => {
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  }));
  let crc = -1;
  for (let k = 0; k < bytes.length; k++) crc = table[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc;
}

/** Inflates every member and verifies its checksum, which fflate leaves out. */
export function gunzip(packed: Uint8Array, file: string): Uint8Array {
  const chunks: Uint8Array[] = [];
  const memberEnds: { input: number; output: number }[] = [];
  let fed = 0;
  let size = 0;
  const stream = new Gunzip((chunk) => {
    size += chunk.length;
    if (size > inflationLimit(fed)) throw inflationError(file, fed);
    chunks.push(chunk);
  });
  stream.onmember = (input) => memberEnds.push({ input, output: size });
  try {
    while (fed < packed.length) {
      const slice = packed.subarray(fed, fed + SLICE);
      fed += slice.length;
      stream.push(slice, fed === packed.length);
    }
  } catch (error) {
    throw error instanceof KarushError ? error : damagedGzip(file);
  }
  memberEnds.push({ input: packed.length, output: size });

  const bytes = new Uint8Array(size);
  let filled = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  const view = new DataView(packed.buffer, packed.byteOffset, packed.length);
  let from = 0;
  for (const { input, output } of memberEnds) {
    const whole = input > TRAILER && input <= packed.length && view.getUint32(input - 4, true) === output - from;
    if (!whole || view.getInt32(input - TRAILER, true) !== crc32(bytes.subarray(from, output))) throw damagedGzip(file);
    from = output;
  }
  return bytes;
}
