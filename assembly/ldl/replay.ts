// Refactorizes with the pivot sequence and scaling of the last multifrontal factorization, from the stream that record.ts
// wrote. Each update goes straight to its final address, so there is no stack and no front is assembled.
// Every pivot faces the same tests as before, and the first that fails ends the attempt.
import { F64s, I32s } from "../arrays";
import { pollAfter } from "../dense/product";
import { normInf } from "../vector/reductions";
import { applyUpdates, ldlStoreSingle, ldlSubtractHeld, panelStride, storePair } from "./columns";
import { BLOCK, Factor } from "./factor";
import { Packed, largestIn } from "./packed";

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

/** Subtracts two lanes from the entries at two addresses. */
function subtractAt(first: usize, second: usize, amounts: v128): void {
  const entries = f64x2.sub(v128.load64_lane(second, v128.load64_zero(first), 1), amounts);
  v128.store64_lane(first, entries, 0);
  v128.store64_lane(second, entries, 1);
}

/** Sends the updates of pivots `held` to k − 1 to the border, whose addresses start at `tile`. Returns their end. */
export function ldlUpdateBorder(f: Factor, front: F64s, m: i32, pivots: i32, held: i32, k: i32, tile: I32s): I32s {
  const stride = (<usize>panelStride(m)) << 3;
  const span = stride * (k - held);
  const firstStep = (<usize>(m - held - 1)) << 3;
  for (let j = pivots; j < m; j += 4) {
    const weights = Packed.column(front, m, held).at(j);
    for (let i = j; i < m; i += 4, tile = tile.from(16)) {
      let top0 = f64x2.splat(0);
      let top1 = top0;
      let top2 = top0;
      let top3 = top0;
      let bottom0 = top0;
      let bottom1 = top0;
      let bottom2 = top0;
      let bottom3 = top0;
      let w = f.panel.at(i);
      let l = weights;
      let step = firstStep;
      const end = w + span;
      do {
        const top = v128.load(w);
        const bottom = v128.load(w, 16);
        let weight = v128.load64_splat(l);
        top0 = f64x2.add(top0, f64x2.mul(top, weight));
        bottom0 = f64x2.add(bottom0, f64x2.mul(bottom, weight));
        weight = v128.load64_splat(l, 8);
        top1 = f64x2.add(top1, f64x2.mul(top, weight));
        bottom1 = f64x2.add(bottom1, f64x2.mul(bottom, weight));
        weight = v128.load64_splat(l, 16);
        top2 = f64x2.add(top2, f64x2.mul(top, weight));
        bottom2 = f64x2.add(bottom2, f64x2.mul(bottom, weight));
        weight = v128.load64_splat(l, 24);
        top3 = f64x2.add(top3, f64x2.mul(top, weight));
        bottom3 = f64x2.add(bottom3, f64x2.mul(bottom, weight));
        w += stride;
        l += step;
        step -= 8;
      } while (w != end);
      inline.always(subtractAt(tile[0], tile[1], top0));
      inline.always(subtractAt(tile[4], tile[5], top1));
      if (i > j) {
        inline.always(subtractAt(tile[8], tile[9], top2));
        inline.always(subtractAt(tile[12], tile[13], top3));
      }
      if (i + 2 >= m) continue;
      inline.always(subtractAt(tile[2], tile[3], bottom0));
      inline.always(subtractAt(tile[6], tile[7], bottom1));
      inline.always(subtractAt(tile[10], tile[11], bottom2));
      inline.always(subtractAt(tile[14], tile[15], bottom3));
    }
  }
  return tile;
}

/** Eliminates a dense front. Returns the rest of the stream, or null if a pivot fails or L exceeds `limit`. */
export function ldlReplayFront(f: Factor, front: F64s, stream: I32s, limit: f64): I32s {
  const pivots = stream[1];
  const m = stream[2];
  const rows = changetype<I32s>(stream[3]);
  const tiles = stream.from(4 + pivots);
  const stride = panelStride(m);
  const fixed = f.signs.at(0) != 0;
  if (!fixed) f.gatherTerms(rows, 0, m);
  for (let k = 0, held = 0; ;) {
    const v = f.panel.from((k - held) * stride);
    ldlSubtractHeld(f, front, m, held, k, k, Packed.column(front, m, k), v);
    f.terms[rows[k]] = f.frontTerms[k];
    if (stream[4 + k]) {
      const w = v.from(stride);
      ldlSubtractHeld(f, front, m, held, k, k + 1, Packed.column(front, m, k + 1), w);
      f.terms[rows[k + 1]] = f.frontTerms[k + 1];
      const restV = largestIn(v, k + 2, m);
      if (!f.acceptsPair(v[k], v[k + 1], w[k + 1], rows[k], rows[k + 1], restV, largestIn(w, k + 2, m))) break;
      storePair(f, front, m, rows, k++, v, w);
    } else {
      if (!fixed && f.isNoise(v[k], rows[k])) break;
      if (ldlStoreSingle(f, front, m, k, v, 1 / (fixed ? f.signedPivot(v[k], rows[k]) : v[k])) > limit) break;
    }
    if (++k < pivots && k - held < BLOCK) continue;
    const rest = ldlUpdateBorder(f, front, m, pivots, held, k, tiles);
    if (k == pivots) {
      if (!fixed) f.scatterTerms(rows, k, m);
      pollAfter(<f64>pivots * m * m);
      return rest;
    }
    applyUpdates(f, front, m, held, k, pivots);
    held = k;
  }
  return changetype<I32s>(0);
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
  stream = f.sequence;

  const limit = fixed ? Infinity : 1 / f.threshold;
  let eliminated = 0;
  for (const end = column.from(f.valueCount); column != end && f.negative <= f.maxNegative; eliminated++) {
    const length = stream[0];
    if (length == 0) {
      const front = column;
      column = column.from(Packed.count(stream[2], stream[1]));
      eliminated += stream[1] - 1;
      stream = ldlReplayFront(f, front, stream, limit);
      if (!stream.at(0)) return false;
      continue;
    }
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
