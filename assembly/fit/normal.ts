// The lower triangle of JᵀJ. J has n columns (`start`, `row`), and is also given by rows (`rowStart`, `column`), where
// its entry k has the place `slot[k]`.
import { F64s, I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { fill } from "../vector/elementwise";
import { norm2 } from "../vector/reductions";

/** The entries of J for one call of `formNormal`. */
const BATCH = 20000;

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

/** Whether column j + 1 has the rows of column j. */
function repeats(j: i32, start: I32s, row: I32s): bool {
  const length = start[j + 1] - start[j];
  if (start[j + 2] - start[j + 1] != length) return false;
  for (let a = start[j]; a < start[j + 1]; a++) if (row[a] != row[a + length]) return false;
  return length > 0;
}

/**
 * Fills columns from `first` on, and gives the next. Neighbours with the same rows, such as a point's coordinates, are
 * filled in one pass over those rows. `byRows` holds J's values, and `place` is workspace of n.
 */
export function formNormal(
  n: i32,
  first: i32,
  start: I32s,
  row: I32s,
  slot: I32s,
  rowStart: I32s,
  column: I32s,
  byRows: F64s,
  place: I32s,
  outStart: I32s,
  outRow: I32s,
  out: F64s,
): i32 {
  let j = first;
  for (let width = 1; j < n && start[j] - start[first] < BATCH; j += width) {
    for (width = 1; j + width < n && repeats(j + width - 1, start, row);) width++;
    for (let e = outStart[j]; e < outStart[j + 1]; e++) place[outRow[e]] = e - outStart[j];
    fill(outStart[j + width] - outStart[j], 0, out.from(outStart[j]));
    for (let a = start[j]; a < start[j + 1]; a++) {
      const stop = rowStart[row[a] + 1];
      for (let c = 0; c < width; c++) {
        // Each further column lacks one more of the first one's leading entries.
        const sum = out.from(outStart[j + c] - c);
        const factor = byRows[slot[a] + c];
        for (let k = slot[a] + c; k < stop; k++) sum[place[column[k]]] += factor * byRows[k];
      }
    }
  }
  return j;
}
