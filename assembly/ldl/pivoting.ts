// Eliminates the fully summed rows of one front, with 1×1 and 2×2 threshold pivots (Duff and Reid, ACM Trans. Math.
// Software 9, 1983).
import { F64s, I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { applyUpdates, ldlStoreSingle, ldlSubtractHeld, panelStride, storePair } from "./columns";
import { BLOCK, Factor } from "./factor";
import { Packed, largestIn } from "./packed";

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

/** Writes rows k on of column c to `out`, brought up to date, and brings its `terms` up to date too. */
function currentColumn(f: Factor, front: F64s, m: i32, rows: I32s, held: i32, k: i32, c: i32, out: F64s): void {
  let from = Packed.column(front, m, c);
  if (c > k) {
    for (let i = k; i < c; i++) out[i] = Packed.column(front, m, i)[c];
    for (let i = c; i < m; i += 2) out.setPair(i, from.pair(i));
    from = out;
  }
  ldlSubtractHeld(f, front, m, held, k, c, from, out);
  f.terms[rows[c]] = f.frontTerms[c];
}

function exchange(a: usize, b: usize): void {
  const kept = load<f64>(a);
  store<f64>(a, load<f64>(b));
  store<f64>(b, kept);
}

/** Exchanges rows and columns p ≤ q of the front, and those rows in the first `columns` columns of the panel. */
function interchange(f: Factor, front: F64s, m: i32, rows: I32s, p: i32, q: i32, columns: i32): void {
  if (p == q) return;
  const columnP = Packed.column(front, m, p);
  const columnQ = Packed.column(front, m, q);
  for (let j = 0; j < p; j++) exchange(Packed.column(front, m, j).at(p), Packed.column(front, m, j).at(q));
  for (let j = p + 1; j < q; j++) exchange(columnP.at(j), Packed.column(front, m, j).at(q));
  exchange(columnP.at(p), columnQ.at(q));
  for (let i = q + 1; i < m; i++) exchange(columnP.at(i), columnQ.at(i));
  for (let w = f.panel; columns > 0; columns--, w = w.from(panelStride(m))) exchange(w.at(p), w.at(q));
  exchange(f.frontTerms.at(p), f.frontTerms.at(q));
  const row = rows[p];
  rows[p] = rows[q];
  rows[q] = row;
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
  const stride = panelStride(m);
  const v = f.panel.from((k - held) * stride);
  currentColumn(f, front, m, rows, held, k, c, v);
  if (f.signs.at(0)) {
    ldlStoreSingle(f, front, m, k, v, 1 / f.signedPivot(v[k], rows[k]));
    return 1;
  }
  const largest = c == k ? largestIn(v, k + 1, m) : largestBesides(v, k, m, c, c);
  const noise = f.isNoise(v[c], rows[c]);
  if (forced || (noise ? isNullColumn(f, largest, rows[c]) : abs(v[c]) >= f.threshold * largest)) {
    interchange(f, front, m, rows, k, c, k - held + 1);
    ldlStoreSingle(f, front, m, k, v, noise ? 0 : 1 / v[k]);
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
  currentColumn(f, front, m, rows, held, k, partner, w);
  const restV = largestBesides(v, k, m, c, partner);
  const restW = largestBesides(w, k, m, c, partner);
  if (!f.acceptsPair(v[c], v[partner], w[partner], rows[c], rows[partner], restV, restW)) return 0;
  interchange(f, front, m, rows, k, c, k - held + 2);
  interchange(f, front, m, rows, k + 1, partner == k ? c : partner, k - held + 2);
  storePair(f, front, m, rows, k, v, w);
  return 2;
}

/**
 * Eliminates as many as is stable of rows k to summed − 1, and returns how many rows are then eliminated in all. A
 * front with no border has no parent to delay rows to, and eliminates them all.
 */
export function eliminateBlocked(f: Factor, front: F64s, m: i32, summed: i32, rows: I32s, k: i32): i32 {
  let held = k;
  f.gatherTerms(rows, k, m);
  // Candidates are tried in a cycle, until each that is left has failed since the last success.
  for (let c = k, failures = 0; k < summed;) {
    const stuck = failures == summed - k;
    if (stuck && summed < m) break;
    const taken = ldlTryPivot(f, front, m, summed, rows, held, k, c, stuck);
    k += taken;
    failures = taken > 0 ? 0 : failures + 1;
    c = c + 1 < summed ? max(c + 1, k) : k;
    if (k - held >= BLOCK) {
      applyUpdates(f, front, m, held, k, m);
      held = k;
      if (f.negative > f.maxNegative) break;
    }
    if (taken == 0) pollAfter(4 * BLOCK * <f64>m);
  }
  applyUpdates(f, front, m, held, k, m);
  f.scatterTerms(rows, k, m);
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
