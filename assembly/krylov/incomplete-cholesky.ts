import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { reallocate } from "../memory";
import { LinearMap } from "./map";

/** A pivot below this fraction of its diagonal entry counts as a breakdown. */
const LEAST_PIVOT: f64 = 1e-14;

/** Shell's sort, ascending. */
function sortRows(rows: I32s, count: i32): void {
  for (let gap = (count >> 2) + 1; gap > 0; gap = gap == 2 ? 1 : gap / 3) {
    for (let k = gap; k < count; k++) {
      const row = rows[k];
      let place = k;
      for (; place >= gap && rows[place - gap] > row; place -= gap) rows[place] = rows[place - gap];
      rows[place] = row;
    }
  }
}

/**
 * Threshold incomplete Cholesky of A + shift·diag(A), left-looking, for the lower triangle of A and its positive
 * `diagonal`. Entries below drop·√(aᵢᵢ·aⱼⱼ) are left out. `factor` has its `start` and
 * `extra` arrays, and on success gains the other two. Returns the entries of L, or −1 at a pivot that is not positive.
 */
export function incompleteCholeskyFactor(A: LinearMap, diagonal: F64s, drop: f64, shift: f64, factor: LinearMap): i32 {
  const n = A.size;
  const start = factor.start;
  const inversePivot = factor.extra;
  let capacity = A.start[n] + n;
  let row = I32s.make(capacity);
  let value = F64s.make(capacity);
  const sum = F64s.zeros(n);
  // seen[i] is j + 1 for a row with an entry in column j. Column k of L has its next unused
  // entry at cursor[k], and waits in the list of that entry's row.
  const seen = I32s.zeros(4 * n);
  const cursor = seen.from(n);
  const waiting = cursor.from(n);
  const nextWaiting = waiting.from(n);
  waiting.fill(-1, n);

  let size = 0;
  for (let j = 0; j < n && size >= 0; j++) {
    if (!(j & 63)) poll();
    if (size + n - j > capacity) {
      const wanted = 1.5 * <f64>size + <f64>n;
      row = changetype<I32s>(reallocate(row.at(0), 4 * wanted, 4 * <f64>size));
      value = changetype<F64s>(reallocate(value.at(0), 8 * wanted, 8 * <f64>size));
      capacity = <i32>wanted;
    }
    let end = size;
    for (let k = A.start[j]; k < A.start[j + 1]; k++) {
      const i = A.index[k];
      if (i == j) continue;
      sum[i] = A.value[k];
      seen[i] = j + 1;
      row[end++] = i;
    }
    let pivot = (1 + shift) * diagonal[j];
    for (let column = waiting[j]; column >= 0;) {
      const at = cursor[column];
      const stop = start[column + 1];
      const weight = value[at] / inversePivot[column];
      pivot -= weight * value[at];
      for (let k = at + 1; k < stop; k++) {
        const i = row[k];
        if (seen[i] != j + 1) {
          seen[i] = j + 1;
          sum[i] = 0;
          row[end++] = i;
        }
        sum[i] -= weight * value[k];
      }
      const following = nextWaiting[column];
      if (at + 1 < stop) {
        cursor[column] = at + 1;
        nextWaiting[column] = waiting[row[at + 1]];
        waiting[row[at + 1]] = column;
      }
      column = following;
    }

    const first = size;
    for (let k = first; k < end; k++) {
      const i = row[k];
      if (sum[i] * sum[i] > drop * drop * diagonal[i] * diagonal[j]) row[size++] = i;
    }
    sortRows(row.from(first), size - first);
    inversePivot[j] = 1 / pivot;
    for (let k = first; k < size; k++) value[k] = sum[row[k]] / pivot;
    start[j + 1] = size;
    if (size > first) {
      cursor[j] = first;
      nextWaiting[j] = waiting[row[first]];
      waiting[row[first]] = j;
    }
    if (!(pivot > LEAST_PIVOT * diagonal[j])) size = -1;
  }
  seen.free();
  sum.free();
  if (size < 0) {
    row.free();
    value.free();
  } else {
    factor.index = row;
    factor.value = value;
  }
  return size;
}
