// What presolve needs to know of each row of a matrix of n columns and m rows, in one pass over its entries.
import { F64s, I32s } from "../arrays";

/**
 * Over the variables with lower < upper: `count` is the number of a row's nonzero entries, and `twin` an earlier row
 * that may be a multiple of it, or −1. `least` and `most` are the row's extremes within the bounds. The outputs start
 * as zeros.
 */
export function takeRowCensus(
  n: i32,
  m: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  lower: F64s,
  upper: F64s,
  count: I32s,
  twin: I32s,
  least: F64s,
  most: F64s,
): void {
  const first = F64s.make(m);
  for (let j = 0, k = 0; j < n; j++) {
    const low = lower[j];
    const high = upper[j];
    for (const end = start[j + 1]; k < end; k++) {
      const entry = value[k];
      if (entry == 0) continue;
      const i = row[k];
      least[i] += entry * (entry > 0 ? low : high);
      most[i] += entry * (entry > 0 ? high : low);
      if (low == high) continue;
      if (count[i] == 0) first[i] = 1 / entry;
      count[i] += 1;
      twin[i] = rotl<i32>((twin[i] ^ j) * 0x2c1b3c6d + reinterpret<i32>(<f32>(entry * first[i])), 15) * 0x297a2d39;
    }
  }
  first.free();
  matchHashes(m, count, twin);
}

/** Replaces each hash by the first row of several entries that has the same one, or by −1 in that row itself. */
function matchHashes(m: i32, count: I32s, hash: I32s): void {
  const bits = 33 - clz(m | 1);
  const table = I32s.zeros(2 << bits);
  for (let i = 0; i < m; i++) {
    const key = hash[i];
    hash[i] = -1;
    if (count[i] < 2) continue;
    let slot = key >>> (32 - bits);
    while (table[2 * slot] != 0 && table[2 * slot + 1] != key) slot = (slot + 1) & ((1 << bits) - 1);
    hash[i] = table[2 * slot] - 1;
    if (hash[i] >= 0) continue;
    table[2 * slot] = i + 1;
    table[2 * slot + 1] = key;
  }
  table.free();
}

/** Lists the place and the column of each nonzero entry in a marked row, and returns their number. */
export function findInRows(n: i32, start: I32s, row: I32s, value: F64s, marks: I32s, place: I32s, column: I32s): i32 {
  let count = 0;
  for (let k = 0, j = 0, end = start[n]; k < end; k++) {
    if (!marks[row[k]] || value[k] == 0) continue;
    while (start[j + 1] <= k) j++;
    place[count] = k;
    column[count++] = j;
  }
  return count;
}
