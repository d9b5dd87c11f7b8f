// The steps of a blocked elimination, with or without a pivot search. Updates are held back for a block of pivots, whose
// columns of L·D wait in the panel, and each new column is brought up to date on its own.
// Loops run up to seven rows past the end of a column. Those lanes never reach a result.
import { F64s, I32s } from "../arrays";
import { BLOCK, Factor } from "./factor";
import { Packed } from "./packed";
import { updateTriangle } from "./update";

/** The distance between the columns of the panel for a front of order m. */
export function panelStride(m: i32): i32 {
  return (m + 2) & ~1;
}

/** Writes to `out` rows k on of `from`, less the updates that pivots `held` to k − 1 make to column c. */
export function ldlSubtractHeld(
  f: Factor,
  front: F64s,
  m: i32,
  held: i32,
  k: i32,
  c: i32,
  from: F64s,
  out: F64s,
): void {
  const stride = (<usize>panelStride(m)) << 3;
  const span = stride * (k - held);
  const weights = Packed.column(front, m, held).at(c);
  const firstStep = (<usize>(m - held - 1)) << 3;
  const panel = f.panel;
  for (let i = k; i < m; i += 8) {
    let s0 = v128.load(from.at(i));
    let s1 = v128.load(from.at(i), 16);
    let s2 = v128.load(from.at(i), 32);
    let s3 = v128.load(from.at(i), 48);
    for (let w = panel.at(i), end = w + span, l = weights, step = firstStep; w != end; w += stride) {
      const weight = v128.load64_splat(l);
      s0 = f64x2.sub(s0, f64x2.mul(weight, v128.load(w)));
      s1 = f64x2.sub(s1, f64x2.mul(weight, v128.load(w, 16)));
      s2 = f64x2.sub(s2, f64x2.mul(weight, v128.load(w, 32)));
      s3 = f64x2.sub(s3, f64x2.mul(weight, v128.load(w, 48)));
      l += step;
      step -= 8;
    }
    v128.store(out.at(i), s0);
    v128.store(out.at(i), s1, 16);
    v128.store(out.at(i), s2, 32);
    v128.store(out.at(i), s3, 48);
  }
}

/** Applies the held-back updates of pivots `held` to k − 1 to columns k to end − 1 of the front. */
export function applyUpdates(f: Factor, front: F64s, m: i32, held: i32, k: i32, end: i32): void {
  if (k == held || k == end) return;
  const stride = panelStride(m);
  const l = Packed.column(front, m, held).from(k);
  const rest = front.from(Packed.count(m, k));
  const work = f.panel.from((BLOCK + 2) * stride);
  updateTriangle(m - k, end - k, k - held, l, m - held - 1, 1, f.panel.from(k), stride, rest, work);
}

/** Makes column k of L from its current values w and the inverse of its pivot. Returns its largest entry. */
export function ldlStoreSingle(f: Factor, front: F64s, m: i32, k: i32, w: F64s, inverse: f64): f64 {
  const column = Packed.column(front, m, k);
  const terms = f.frontTerms;
  const both = f64x2.splat(inverse);
  let largest = f64x2.splat(0);
  let i = k;
  for (; i + 2 <= m; i += 2) {
    const entries = w.pair(i);
    const l = f64x2.mul(entries, both);
    column.setPair(i, l);
    terms.setPair(i, f64x2.add(terms.pair(i), f64x2.abs(f64x2.mul(l, entries))));
    largest = f64x2.pmax(largest, f64x2.abs(l));
  }
  if (i < m) {
    const l = w[i] * inverse;
    column[i] = l;
    terms[i] += abs(l * w[i]);
    largest = f64x2.pmax(largest, f64x2.splat(abs(l)));
  }
  column[k] = inverse;
  f.negative += <i32>(inverse < 0);
  return f64x2.extract_lane(f64x2.pmax(largest, v128.shuffle<f64>(largest, largest, 1, 0)), 0);
}

/** Makes columns k and k + 1 of L from their current values v and w. */
export function storePair(f: Factor, front: F64s, m: i32, rows: I32s, k: i32, v: F64s, w: F64s): void {
  const first = Packed.column(front, m, k);
  const second = Packed.column(front, m, k + 1);
  const terms = f.frontTerms;
  first[k] = v[k];
  first[k + 1] = v[k + 1];
  second[k + 1] = w[k + 1];
  const q = f64x2.splat(f.invertPair(rows[k], rows[k + 1], first.from(k), second.from(k + 1)));
  const p = f64x2.splat(first[k]);
  const r = f64x2.splat(second[k + 1]);
  const doubt = f64x2.splat(f.pairDoubt);
  const following = second[m];
  for (let i = k + 2; i < m; i += 2) {
    const x = v.pair(i);
    const y = w.pair(i);
    const px = f64x2.mul(p, x);
    const qx = f64x2.mul(q, x);
    const ry = f64x2.mul(r, y);
    const left = f64x2.add(px, f64x2.mul(q, y));
    const right = f64x2.add(qx, ry);
    first.setPair(i, left);
    second.setPair(i, right);
    // As `Factor.pairTerms`.
    const squares = f64x2.add(f64x2.abs(f64x2.mul(px, x)), f64x2.abs(f64x2.mul(ry, y)));
    const mixed = f64x2.abs(f64x2.mul(f64x2.add(qx, qx), y));
    const doubted = f64x2.mul(doubt, f64x2.add(f64x2.abs(left), f64x2.abs(right)));
    terms.setPair(i, f64x2.add(terms.pair(i), f64x2.add(f64x2.add(squares, mixed), doubted)));
  }
  second[k + 1] = f64x2.extract_lane(r, 0);
  second[m] = following;
}
