// Building compressed sparse column patterns.
import { I32s } from "../arrays";

/** Lists 0 to count − 1 by ascending key < keys, keeping ties in order. */
function sortByKey(count: i32, key: I32s, keys: i32): I32s {
  const sorted = I32s.make(count);
  const next = I32s.zeros(keys + 1);
  for (let k = 0; k < count; k++) next[key[k] + 1] += 1;
  for (let i = 0; i < keys; i++) next[i + 1] += next[i];
  for (let k = 0; k < count; k++) {
    const place = next[key[k]];
    sorted[place] = k;
    next[key[k]] = place + 1;
  }
  next.free();
  return sorted;
}

/** Like `compressPattern`, for positions whose rows ascend in `order`, or as they are if that is null. Else gives −1. */
function listColumns(n: i32, count: i32, i: I32s, j: I32s, order: I32s, start: I32s, row: I32s, slot: I32s): i32 {
  const last = I32s.filled(n, -1);
  let ascends = true;
  start.fill(0, n + 1);
  for (let k = 0; k < count && ascends; k++) {
    const entry = order.at(0) ? order[k] : k;
    const column = j[entry];
    const size = start[column + 1] + <i32>(i[entry] != last[column]);
    ascends = i[entry] >= last[column];
    last[column] = i[entry];
    start[column + 1] = size;
    slot[entry] = size - 1;
  }
  last.free();
  if (!ascends) return -1;
  for (let column = 0; column < n; column++) start[column + 1] += start[column];
  for (let k = 0; k < count; k++) {
    const place = slot[k] + start[j[k]];
    slot[k] = place;
    row[place] = i[k];
  }
  return start[n];
}

/**
 * Compresses `count` positions (i[k], j[k]) of an m × n matrix, in any order and with repeats, into a pattern with
 * ascending rows. Writes start (n + 1), row (at most count) and slot (count), the place of each position in the
 * pattern. Returns the number of distinct positions. Indices must be in range.
 */
export function compressPattern(m: i32, n: i32, count: i32, i: I32s, j: I32s, start: I32s, row: I32s, slot: I32s): i32 {
  // Positions that come from blocks or a transpose mostly list the rows of each column in order already.
  const size = listColumns(n, count, i, j, changetype<I32s>(0), start, row, slot);
  if (size >= 0) return size;
  const byRow = sortByKey(count, i, m);
  const sorted = listColumns(n, count, i, j, byRow, start, row, slot);
  byRow.free();
  return sorted;
}

/** Writes the position (i[k], j[k]) of each entry of a pattern, moved down by `down` and right by `right`. */
export function expandPattern(n: i32, start: I32s, row: I32s, down: i32, right: i32, i: I32s, j: I32s): void {
  for (let column = 0, k = 0; column < n; column++) {
    for (const end = start[column + 1]; k < end; k++) {
      i[k] = row[k] + down;
      j[k] = column + right;
    }
  }
}

/**
 * Keeps the entries whose row and column have a new number ≥ 0 in rowMap and columnMap; both must ascend over what they
 * keep. Writes the new start and row, and in `source` each kept entry's old place. Returns how many were kept.
 */
export function selectPattern(
  n: i32,
  start: I32s,
  row: I32s,
  rowMap: I32s,
  columnMap: I32s,
  newStart: I32s,
  newRow: I32s,
  source: I32s,
): i32 {
  let size = 0;
  newStart[0] = 0;
  for (let j = 0; j < n; j++) {
    if (columnMap[j] < 0) continue;
    for (let k = start[j], end = start[j + 1]; k < end; k++) {
      const i = rowMap[row[k]];
      if (i < 0) continue;
      newRow[size] = i;
      source[size++] = k;
    }
    newStart[columnMap[j] + 1] = size;
  }
  return size;
}

/** out[k] = k, for k < n. */
export function countUp(n: i32, out: I32s): void {
  for (let k = 0; k < n; k++) out[k] = k;
}
