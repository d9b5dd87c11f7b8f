// The heart of every matrix product: a 4 × 4 tile of C held in eight v128 accumulators.
// Operands are packed in panels of four rows, entry (i, p) at 4·p + i. Column j + 1 of C starts `stride − j·shrink`
// entries after column j: shrink = 0 is a rectangle, and shrink = 1 a lower triangle packed by columns.
import { F64s } from "../arrays";

const EDGE_TILE = memory.data(8 * 16, 16);

function addToColumn(c: usize, alpha: v128, top: v128, bottom: v128): void {
  v128.store(c, f64x2.add(v128.load(c), f64x2.mul(alpha, top)));
  v128.store(c, f64x2.add(v128.load(c, 16), f64x2.mul(alpha, bottom)), 16);
}

/** C += α·A·Bᵀ for `tiles` tiles, one below the other, from as many panels of A and one of B. Needs depth ≥ 1. */
function addTiles(tiles: i32, depth: i32, a: F64s, b: F64s, alpha: f64, c: F64s, stride: i32, shrink: i32): void {
  const end = b.at(4 * depth);
  const scale = f64x2.splat(alpha);
  for (let inA = a.at(0); tiles > 0; tiles--, c = c.from(4)) {
    let top0 = f64x2.splat(0);
    let top1 = top0;
    let top2 = top0;
    let top3 = top0;
    let bottom0 = top0;
    let bottom1 = top0;
    let bottom2 = top0;
    let bottom3 = top0;
    let inB = b.at(0);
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
    } while (inB != end);
    inline.always(addToColumn(c.at(0), scale, top0, bottom0));
    inline.always(addToColumn(c.at(stride), scale, top1, bottom1));
    inline.always(addToColumn(c.at(2 * stride - shrink), scale, top2, bottom2));
    inline.always(addToColumn(c.at(3 * (stride - shrink)), scale, top3, bottom3));
  }
}

/**
 * C += α·A·Bᵀ for C of `rows` rows and `columns` ≤ 4 columns. With `onDiagonal` the entries above the diagonal that
 * starts at the first entry of C are left alone.
 */
export function addPanelProduct(
  rows: i32,
  columns: i32,
  depth: i32,
  a: F64s,
  b: F64s,
  alpha: f64,
  c: F64s,
  stride: i32,
  shrink: i32,
  onDiagonal: bool,
): void {
  const edge = changetype<F64s>(EDGE_TILE);
  for (let i = 0; i < rows; i += 4, onDiagonal = false) {
    if (columns == 4 && !onDiagonal) {
      addTiles((rows - i) >> 2, depth, a.from(i * depth), b, alpha, c.from(i), stride, shrink);
      i = rows & ~3;
      if (i == rows) return;
    }
    for (let k = 0; k < 16; k += 2) edge.setPair(k, f64x2.splat(0));
    addTiles(1, depth, a.from(i * depth), b, alpha, edge, 4, 0);
    for (let j = 0, height = min(4, rows - i), column = c.from(i); j < columns; j++) {
      for (let k = onDiagonal ? j : 0; k < height; k++) column[k] += edge[k + 4 * j];
      column = column.from(stride - j * shrink);
    }
  }
}
