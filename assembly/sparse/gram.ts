// B·diag(weight)·Bᵀ for a sparse B, by Gustavson's method.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";

/**
 * The upper triangle, by columns whose rows are in no order. B has m rows, and is given by its columns (start, row,
 * value) and by its rows (rowStart, column, rowValue). Writes the m + 1 `ends`, and unless `index` is null the entries.
 * Returns their number, and stops early once that is above `most`.
 */
export function gramColumns(
  m: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  rowStart: I32s,
  column: I32s,
  rowValue: F64s,
  weight: F64s,
  most: i32,
  ends: I32s,
  index: I32s,
  out: F64s,
): i32 {
  const writes = index.at(0) != 0;
  // One more than the place of each row's latest entry. It is in the present column if that is above ends[j].
  const after = I32s.zeros(m);
  let size = 0;
  ends[0] = 0;
  for (let j = 0; j < m && size <= most; j++) {
    for (let a = rowStart[j], first = size; a < rowStart[j + 1]; a++) {
      const c = column[a];
      const factor = rowValue[a] * weight[c];
      for (let k = start[c], end = start[c + 1]; k < end && row[k] <= j; k++) {
        const i = row[k];
        if (after[i] <= first) {
          if (writes) {
            index[size] = i;
            out[size] = 0;
          }
          after[i] = ++size;
        }
        if (writes) out[after[i] - 1] += factor * value[k];
      }
    }
    ends[j + 1] = size;
    if (j % 64 == 0) poll();
  }
  after.free();
  return size;
}
