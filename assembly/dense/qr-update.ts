// Updates of A = Q·R by plane rotations (Golub and Van Loan, Matrix Computations, 4th ed., §6.5). Q is m × m and R is
// m × n with zeros below its diagonal; the columns of both lie m apart.
import { F64s } from "../arrays";
import { denseRotate, denseTransposeMultiplyAdd, hypotenuse } from "./matrix";

/** Rotates rows i and i + 1 so that x[i + 1] becomes 0. Columns first ≤ j < n of R follow, and Q makes up for it. */
function annihilate(m: i32, n: i32, q: F64s, r: F64s, x: F64s, i: i32, first: i32): void {
  if (x[i + 1] == 0) return;
  const length = hypotenuse(x[i], x[i + 1]);
  const c = x[i] / length;
  const s = x[i + 1] / length;
  x[i] = length;
  x[i + 1] = 0;
  denseRotate(n - first, r.from(i + first * m), r.from(i + 1 + first * m), m, c, s);
  denseRotate(m, q.from(i * m), q.from((i + 1) * m), 1, c, s);
}

/** Clears the subdiagonal of R from column `first` on. */
function retriangulate(m: i32, n: i32, q: F64s, r: F64s, first: i32): void {
  for (let j = first, end = min(n, m - 1); j < end; j++) annihilate(m, n, q, r, r.from(j * m), j, j + 1);
}

/** Makes x column number `place` ≤ n of A. R must have room for n + 1 columns. */
export function qrInsertColumn(m: i32, n: i32, q: F64s, r: F64s, place: i32, x: F64s): void {
  const column = r.from(place * m);
  column.from(m).copy(column, (n - place) * m);
  column.clear(m);
  denseTransposeMultiplyAdd(m, m, q, m, 1, x, column);
  for (let i = m - 2; i >= place; i--) annihilate(m, n + 1, q, r, column, i, i + 1);
}

export function qrRemoveColumn(m: i32, n: i32, q: F64s, r: F64s, place: i32): void {
  r.from(place * m).copy(r.from((place + 1) * m), (n - place - 1) * m);
  retriangulate(m, n - 1, q, r, place);
}

/** A += α·x·yᵀ. `work` holds m entries. */
export function qrAddOuter(m: i32, n: i32, q: F64s, r: F64s, alpha: f64, x: F64s, y: F64s, work: F64s): void {
  if (m == 0) return;
  work.clear(m);
  denseTransposeMultiplyAdd(m, m, q, m, alpha, x, work);
  for (let i = m - 2; i >= 0; i--) annihilate(m, n, q, r, work, i, i);
  for (let j = 0; j < n; j++) r[j * m] += work[0] * y[j];
  retriangulate(m, n, q, r, 0);
}
