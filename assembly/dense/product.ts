// The matrix product, from packed panels and a 4 × 4 tile of C held in eight v128 accumulators.
import { F64s } from "../arrays";
import { poll } from "../host";

/** A block of A of this size stays in the second-level cache while panels of B pass through the first. */
const BLOCK_ROWS = 128;
const BLOCK_DEPTH = 128;
const FLOPS_BETWEEN_POLLS: f64 = 5e7;

const PACKED_A = memory.data(8 * BLOCK_ROWS * BLOCK_DEPTH, 16);
const PACKED_B = memory.data(8 * 4 * BLOCK_DEPTH, 16);
const EDGE_TILE = memory.data(8 * 16, 16);

/** out[4·p + i] = source[i·down + p·across] for i < count ≤ 4 and p < depth, padded with zeros to four rows. */
export function packPanel(count: i32, depth: i32, source: F64s, down: i32, across: i32, out: F64s): void {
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

function addToColumn(c: usize, alpha: v128, top: v128, bottom: v128): void {
  v128.store(c, f64x2.add(v128.load(c), f64x2.mul(alpha, top)));
  v128.store(c, f64x2.add(v128.load(c, 16), f64x2.mul(alpha, bottom)), 16);
}

/** C += α·A·Bᵀ for a 4 × 4 tile C with columns ldc apart, and two packed panels of depth ≥ 1. */
export function addTileProduct(depth: i32, a: F64s, b: F64s, alpha: f64, c: F64s, ldc: i32): void {
  let top0 = f64x2.splat(0);
  let top1 = top0;
  let top2 = top0;
  let top3 = top0;
  let bottom0 = top0;
  let bottom1 = top0;
  let bottom2 = top0;
  let bottom3 = top0;
  let inA = a.at(0);
  let inB = b.at(0);
  const end = a.at(4 * depth);
  do {
    const top = v128.load(inA);
    const bottom = v128.load(inA, 16);
    let weight = v128.load64_splat(inB);
    top0 = f64x2.add(top0, f64x2.mul(top, weight));
    bottom0 = f64x2.add(bottom0, f64x2.mul(bottom, weight));
    weight = v128.load64_splat(inB, 8);
    top1 = f64x2.add(top1, f64x2.mul(top, weight));
    bottom1 = f64x2.add(bottom1, f64x2.mul(bottom, weight));
    weight = v128.load64_splat(inB, 16);
    top2 = f64x2.add(top2, f64x2.mul(top, weight));
    bottom2 = f64x2.add(bottom2, f64x2.mul(bottom, weight));
    weight = v128.load64_splat(inB, 24);
    top3 = f64x2.add(top3, f64x2.mul(top, weight));
    bottom3 = f64x2.add(bottom3, f64x2.mul(bottom, weight));
    inA += 32;
    inB += 32;
  } while (inA < end);
  const scale = f64x2.splat(alpha);
  inline.always(addToColumn(c.at(0), scale, top0, bottom0));
  inline.always(addToColumn(c.at(ldc), scale, top1, bottom1));
  inline.always(addToColumn(c.at(2 * ldc), scale, top2, bottom2));
  inline.always(addToColumn(c.at(3 * ldc), scale, top3, bottom3));
}

/** Multiplies the packed block of `rows` rows with the packed panel of `columns` ≤ 4, from row `first` down. */
function addPanelProduct(
  first: i32,
  rows: i32,
  columns: i32,
  depth: i32,
  alpha: f64,
  c: F64s,
  ldc: i32,
  startsOnDiagonal: bool,
): void {
  const b = changetype<F64s>(PACKED_B);
  const edge = changetype<F64s>(EDGE_TILE);
  for (let i = first; i < rows; i += 4) {
    const a = changetype<F64s>(PACKED_A).from(i * depth);
    const triangular = startsOnDiagonal && i == first;
    if (i + 4 <= rows && columns == 4 && !triangular) {
      addTileProduct(depth, a, b, alpha, c.from(i), ldc);
      continue;
    }
    for (let k = 0; k < 16; k += 2) edge.setPair(k, f64x2.splat(0));
    addTileProduct(depth, a, b, alpha, edge, 4);
    for (let j = 0, height = min(4, rows - i); j < columns; j++) {
      for (let k = triangular ? j : 0; k < height; k++) c[i + k + j * ldc] += edge[k + 4 * j];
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
        addPanelProduct(onDiagonal ? j - top : 0, rows, columns, layer, alpha, c.from(top + j * ldc), ldc, onDiagonal);
      }
      pollAfter(2 * <f64>rows * <f64>width * <f64>layer);
    }
  }
}
