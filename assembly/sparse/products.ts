// Products with a matrix of n columns in compressed sparse column form: column j has its row numbers and values at
// start[j] ≤ k < start[j + 1]. Input and output must not overlap.
import { F64s, I32s, Lanes } from "../arrays";

/** y += a·A·x */
export function sparseMultiplyAdd(n: i32, start: I32s, row: I32s, value: F64s, a: f64, x: F64s, y: F64s): void {
  for (let j = 0, k = 0; j < n; j++) {
    const weight = a * x[j];
    for (const end = start[j + 1]; k < end; k++) y[row[k]] += weight * value[k];
  }
}

/** y += a·Aᵀ·x */
export function sparseTransposeMultiplyAdd(
  n: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  a: f64,
  x: F64s,
  y: F64s,
): void {
  for (let j = 0, k = 0; j < n; j++) {
    const end = start[j + 1];
    let lanes = f64x2.splat(0);
    for (; k + 2 <= end; k += 2) lanes = f64x2.add(lanes, f64x2.mul(value.pair(k), x.pick(row[k], row[k + 1])));
    let total = Lanes.sum(lanes);
    if (k < end) {
      total += value[k] * x[row[k]];
      k++;
    }
    y[j] += a * total;
  }
}

/** y += a·A·x for a symmetric A stored as its lower triangle with ascending rows. */
export function symmetricMultiplyAdd(n: i32, start: I32s, row: I32s, value: F64s, a: f64, x: F64s, y: F64s): void {
  for (let j = 0, k = 0; j < n; j++) {
    const end = start[j + 1];
    const weight = a * x[j];
    let total: f64 = 0;
    if (k < end && row[k] == j) total = value[k++] * x[j];
    if (end - k >= 4) {
      let lanes = f64x2.splat(0);
      for (const both = f64x2.splat(weight); k + 2 <= end; k += 2) {
        const first = row[k];
        const second = row[k + 1];
        lanes = f64x2.add(lanes, f64x2.mul(value.pair(k), x.pick(first, second)));
        y.place(first, second, f64x2.add(y.pick(first, second), f64x2.mul(both, value.pair(k))));
      }
      total += Lanes.sum(lanes);
    }
    for (; k < end; k++) {
      const i = row[k];
      const entry = value[k];
      total += entry * x[i];
      y[i] += weight * entry;
    }
    y[j] += a * total;
  }
}
