import { constants, gunzipSync } from "node:zlib";
import { FREE_INFLATION, inflationError, inflationLimit, MAX_RATIO } from "../io/limits.js";
import { damagedGzip, toBytes } from "../io/unpack.js";

/** Undefined when the output would exceed the limit. */
function inflateWithin(
  packed: Uint8Array,
  file: string,
  maxOutputLength: number,
  whole: boolean,
): Uint8Array | undefined {
  // The trailer gives the size, so that one buffer is enough. It is only a hint, as it may lie.
  const end = packed.length;
  const hint = (packed[end - 4] | (packed[end - 3] << 8) | (packed[end - 2] << 16) | (packed[end - 1] << 24)) >>> 0;
  const chunkSize = Math.max(Math.min(hint, maxOutputLength) + 1, packed.length, constants.Z_MIN_CHUNK);
  const finishFlush = whole ? constants.Z_FINISH : constants.Z_SYNC_FLUSH;
  try {
    return toBytes(file, gunzipSync(packed, { maxOutputLength, chunkSize, finishFlush }));
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") return undefined;
    throw damagedGzip(file);
  }
}

/** Gzip by zlib. Data that expands far is first tried on its opening bytes, which give a bomb away cheaply. */
export function inflate(packed: Uint8Array, file: string): Uint8Array {
  const modest = inflateWithin(packed, file, FREE_INFLATION, true);
  if (modest) return modest;
  const opening = packed.subarray(0, Math.floor(FREE_INFLATION / MAX_RATIO));
  if (opening.length === packed.length || !inflateWithin(opening, file, FREE_INFLATION, false)) {
    throw inflationError(file, opening.length);
  }
  const large = inflateWithin(packed, file, inflationLimit(packed.length), true);
  if (!large) throw inflationError(file, packed.length);
  return large;
}
