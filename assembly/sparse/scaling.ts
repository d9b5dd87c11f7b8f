// Sizes and scaling of the rows and columns of a matrix of n columns in compressed sparse column form.
import { F64s, I32s } from "../arrays";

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
      const size = abs(value[k] * factor);
      if (size > out[row[k]]) out[row[k]] = size;
    }
  }
}

/** Raises out[j] to max |weight[i]·Aᵢⱼ| over column j. A null weight counts as 1. NaN entries are passed over. */
export function sparseColumnMaxima(n: i32, start: I32s, row: I32s, value: F64s, weight: F64s, out: F64s): void {
  const weighted = weight.at(0) != 0;
  for (let j = 0, k = 0; j < n; j++) {
    let largest = out[j];
    for (const end = start[j + 1]; k < end; k++) {
      const size = abs(weighted ? value[k] * weight[row[k]] : value[k]);
      if (size > largest) largest = size;
    }
    out[j] = largest;
  }
}
