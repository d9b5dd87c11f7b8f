// Triangular solves with the factor.
import { F64s, I32s, Lanes } from "../arrays";
import { fill, product } from "../vector/elementwise";
import { Factor } from "./factor";
import { Packed } from "./packed";

/** Fronts with at least this many pivots are solved on a gathered, dense copy of their rows. */
const DENSE_PIVOTS = 4;

/** y ← L⁻¹·y for the first `pivots` columns of a packed front, four columns at a time. It may spoil y[m]. */
export function ldlForwardDense(front: F64s, m: i32, pivots: i32, y: F64s): void {
  let k = 0;
  let c0 = front;
  for (; k + 4 <= pivots; k += 4) {
    const c1 = c0.from(m - k - 1);
    const c2 = c1.from(m - k - 2);
    const c3 = c2.from(m - k - 3);
    const y0 = y[k];
    const y1 = y[k + 1] - c0[k + 1] * y0;
    const y2 = y[k + 2] - c0[k + 2] * y0 - c1[k + 2] * y1;
    const y3 = y[k + 3] - c0[k + 3] * y0 - c1[k + 3] * y1 - c2[k + 3] * y2;
    y[k + 1] = y1;
    y[k + 2] = y2;
    y[k + 3] = y3;
    const v0 = f64x2.splat(y0);
    const v1 = f64x2.splat(y1);
    const v2 = f64x2.splat(y2);
    const v3 = f64x2.splat(y3);
    let i = k + 4;
    for (; i + 2 <= m; i += 2) {
      const first = f64x2.add(f64x2.mul(v0, c0.pair(i)), f64x2.mul(v1, c1.pair(i)));
      const second = f64x2.add(f64x2.mul(v2, c2.pair(i)), f64x2.mul(v3, c3.pair(i)));
      y.setPair(i, f64x2.sub(y.pair(i), f64x2.add(first, second)));
    }
    if (i < m) y[i] -= y0 * c0[i] + y1 * c1[i] + (y2 * c2[i] + y3 * c3[i]);
    c0 = c3.from(m - k - 4);
  }
  for (; k < pivots; k++) {
    const known = f64x2.splat(y[k]);
    if (!(k & 1)) y[k + 1] -= y[k] * c0[k + 1];
    for (let i = (k + 2) & ~1; i < m; i += 2) y.setPair(i, f64x2.sub(y.pair(i), f64x2.mul(known, c0.pair(i))));
    c0 = c0.from(m - k - 1);
  }
}

/** y ← L⁻ᵀ·y for the first `pivots` columns of a packed front. */
export function ldlBackwardDense(front: F64s, m: i32, pivots: i32, y: F64s): void {
  let k = pivots;
  while (k & 3) {
    k--;
    const column = front.from(Packed.count(m, k) - k);
    let total = f64x2.splat(0);
    let i = m & ~1;
    const last = i > k && i < m ? column[i] * y[i] : 0;
    for (i -= 2; i > k; i -= 2) total = f64x2.add(total, f64x2.mul(column.pair(i), y.pair(i)));
    y[k] -= Lanes.sum(total) + last + (i == k ? column[k + 1] * y[k + 1] : 0);
  }
  for (k -= 4; k >= 0; k -= 4) {
    const c0 = front.from(Packed.count(m, k) - k);
    const c1 = c0.from(m - k - 1);
    const c2 = c1.from(m - k - 2);
    const c3 = c2.from(m - k - 3);
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    let i = k + 4;
    for (; i + 2 <= m; i += 2) {
      const known = y.pair(i);
      s0 = f64x2.add(s0, f64x2.mul(known, c0.pair(i)));
      s1 = f64x2.add(s1, f64x2.mul(known, c1.pair(i)));
      s2 = f64x2.add(s2, f64x2.mul(known, c2.pair(i)));
      s3 = f64x2.add(s3, f64x2.mul(known, c3.pair(i)));
    }
    const last = i < m ? y[i] : 0;
    const y3 = y[k + 3] - Lanes.sum(s3) - last * c3[m - 1];
    const y2 = y[k + 2] - Lanes.sum(s2) - last * c2[m - 1] - c2[k + 3] * y3;
    const y1 = y[k + 1] - Lanes.sum(s1) - last * c1[m - 1] - c1[k + 3] * y3 - c1[k + 2] * y2;
    const y0 = y[k] - (Lanes.sum(s0) + last * c0[m - 1] + c0[k + 3] * y3 + c0[k + 2] * y2 + c0[k + 1] * y1);
    y.setPair(k, f64x2(y0, y1));
    y.setPair(k + 2, f64x2(y2, y3));
  }
}

/** y[i] ← x[rows[i]] for i < m. Whole pairs are stored, since a pair that was stored in halves is slow to load. */
function gather(m: i32, rows: I32s, x: F64s, y: F64s): void {
  for (let i = 1; i < m; i += 2) y.setPair(i - 1, x.pick(rows[i - 1], rows[i]));
  if (m & 1) y.setPair(m - 1, v128.load64_zero(x.at(rows[m - 1])));
}

/** w ← L⁻¹·w and x ← D⁻¹·w */
function forward(f: Factor, w: F64s, x: F64s): void {
  let column = f.values;
  let rows = f.rows;
  for (let shape = f.shapes, end = shape.from(2 * f.shapeCount); shape != end; shape = shape.from(2)) {
    const pivots = shape[0];
    const m = shape[1];
    const last = rows.from(m - 1);
    if (pivots >= DENSE_PIVOTS) {
      const y = f.panel;
      gather(m, rows, w, y);
      ldlForwardDense(column, m, pivots, y);
      for (let k = 0; k < pivots; k++) {
        x[rows[k]] = y[k] * column[0];
        column = column.from(m - k);
      }
      for (let i = 0; i < m; i++) w[rows[i]] = y[i];
    } else {
      for (const stop = rows.from(pivots); rows != stop; rows = rows.from(1)) {
        const known = w[rows[0]];
        x[rows[0]] = known * column[0];
        column = column.from(1);
        for (let row = rows; row != last; column = column.from(1)) {
          row = row.from(1);
          const at = w.at(row[0]);
          store<f64>(at, load<f64>(at) - known * column[0]);
        }
      }
    }
    rows = last.from(1);
  }
  for (let pair = 0; pair < f.pairs; pair++) {
    const i = f.pairRows[2 * pair];
    const j = f.pairRows[2 * pair + 1];
    x[i] += f.pairValues[pair] * w[j];
    x[j] += f.pairValues[pair] * w[i];
  }
}

/** x ← L⁻ᵀ·x */
function backward(f: Factor, x: F64s): void {
  let column = f.values.from(f.valueCount);
  let rows = f.rows.from(f.rowCount);
  for (let shape = f.shapes.from(2 * f.shapeCount), first = f.shapes; shape != first;) {
    shape = shape.from(-2);
    const pivots = shape[0];
    const m = shape[1];
    const last = rows.from(-1);
    rows = rows.from(-m);
    if (pivots >= DENSE_PIVOTS) {
      const y = f.panel;
      column = column.from(-Packed.count(m, pivots));
      gather(m, rows, x, y);
      ldlBackwardDense(column, m, pivots, y);
      for (let k = 0; k < pivots; k++) x[rows[k]] = y[k];
    } else {
      for (let own = rows.from(pivots); own != rows;) {
        own = own.from(-1);
        const at = x.at(own[0]);
        let total = load<f64>(at);
        column = column.from(-1);
        for (let row = last; row != own; row = row.from(-1), column = column.from(-1)) total -= column[0] * x[row[0]];
        store<f64>(at, total);
      }
    }
  }
}

/** x ← A⁻¹·b, where x may be b. The unknown of a zero pivot is 0. Without a complete factor x is NaN. */
export function ldlSolve(f: Factor, b: F64s, x: F64s): void {
  if (f.eliminated < f.n) return fill(f.n, NaN, x);
  product(f.n, f.scale, b, f.spare);
  forward(f, f.spare, x);
  backward(f, x);
  product(f.n, f.scale, x, x);
}

/** ‖A‖∞ of a symmetric matrix stored as its lower triangle, of the factor's order. */
export function ldlNormInf(f: Factor, start: I32s, row: I32s, value: F64s): f64 {
  const n = f.n;
  const sums = f.spare;
  let norm: f64 = 0;
  sums.clear(n);
  for (let j = 0, k = 0; j < n; j++) {
    let total = sums[j];
    for (const end = start[j + 1]; k < end; k++) {
      total += abs(value[k]);
      sums[row[k]] += abs(value[k]);
    }
    norm = max(norm, total);
  }
  return norm;
}
