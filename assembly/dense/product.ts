// The matrix product, from packed panels.
import { F64s } from "../arrays";
import { poll } from "../host";
import { addPanelProduct } from "./tile";

/** A block of A of this size stays in the second-level cache while panels of B pass through the first. */
const BLOCK_ROWS = 128;
const BLOCK_DEPTH = 128;
const FLOPS_BETWEEN_POLLS: f64 = 5e7;

const PACKED_A = memory.data(8 * BLOCK_ROWS * BLOCK_DEPTH, 16);
const PACKED_B = memory.data(8 * 4 * BLOCK_DEPTH, 16);

/** out[4·p + i] = source[i·down + p·across] for i < count ≤ 4 and p < depth, padded with zeros to four rows. */
function packPanel(count: i32, depth: i32, source: F64s, down: i32, across: i32, out: F64s): void {
  const end = out.at(4 * depth);
  if (count == 4 && down == 1) {
    for (; out.at(0) < end; out = out.from(4), source = source.from(across)) {
      v128.store(out.at(0), v128.load(source.at(0)));
      v128.store(out.at(0), v128.load(source.at(0), 16), 16);
    }
  } else if (count == 4) {
    for (; out.at(0) < end; out = out.from(4), source = source.from(across)) {
      v128.store(out.at(0), source.pick(0, down));
      v128.store(out.at(0), source.pick(2 * down, 3 * down), 16);
    }
  } else {
    for (; out.at(0) < end; out = out.from(4), source = source.from(across)) {
      for (let i = 0; i < 4; i++) out[i] = i < count ? source[i * down] : 0;
    }
  }
}

let flopsSincePoll: f64 = 0;

/** Counts work, and polls after every few milliseconds of it. */
export function pollAfter(flops: f64): void {
  flopsSincePoll += flops;
  if (flopsSincePoll < FLOPS_BETWEEN_POLLS) return;
  flopsSincePoll = 0;
  poll();
}

/**
 * C += α·A·B for A of m × depth and B of depth × n. Entry (i, j) of A is a[i·aDown + j·aAcross], and B likewise, so
 * either may be a transpose. C has columns ldc apart and overlaps neither. With `lower`, only entries on and below
 * the diagonal of C are touched.
 */
export function denseProduct(
  m: i32,
  n: i32,
  depth: i32,
  alpha: f64,
  a: F64s,
  aDown: i32,
  aAcross: i32,
  b: F64s,
  bDown: i32,
  bAcross: i32,
  c: F64s,
  ldc: i32,
  lower: bool,
): void {
  for (let p = 0; p < depth; p += BLOCK_DEPTH) {
    const layer = min(BLOCK_DEPTH, depth - p);
    for (let top = 0; top < m; top += BLOCK_ROWS) {
      const rows = min(BLOCK_ROWS, m - top);
      for (let i = 0; i < rows; i += 4) {
        const packed = changetype<F64s>(PACKED_A).from(i * layer);
        packPanel(min(4, rows - i), layer, a.from((top + i) * aDown + p * aAcross), aDown, aAcross, packed);
      }
      const width = lower ? min(n, top + rows) : n;
      for (let j = 0; j < width; j += 4) {
        const columns = min(4, width - j);
        packPanel(columns, layer, b.from(p * bDown + j * bAcross), bAcross, bDown, changetype<F64s>(PACKED_B));
        const onDiagonal = lower && j >= top;
        const first = onDiagonal ? j - top : 0;
        const panels = changetype<F64s>(PACKED_A).from(first * layer);
        const target = c.from(top + first + j * ldc);
        addPanelProduct(
          rows - first,
          columns,
          layer,
          panels,
          changetype<F64s>(PACKED_B),
          alpha,
          target,
          ldc,
          0,
          onDiagonal,
        );
      }
      pollAfter(2 * <f64>rows * <f64>width * <f64>layer);
    }
  }
}
