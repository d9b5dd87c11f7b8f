// Refactorizes a thin matrix with the pivot sequence and scaling of the last multifrontal factorization. The factor's
// layout is then known, so each update goes straight to its final address, read from one stream of integers.
// Every pivot faces the same tests as before, and the first that fails ends the attempt.
import { F64s, I32s } from "../arrays";
import { normInf } from "../vector/reductions";
import { Factor } from "./factor";
import { Packed } from "./packed";

/** Where each row's column of the factor is. */
@unmanaged
class Column {
  /** The column's place in the pivot sequence, and the first place after its front. */
  step: i32;
  frontEnd: i32;
  values: F64s;
  rows: I32s;
}

function columnOf(columns: I32s, v: i32): Column {
  return changetype<Column>(columns.at(4 * v));
}

/** The address in the factor of entry (v, w). */
function addressOf(columns: I32s, v: i32, w: i32): i32 {
  const swap = columnOf(columns, w).step < columnOf(columns, v).step;
  const earlier = columnOf(columns, select(w, v, swap));
  const row = select(v, w, swap);
  let k = min(columnOf(columns, row).step, earlier.frontEnd) - earlier.step;
  while (earlier.rows[k] != row) k++;
  return <i32>earlier.values.at(k);
}

/** A bound on the length of the stream for the factorization in `f`. */
export function streamLength(f: Factor): i32 {
  let length = f.start[f.n];
  for (let s = 0; s < f.shapeCount; s++) {
    for (let k = 0, m = f.shapes[2 * s + 1]; k < f.shapes[2 * s]; k++) length += Packed.count(m - k, m - k) + 1;
  }
  return length;
}

function locateColumns(f: Factor, columns: I32s): void {
  let values = f.values;
  let rows = f.rows;
  for (let s = 0, step = 0; s < f.shapeCount; s++) {
    const pivots = f.shapes[2 * s];
    const m = f.shapes[2 * s + 1];
    for (let k = 0; k < pivots; k++) {
      const column = columnOf(columns, rows[k]);
      column.step = step + k;
      column.frontEnd = step + pivots;
      column.values = values;
      column.rows = rows.from(k);
      values = values.from(m - k);
    }
    step += pivots;
    rows = rows.from(m);
  }
}

/**
 * Fills the reserved stream for the factorization in `f`, which must be complete and have no zero pivot. First comes
 * the address of each matrix entry. Then each pivot has its column's length (negated for a 2×2 pivot) and its row or
 * rows, and for each row below it the address of that row's `terms` and those of the column that it updates.
 */
export function recordSequence(f: Factor): void {
  const columns = I32s.make(4 * f.n);
  locateColumns(f, columns);
  const stream = f.stream;
  let at = 0;
  for (let j = 0; j < f.n; j++) {
    for (const end = f.start[j + 1]; at < end; at++) {
      stream[at] = addressOf(columns, j, f.row[at]);
      if (!f.signs.at(0)) f.scaled[at] = f.scale[j] * f.scale[f.row[at]];
    }
  }
  let rows = f.rows;
  for (let s = 0, pair = 0; s < f.shapeCount; s++) {
    const m = f.shapes[2 * s + 1];
    for (let k = 0, pivots = f.shapes[2 * s]; k < pivots; k++) {
      const paired = pair < f.pairs && f.pairRows[2 * pair] == rows[k];
      stream[at++] = paired ? k - m : m - k;
      stream[at++] = rows[k];
      if (paired) {
        stream[at++] = rows[++k];
        pair++;
      }
      for (let j = k + 1; j < m; j++) {
        stream[at++] = <i32>f.terms.at(rows[j]);
        stream[at++] = <i32>columnOf(columns, rows[j]).values.at(0);
        for (let i = j + 1; i < m; i++) stream[at++] = addressOf(columns, rows[j], rows[i]);
      }
    }
    rows = rows.from(m);
  }
  columns.free();
}

function addAt(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) + amount);
}

/** Eliminates a 2×2 pivot whose columns start at `v`. Returns the rest of the stream, or null if the pivot fails. */
function replayPair(f: Factor, v: F64s, length: i32, stream: I32s): I32s {
  const w = v.from(length - 1);
  let restV: f64 = 0;
  let restW: f64 = 0;
  for (let i = 2; i < length; i++) {
    if (abs(v[i]) > restV) restV = abs(v[i]);
    if (abs(w[i]) > restW) restW = abs(w[i]);
  }
  if (!f.acceptsPair(v[0], v[1], w[1], stream[1], stream[2], restV, restW)) return changetype<I32s>(0);
  const q = f.invertPair(stream[1], stream[2], v, w.from(1));
  const p = v[0];
  const r = w[1];
  stream = stream.from(3);
  for (let j = 2; j < length; j++) {
    const first = p * v[j] + q * w[j];
    const second = q * v[j] + r * w[j];
    addAt(stream[0], f.pairTerms(p, q, r, v[j], w[j]));
    stream = stream.from(1);
    for (let i = j; i < length; i++, stream = stream.from(1)) addAt(stream[0], -(first * v[i] + second * w[i]));
    v[j] = first;
    w[j] = second;
  }
  return stream;
}

/** Factorizes `value` by the recorded sequence. Returns false if a pivot fails. */
export function replaySequence(f: Factor, value: F64s): bool {
  const entries = f.start[f.n];
  let stream = f.stream;
  let column = f.values;
  column.clear(f.valueCount);
  const fixed = f.signs.at(0) != 0;
  if (fixed) for (let k = 0; k < entries; k++) store<f64>(stream[k], value[k]);
  else {
    const factors = f.scaled;
    for (let k = 0; k < entries; k++) store<f64>(stream[k], value[k] * factors[k]);
    if (!isFinite(normInf(entries, value))) return false;
  }
  stream = stream.from(entries);

  const limit = fixed ? Infinity : 1 / f.threshold;
  let eliminated = 0;
  for (const end = column.from(f.valueCount); column != end && f.negative <= f.maxNegative; eliminated++) {
    const length = stream[0];
    if (length < 0) {
      stream = replayPair(f, column, -length, stream);
      if (!stream.at(0)) return false;
      column = column.from(-2 * length - 1);
      eliminated++;
      continue;
    }
    let d = column[0];
    if (fixed) d = f.signedPivot(d, stream[1]);
    else if (f.isNoise(d, stream[1])) return false;
    const inverse = 1 / d;
    f.negative += <i32>(d < 0);
    column[0] = inverse;
    stream = stream.from(2);
    const next = column.from(length);
    for (column = column.from(1); column != next; column = column.from(1)) {
      const l = column[0] * inverse;
      if (abs(l) > limit) return false;
      const square = l * column[0];
      addAt(stream[0], abs(square));
      addAt(stream[1], -square);
      stream = stream.from(2);
      column[0] = l;
      for (let below = column.from(1); below != next; below = below.from(1), stream = stream.from(1)) {
        addAt(stream[0], -l * below[0]);
      }
    }
  }
  f.eliminated = eliminated;
  return true;
}
