import { F64s } from "../arrays";
import { pollAfter } from "../dense/product";
import { affine, axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";

/**
 * Takes `count` more rows into the n × n triangle R of a QR factorization, by Householder reflections. The rows' columns
 * are `stride` apart, and `work` holds count·n entries. Entries whose squares underflow count as 0.
 */
export function absorbRows(n: i32, r: F64s, count: i32, rows: F64s, stride: i32, work: F64s): void {
  for (let j = 0; j < n; j++) affine(count, 1, rows.from(j * stride), 0, work.from(j * count));
  for (let k = 0; k < n; k++) {
    const tail = work.from(k * count);
    const squares = dot(count, tail, tail);
    if (squares < 1e-290) continue;
    const diagonal = r[k + k * n];
    const length = -copysign(sqrt(diagonal * diagonal + squares), diagonal);
    const head = diagonal - length;
    r[k + k * n] = length;
    for (let j = k + 1; j < n; j++) {
      const other = work.from(j * count);
      const share = (head * r[k + j * n] + dot(count, tail, other)) / (length * head);
      r[k + j * n] += share * head;
      axpy(count, share, tail, other);
    }
    pollAfter(4 * <f64>count * <f64>(n - k));
  }
}
