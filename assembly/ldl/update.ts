// The dense update C −= A·Bᵀ on packed operands, with a 4×4 tile of C held in eight v128 registers.
// Matrices are stored by columns. Column j + 1 starts `stride − j·shrink` entries after column j, so shrink = 0 is a
// rectangle, and shrink = 1 with stride = m − 1 a packed lower triangle of order m whose entry (i, j) is column j's i-th.
import { F64s } from "../arrays";

/** Rows of A that one sweep over B works on, so that they stay in the second-level cache. */
const ROWS_PER_SWEEP = 384;

const edgeTile = changetype<F64s>(memory.data(128, 16));

/** Copies rows × depth entries into strips of four rows, padded with zeros: (rows + 3 & ~3)·depth entries of `out`. */
export function packStrips(rows: i32, depth: i32, source: F64s, stride: i32, shrink: i32, out: F64s): void {
  const stripBytes = (<usize>depth) << 5;
  for (let t = 0; t < depth; t++) {
    let to = out.at(4 * t);
    let i = 0;
    for (; i + 4 <= rows; i += 4, to += stripBytes) {
      v128.store(to, v128.load(source.at(i)));
      v128.store(to, v128.load(source.at(i), 16), 16);
    }
    if (i < rows) for (let r = 0; r < 4; r++) store<f64>(to + ((<usize>r) << 3), i + r < rows ? source[i + r] : 0);
    source = source.from(stride);
    stride -= shrink;
  }
}

function subtractFrom(column: usize, upper: v128, lower: v128): void {
  v128.store(column, f64x2.sub(v128.load(column), upper));
  v128.store(column, f64x2.sub(v128.load(column, 16), lower), 16);
}

/** Updates `tiles` tiles, one below the other, from as many strips of A and one strip of B. Needs depth ≥ 1. */
export function subtractTiles(tiles: i32, depth: i32, a: usize, b: usize, c: usize, stride: i32, shrink: i32): void {
  const bEnd = b + ((<usize>depth) << 5);
  for (; tiles > 0; tiles--, c += 32) {
    let upper0 = f64x2.splat(0);
    let lower0 = upper0;
    let upper1 = upper0;
    let lower1 = upper0;
    let upper2 = upper0;
    let lower2 = upper0;
    let upper3 = upper0;
    let lower3 = upper0;
    let at = b;
    do {
      const upper = v128.load(a);
      const lower = v128.load(a, 16);
      let factor = v128.load64_splat(at);
      upper0 = f64x2.add(upper0, f64x2.mul(upper, factor));
      lower0 = f64x2.add(lower0, f64x2.mul(lower, factor));
      factor = v128.load64_splat(at, 8);
      upper1 = f64x2.add(upper1, f64x2.mul(upper, factor));
      lower1 = f64x2.add(lower1, f64x2.mul(lower, factor));
      factor = v128.load64_splat(at, 16);
      upper2 = f64x2.add(upper2, f64x2.mul(upper, factor));
      lower2 = f64x2.add(lower2, f64x2.mul(lower, factor));
      factor = v128.load64_splat(at, 24);
      upper3 = f64x2.add(upper3, f64x2.mul(upper, factor));
      lower3 = f64x2.add(lower3, f64x2.mul(lower, factor));
      a += 32;
      at += 32;
    } while (at != bEnd);
    subtractFrom(c, upper0, lower0);
    subtractFrom(c + ((<usize>stride) << 3), upper1, lower1);
    subtractFrom(c + ((<usize>(2 * stride - shrink)) << 3), upper2, lower2);
    subtractFrom(c + ((<usize>(3 * (stride - shrink))) << 3), upper3, lower3);
  }
}

/** Updates the part of one tile that lies in the first `rows` rows and, if `diagonal`, on or below the diagonal. */
function subtractEdge(
  rows: i32,
  diagonal: bool,
  depth: i32,
  a: F64s,
  b: F64s,
  c: F64s,
  stride: i32,
  shrink: i32,
): void {
  for (let k = 0; k < 16; k += 2) edgeTile.setPair(k, f64x2.splat(0));
  subtractTiles(1, depth, a.at(0), b.at(0), edgeTile.at(0), 4, 0);
  for (let j = 0; j < 4; j++) {
    for (let i = diagonal ? j : 0; i < rows; i++) c[i] += edgeTile[4 * j + i];
    c = c.from(stride);
    stride -= shrink;
  }
}

/** The lower triangle of C −= A·Bᵀ, where C has order n, and A and B are n × depth and come from `packStrips`. */
export function subtractLowerProduct(n: i32, depth: i32, a: F64s, b: F64s, c: F64s, stride: i32, shrink: i32): void {
  for (let top = 0; top < n; top += ROWS_PER_SWEEP) {
    const bottom = min(top + ROWS_PER_SWEEP, n);
    const whole = bottom & ~3;
    let column = c;
    for (let j = 0, step = stride; j < bottom; j += 4) {
      const strip = b.from(j * depth);
      const i = max(top, j + 4);
      if (j >= top) subtractEdge(min(4, n - j), true, depth, a.from(j * depth), strip, column.from(j), step, shrink);
      subtractTiles((whole - i) >> 2, depth, a.at(i * depth), strip.at(0), column.at(i), step, shrink);
      if (whole < bottom && j < whole) {
        subtractEdge(bottom - whole, false, depth, a.from(whole * depth), strip, column.from(whole), step, shrink);
      }
      column = column.from(4 * step - 6 * shrink);
      step -= 4 * shrink;
    }
  }
}
