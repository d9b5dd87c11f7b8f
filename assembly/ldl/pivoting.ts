// Eliminates the fully summed rows of one front, with 1×1 and 2×2 threshold pivots (Duff and Reid, ACM Trans. Math.
// Software 9, 1983). Updates are held back for a block of pivots; a candidate column is brought up to date on its own.
import { F64s, I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { BLOCK, Factor } from "./factor";
import { Packed, largestIn } from "./packed";
import { updateTriangle } from "./update";

/** max |x[i]| over from ≤ i < to, other than rows p and q. */
function largestBesides(x: F64s, from: i32, to: i32, p: i32, q: i32): f64 {
  const atP = x[p];
  const atQ = x[q];
  x[p] = x[q] = 0;
  const largest = largestIn(x, from, to);
  x[p] = atP;
  x[q] = atQ;
  return largest;
}

/** Writes rows k on of column c, less the updates of the pivots `held` to k − 1, whose L·D is in `panel`, to `out`. */
export function ldlCurrentColumn(front: F64s, m: i32, held: i32, k: i32, c: i32, panel: F64s, out: F64s): void {
  for (let i = k; i < c; i++) out[i] = Packed.column(front, m, i)[c];
  let from = Packed.column(front, m, c);
  for (let i = c; i < m; i += 2) out.setPair(i, from.pair(i));
  // The last pair may reach one row past the end, which the panel has room for.
  const stride = (m + 2) & ~1;
  let t = held;
  for (; t + 4 <= k; t += 4) {
    const w0 = panel.from((t - held) * stride);
    const w1 = w0.from(stride);
    const w2 = w1.from(stride);
    const w3 = w2.from(stride);
    const l0 = f64x2.splat(Packed.column(front, m, t)[c]);
    const l1 = f64x2.splat(Packed.column(front, m, t + 1)[c]);
    const l2 = f64x2.splat(Packed.column(front, m, t + 2)[c]);
    const l3 = f64x2.splat(Packed.column(front, m, t + 3)[c]);
    for (let i = k; i < m; i += 2) {
      const first = f64x2.add(f64x2.mul(l0, w0.pair(i)), f64x2.mul(l1, w1.pair(i)));
      const second = f64x2.add(f64x2.mul(l2, w2.pair(i)), f64x2.mul(l3, w3.pair(i)));
      out.setPair(i, f64x2.sub(out.pair(i), f64x2.add(first, second)));
    }
  }
  for (; t < k; t++) {
    from = panel.from((t - held) * stride);
    const l = f64x2.splat(Packed.column(front, m, t)[c]);
    for (let i = k; i < m; i += 2) out.setPair(i, f64x2.sub(out.pair(i), f64x2.mul(l, from.pair(i))));
  }
}

function exchange(a: usize, b: usize): void {
  const kept = load<f64>(a);
  store<f64>(a, load<f64>(b));
  store<f64>(b, kept);
}

/** Exchanges rows and columns p ≤ q of the front, and those rows in the first `columns` columns of the panel. */
function interchange(front: F64s, m: i32, rows: I32s, p: i32, q: i32, panel: F64s, columns: i32): void {
  if (p == q) return;
  const columnP = Packed.column(front, m, p);
  const columnQ = Packed.column(front, m, q);
  for (let j = 0; j < p; j++) exchange(Packed.column(front, m, j).at(p), Packed.column(front, m, j).at(q));
  for (let j = p + 1; j < q; j++) exchange(columnP.at(j), Packed.column(front, m, j).at(q));
  exchange(columnP.at(p), columnQ.at(q));
  for (let i = q + 1; i < m; i++) exchange(columnP.at(i), columnQ.at(i));
  for (let t = 0, stride = (m + 2) & ~1; t < columns; t++) exchange(panel.at(t * stride + p), panel.at(t * stride + q));
  const row = rows[p];
  rows[p] = rows[q];
  rows[q] = row;
}

/** Applies the held-back updates of pivots `held` to k − 1 to the rest of the front. */
function applyUpdates(front: F64s, m: i32, held: i32, k: i32, panel: F64s): void {
  const depth = k - held;
  const rest = m - k;
  if (depth == 0 || rest == 0) return;
  const stride = (m + 2) & ~1;
  const l = Packed.column(front, m, held).from(k);
  const work = panel.from((BLOCK + 2) * stride);
  updateTriangle(rest, depth, l, m - held - 1, 1, panel.from(k), stride, front.from(Packed.count(m, k)), work);
}

/** Makes column k of L from its current values w, which may be in place, and the inverse of its pivot. */
export function storeSingle(f: Factor, front: F64s, m: i32, rows: I32s, k: i32, w: F64s, inverse: f64): void {
  const column = Packed.column(front, m, k);
  const terms = f.terms;
  column[k] = inverse;
  for (let i = k + 1; i < m; i++) {
    const entry = w[i];
    column[i] = entry * inverse;
    terms[rows[i]] += abs(entry * inverse * entry);
  }
  f.negative += <i32>(inverse < 0);
}

/** Makes columns k and k + 1 of L from their current values v and w. */
function storePair(f: Factor, front: F64s, m: i32, rows: I32s, k: i32, v: F64s, w: F64s): void {
  const first = Packed.column(front, m, k);
  const second = Packed.column(front, m, k + 1);
  const terms = f.terms;
  first[k] = v[k];
  first[k + 1] = v[k + 1];
  second[k + 1] = w[k + 1];
  const q = f.invertPair(rows[k], rows[k + 1], first.from(k), second.from(k + 1));
  const p = first[k];
  const r = second[k + 1];
  for (let i = k + 2; i < m; i++) {
    const x = v[i];
    const y = w[i];
    first[i] = p * x + q * y;
    second[i] = q * x + r * y;
    terms[rows[i]] += f.pairTerms(p, q, r, x, y);
  }
}

/** Whether the column of row v, whose largest entry is given, is nothing but rounding error. */
function isNullColumn(f: Factor, largest: f64, v: i32): bool {
  return largest <= f.zeroTolerance * max(1, f.terms[v]);
}

/**
 * Tries row c as pivot k, alone or with the fully summed row of its largest entry. Returns the number of rows
 * eliminated: 0, 1 or 2. With `forced` it takes a 1×1 pivot whatever its size.
 */
export function ldlTryPivot(
  f: Factor,
  front: F64s,
  m: i32,
  summed: i32,
  rows: I32s,
  held: i32,
  k: i32,
  c: i32,
  forced: bool,
): i32 {
  const panel = f.panel;
  const stride = (m + 2) & ~1;
  const v = panel.from((k - held) * stride);
  ldlCurrentColumn(front, m, held, k, c, panel, v);
  if (f.signs.at(0)) {
    storeSingle(f, front, m, rows, k, v, 1 / f.signedPivot(v[k], rows[k]));
    return 1;
  }
  const largest = largestBesides(v, k, m, c, c);
  const noise = f.isNoise(v[c], rows[c]);
  if (forced || (noise ? isNullColumn(f, largest, rows[c]) : abs(v[c]) >= f.threshold * largest)) {
    interchange(front, m, rows, k, c, panel, k - held + 1);
    storeSingle(f, front, m, rows, k, v, noise ? 0 : 1 / v[k]);
    f.zero += <i32>noise;
    return 1;
  }

  let partner = -1;
  let link: f64 = 0;
  for (let i = k; i < summed; i++) {
    if (i == c || !(abs(v[i]) > link)) continue;
    partner = i;
    link = abs(v[i]);
  }
  if (partner < 0) return 0;
  const w = v.from(stride);
  ldlCurrentColumn(front, m, held, k, partner, panel, w);
  const restV = largestBesides(v, k, m, c, partner);
  const restW = largestBesides(w, k, m, c, partner);
  if (!f.acceptsPair(v[c], v[partner], w[partner], rows[c], rows[partner], restV, restW)) return 0;
  interchange(front, m, rows, k, c, panel, k - held + 2);
  interchange(front, m, rows, k + 1, partner == k ? c : partner, panel, k - held + 2);
  storePair(f, front, m, rows, k, v, w);
  return 2;
}

/**
 * Eliminates as many as is stable of rows k to summed − 1, and returns how many rows are then eliminated in all. A
 * front with no border has no parent to delay rows to, and eliminates them all.
 */
export function eliminateBlocked(f: Factor, front: F64s, m: i32, summed: i32, rows: I32s, k: i32): i32 {
  let held = k;
  // Candidates are tried in a cycle, until each that is left has failed since the last success.
  for (let c = k, failures = 0; k < summed;) {
    const stuck = failures == summed - k;
    if (stuck && summed < m) break;
    const taken = ldlTryPivot(f, front, m, summed, rows, held, k, c, stuck);
    k += taken;
    failures = taken > 0 ? 0 : failures + 1;
    c = c + 1 < summed ? max(c + 1, k) : k;
    if (k - held >= BLOCK) {
      applyUpdates(front, m, held, k, f.panel);
      held = k;
      if (f.negative > f.maxNegative) break;
    }
    if (taken == 0) pollAfter(4 * BLOCK * <f64>m);
  }
  applyUpdates(front, m, held, k, f.panel);
  return k;
}

/** Eliminates leading rows one at a time, in place, for as long as they pass as 1×1 pivots. Returns how many did. */
export function eliminateLean(f: Factor, front: F64s, m: i32, summed: i32, rows: I32s): i32 {
  const terms = f.terms;
  let column = front;
  for (let k = 0; k < summed; k++) {
    const length = m - k;
    const d = f.pivotOf(column, length, rows[k]);
    if (d == 0) return k;
    const inverse = 1 / d;
    f.negative += <i32>(d < 0);
    column[0] = inverse;
    let target = column.from(length - 1);
    for (let j = 1; j < length; j++) {
      const l = column[j] * inverse;
      terms[rows[k + j]] += abs(l * column[j]);
      let i = j;
      for (const both = f64x2.splat(l); i + 2 <= length; i += 2) {
        target.setPair(i, f64x2.sub(target.pair(i), f64x2.mul(both, column.pair(i))));
      }
      if (i < length) target[i] -= l * column[i];
      column[j] = l;
      target = target.from(length - j - 1);
    }
    column = column.from(length);
  }
  return summed;
}
