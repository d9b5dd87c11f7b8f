// The dense update of a front, C −= L·(L·D)ᵀ on a packed lower triangle.
import { F64s } from "../arrays";
import { pollAfter } from "../dense/product";
import { addPanelProduct } from "../dense/tile";
import { Packed } from "./packed";

/** Rows of A that one sweep over B works on, so that they stay in the second-level cache. */
const ROWS_PER_SWEEP = 384;

/** Copies rows × depth entries into panels of four rows. The last panel is padded with zeros. */
function packPanels(rows: i32, depth: i32, source: F64s, stride: i32, shrink: i32, out: F64s): void {
  const panelBytes = (<usize>depth) << 5;
  for (let t = 0; t < depth; t++) {
    let to = out.at(4 * t);
    let i = 0;
    for (; i + 4 <= rows; i += 4, to += panelBytes) {
      v128.store(to, v128.load(source.at(i)));
      v128.store(to, v128.load(source.at(i), 16), 16);
    }
    if (i < rows) {
      v128.store(to, f64x2.splat(0));
      v128.store(to, f64x2.splat(0), 16);
      for (; i < rows; i++, to += 8) store<f64>(to, source[i]);
    }
    source = source.from(stride);
    stride -= shrink;
  }
}

/**
 * C −= A·Bᵀ on the first `columns` columns of a packed triangle C of order n, for A and B of n × depth with depth ≥ 1.
 * Column j + 1 of A starts `aStride − j·aShrink` entries after column j. `work` holds 2·(n + 3)·depth entries.
 */
export function updateTriangle(
  n: i32,
  columns: i32,
  depth: i32,
  a: F64s,
  aStride: i32,
  aShrink: i32,
  b: F64s,
  bStride: i32,
  c: F64s,
  work: F64s,
): void {
  const packedB = work.from(((n + 3) & ~3) * depth);
  packPanels(n, depth, a, aStride, aShrink, work);
  packPanels(columns, depth, b, bStride, 0, packedB);
  for (let top = 0; top < n; top += ROWS_PER_SWEEP) {
    const bottom = min(top + ROWS_PER_SWEEP, n);
    for (let j = 0; j < min(bottom, columns); j += 4) {
      const i = max(top, j);
      const rowsOfA = work.from(i * depth);
      const target = Packed.column(c, n, j).from(i);
      addPanelProduct(
        bottom - i,
        min(4, columns - j),
        depth,
        rowsOfA,
        packedB.from(j * depth),
        -1,
        target,
        n - j - 1,
        1,
        i == j,
      );
    }
    pollAfter(<f64>(bottom - top) * (bottom + top) * depth);
  }
}
