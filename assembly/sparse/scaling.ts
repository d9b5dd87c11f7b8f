// Sizes and scaling of the rows and columns of a matrix of n columns in compressed sparse column form.
import { F64s, I32s, Lanes } from "../arrays";

/** A ← diag(left)·A·diag(right) */
export function sparseScale(n: i32, start: I32s, row: I32s, value: F64s, left: F64s, right: F64s): void {
  for (let j = 0, k = 0; j < n; j++) {
    const factor = right[j];
    for (const end = start[j + 1]; k < end; k++) value[k] *= left[row[k]] * factor;
  }
}

/** Raises out[i] to max |Aᵢⱼ·weight[j]| over row i. A null weight counts as 1. NaN entries are passed over. */
export function sparseRowMaxima(n: i32, start: I32s, row: I32s, value: F64s, weight: F64s, out: F64s): void {
  const weighted = weight.at(0) != 0;
  for (let j = 0, k = 0; j < n; j++) {
    const factor = weighted ? weight[j] : 1;
    for (const end = start[j + 1]; k < end; k++) {
      const i = row[k];
      out[i] = f64x2.extract_lane(f64x2.pmax(f64x2.splat(out[i]), f64x2.splat(abs(value[k] * factor))), 0);
    }
  }
}

/** Raises out[j] to max |weight[i]·Aᵢⱼ| over column j. A null weight counts as 1. NaN entries are passed over. */
export function sparseColumnMaxima(n: i32, start: I32s, row: I32s, value: F64s, weight: F64s, out: F64s): void {
  const weighted = weight.at(0) != 0;
  for (let j = 0, k = 0; j < n; j++) {
    const end = start[j + 1];
    let lanes = f64x2.splat(out[j]);
    for (; k + 2 <= end; k += 2) {
      const pair = value.pair(k);
      lanes = f64x2.pmax(lanes, f64x2.abs(weighted ? f64x2.mul(pair, weight.pick(row[k], row[k + 1])) : pair));
    }
    if (k < end) {
      lanes = f64x2.pmax(lanes, f64x2.splat(abs(weighted ? value[k] * weight[row[k]] : value[k])));
      k++;
    }
    out[j] = Lanes.max(lanes);
  }
}

/** Sets out[j] to Aⱼⱼ where that is stored. Rows must ascend. */
export function sparseDiagonal(n: i32, start: I32s, row: I32s, value: F64s, out: F64s): void {
  for (let j = 0; j < n; j++) {
    for (let k = start[j], end = start[j + 1]; k < end && row[k] <= j; k++) if (row[k] == j) out[j] = value[k];
  }
}
