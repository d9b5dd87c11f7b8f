// The lower triangle of JᵀJ. J has n columns (`start`, `row`), and is also given by rows (`rowStart`, `column`), where
// its entry k has the place `slot[k]`.
import { F64s, I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { norm2 } from "../vector/reductions";

export function columnNorms(n: i32, start: I32s, values: F64s, out: F64s): void {
  for (let j = 0; j < n; j++) out[j] = norm2(start[j + 1] - start[j], values.from(start[j]));
}

/** The products that forming JᵀJ takes, for m rows. It has no more entries than that, beside its diagonal. */
export function countNormal(m: i32, rowStart: I32s): f64 {
  let products = 0.0;
  for (let i = 0; i < m; i++) {
    const length = <f64>(rowStart[i + 1] - rowStart[i]);
    products += 0.5 * length * (length + 1);
  }
  return products;
}

/**
 * Advances next[i] once for each entry of column i, the diagonal always among them. Unless `out` is null, it writes
 * the entry's row there first, so that rows ascend. `seen` is workspace of n.
 */
export function listNormal(
  n: i32,
  start: I32s,
  row: I32s,
  slot: I32s,
  rowStart: I32s,
  column: I32s,
  seen: I32s,
  next: I32s,
  out: I32s,
): void {
  for (let j = 0; j < n; j++) {
    seen[j] = j;
    if (out) out[next[j]] = j;
    next[j] += 1;
    for (let a = start[j]; a < start[j + 1]; a++) {
      for (let k = rowStart[row[a]], end = slot[a]; k < end; k++) {
        const i = column[k];
        if (seen[i] == j) continue;
        seen[i] = j;
        if (out) out[next[i]] = j;
        next[i] += 1;
      }
    }
    pollAfter(100 * <f64>(start[j + 1] - start[j]));
  }
}

/** Fills the columns from `first` to before `end`. `byRows` holds J's values, and `sum` n zeros, which it keeps. */
export function formNormal(
  first: i32,
  end: i32,
  start: I32s,
  row: I32s,
  slot: I32s,
  rowStart: I32s,
  column: I32s,
  byRows: F64s,
  sum: F64s,
  outStart: I32s,
  outRow: I32s,
  out: F64s,
): void {
  for (let j = first; j < end; j++) {
    for (let a = start[j], last = start[j + 1]; a < last; a++) {
      let k = slot[a];
      const factor = byRows[k];
      for (const stop = rowStart[row[a] + 1]; k < stop; k++) sum[column[k]] += factor * byRows[k];
    }
    for (let e = outStart[j], last = outStart[j + 1]; e < last; e++) {
      out[e] = sum[outRow[e]];
      sum[outRow[e]] = 0;
    }
  }
}
