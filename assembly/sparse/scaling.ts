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
    const factor = f64x2.splat(weighted ? weight[j] : 1);
    const end = start[j + 1];
    for (; k + 2 <= end; k += 2) {
      const first = row[k];
      const second = row[k + 1];
      out.place(first, second, f64x2.pmax(out.pick(first, second), f64x2.abs(f64x2.mul(value.pair(k), factor))));
    }
    if (k == end) continue;
    const at = out.at(row[k]);
    v128.store64_lane(
      at,
      f64x2.pmax(v128.load64_zero(at), f64x2.abs(f64x2.mul(v128.load64_zero(value.at(k++)), factor))),
      0,
    );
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
