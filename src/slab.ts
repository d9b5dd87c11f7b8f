// Room for the copies of a small input. A buffer of its own costs about a microsecond, and a view of a shared one far less.

const SLAB_BYTES = 2 ** 16;
const MOST_BYTES = 2 ** 12;

let sharing = false;
let slab: ArrayBuffer | undefined;
let used = SLAB_BYTES;

/** Lets the small arrays that `read` makes share buffers. They must not be kept for long, handed out or sent. */
export function sharingBuffers<T>(read: () => T): T {
  sharing = true;
  try {
    return read();
  } finally {
    sharing = false;
  }
}

/** Zeros that nothing has used before. They need not start at the start of their buffer. */
export function zeros(length: number): Float64Array {
  const bytes = 8 * length;
  if (!sharing || bytes > MOST_BYTES) return new Float64Array(length);
  if (!slab || used + bytes > SLAB_BYTES) [slab, used] = [new ArrayBuffer(SLAB_BYTES), 0];
  used += bytes;
  return new Float64Array(slab, used - bytes, length);
}

export function copyOf(values: ArrayLike<number>): Float64Array {
  const copy = zeros(values.length);
  copy.set(values);
  return copy;
}
