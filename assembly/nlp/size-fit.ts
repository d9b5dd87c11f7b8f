// Sizes from hints, by a robust fit of their logarithms. Curtis and Reid, On the automatic scaling of matrices for
// Gaussian elimination, J. Inst. Maths Applics 10 (1972), with reweighting against hints that lie.
//
// There are `nodes` sizes, and a further one that stays 1. A hint says that size[a]·size[b]·|value| is about size[c].
// A value that is 0 or not finite is no hint. Each `hint…` function appends to `hints`, and returns the new count.
import { F64s, I32s } from "../arrays";

const HINT_BYTES = 24;
/** In powers of two: how far a hint may be off before it loses weight. A term may be small, but never too large. */
const TRUSTED: f64 = 3;
const MOST_ROUNDS = 8;
const MOST_STEPS = 40;
/** In powers of two: moves that end the steps of a round, and the rounds. */
const SETTLED_STEP: f64 = 1;
const SETTLED_ROUND: f64 = 3;

@unmanaged
@final
class Hint {
  a: i32;
  b: i32;
  c: i32;
  logarithm: f32;
  weight: f32;
  trust: f32;

  @inline static at(hints: usize, k: i32): Hint {
    return changetype<Hint>(hints + <usize>k * HINT_BYTES);
  }
}

function isHint(value: f64): bool {
  return abs(value) > 1e-300 && abs(value) < 1e300;
}

/** log₂|value| to within 0.09, for a normal number. */
function roughLog(value: f64): f32 {
  return <f32>(<f64>(<i32>(reinterpret<u64>(abs(value)) >> 40)) / 4096 - 1023);
}

function append(hints: usize, count: i32, a: i32, b: i32, c: i32, value: f64, weight: f64): i32 {
  if (!isHint(value)) return count;
  const hint = Hint.at(hints, count);
  hint.a = a;
  hint.b = b;
  hint.c = c;
  hint.logarithm = roughLog(value);
  hint.weight = hint.trust = <f32>weight;
  return count + 1;
}

/** Entry (i, j) times size[j] is about size[firstRow + i]. */
export function hintJacobian(
  hints: usize,
  count: i32,
  nodes: i32,
  n: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  firstRow: i32,
  weight: f64,
): i32 {
  for (let j = 0, k = 0; j < n; j++) {
    for (const end = start[j + 1]; k < end; k++)
      count = append(hints, count, j, nodes, firstRow + row[k], value[k], weight);
  }
  return count;
}

/** value[j] times size[first + j] to the given power, 1 or 2, is about size[c]. */
export function hintTerms(
  hints: usize,
  count: i32,
  nodes: i32,
  n: i32,
  value: F64s,
  first: i32,
  power: i32,
  c: i32,
  weight: f64,
): i32 {
  for (let j = 0; j < n; j++)
    count = append(hints, count, first + j, power == 2 ? first + j : nodes, c, value[j], weight);
  return count;
}

/** size[first + j] is about |value[j]|. */
export function hintSizes(hints: usize, count: i32, nodes: i32, n: i32, value: F64s, first: i32, weight: f64): i32 {
  for (let j = 0; j < n; j++) count = append(hints, count, nodes, nodes, first + j, value[j], weight);
  return count;
}

/** Makes each hint speak of leader[k] in place of node k. */
export function tieHints(hints: usize, count: i32, leader: I32s): void {
  for (let k = 0; k < count; k++) {
    const hint = Hint.at(hints, k);
    hint.a = leader[hint.a];
    hint.b = leader[hint.b];
    hint.c = leader[hint.c];
  }
}

/** A hint on one size alone counts for more where many others pull at that size. Uses `load` as workspace. */
function weighAnchors(hints: usize, count: i32, nodes: i32, load: F64s): void {
  for (let k = 0; k < count; k++) {
    const hint = Hint.at(hints, k);
    if (hint.a == nodes) continue;
    load[hint.a] += hint.weight;
    load[hint.c] += hint.weight;
  }
  for (let k = 0; k < count; k++) {
    const hint = Hint.at(hints, k);
    if (hint.a == nodes) hint.weight = hint.trust = hint.weight * <f32>max(1, load[hint.c]);
  }
}

/** The residual and diagonal of the normal equations at u, with new weights if `reweigh`. */
function linearize(hints: usize, count: i32, nodes: i32, u: F64s, reweigh: bool, residual: F64s, diagonal: F64s): void {
  residual.clear(nodes + 1);
  diagonal.clear(nodes + 1);
  for (let k = 0; k < count; k++) {
    const hint = Hint.at(hints, k);
    const off = u[hint.a] + u[hint.b] - u[hint.c] + hint.logarithm;
    if (reweigh) {
      const doubt = (hint.a == nodes ? abs(off) : -off) / TRUSTED;
      hint.trust = doubt > 1 ? <f32>(hint.weight / (doubt * doubt)) : hint.weight;
    }
    const weight = <f64>hint.trust;
    residual[hint.a] -= (hint.a == hint.b ? 2 : 1) * weight * off;
    residual[hint.c] += weight * off;
    diagonal[hint.a] += hint.a == hint.b ? 4 * weight : weight;
    diagonal[hint.c] += weight;
  }
}

function multiply(hints: usize, count: i32, nodes: i32, p: F64s, out: F64s): f64 {
  let curvature: f64 = 0;
  out.clear(nodes + 1);
  // Hints in a row often share their first nodes, and a sum in a register does not wait for memory.
  for (let k = 0; k < count;) {
    const a = Hint.at(hints, k).a;
    const b = Hint.at(hints, k).b;
    const both = p[a] + p[b];
    let sum: f64 = 0;
    do {
      const hint = Hint.at(hints, k);
      const pull = hint.trust * (both - p[hint.c]);
      out[hint.c] -= pull;
      sum += pull;
    } while (++k < count && Hint.at(hints, k).a == a && Hint.at(hints, k).b == b);
    out[a] += a == b ? 2 * sum : sum;
  }
  for (let i = 0; i < nodes; i++) curvature += p[i] * out[i];
  return curvature;
}

/** Preconditioned conjugate gradients on the normal equations. Returns a bound on how far any entry of u has moved. */
function descend(hints: usize, count: i32, nodes: i32, u: F64s, residual: F64s, inverse: F64s, p: F64s, q: F64s): f64 {
  let moved: f64 = 0;
  let before: f64 = Infinity;
  for (let step = 0; step < MOST_STEPS; step++) {
    let energy: f64 = 0;
    for (let i = 0; i < nodes; i++) energy += residual[i] * residual[i] * inverse[i];
    if (!(energy > 1e-6)) break;
    const beta = energy / before;
    before = energy;
    let longest: f64 = 0;
    for (let i = 0; i < nodes; i++) {
      p[i] = residual[i] * inverse[i] + beta * p[i];
      if (abs(p[i]) > longest) longest = abs(p[i]);
    }
    const alpha = energy / multiply(hints, count, nodes, p, q);
    for (let i = 0; i < nodes; i++) {
      u[i] += alpha * p[i];
      residual[i] -= alpha * q[i];
    }
    moved += alpha * longest;
    if (alpha * longest < SETTLED_STEP) break;
  }
  return moved;
}

/** Entries of `size` that are not 0 stay. The others become the powers of two that fit best, if a hint mentions them. */
export function fitSizes(hints: usize, count: i32, nodes: i32, size: F64s): void {
  const u = F64s.zeros(5 * (nodes + 1));
  const residual = u.from(nodes + 1);
  const inverse = residual.from(nodes + 1);
  const p = inverse.from(nodes + 1);
  weighAnchors(hints, count, nodes, residual);
  for (let i = 0; i < nodes; i++) if (size[i] > 0) u[i] = roughLog(size[i]);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    linearize(hints, count, nodes, u, round > 0, residual, inverse);
    for (let i = 0; i < nodes; i++) inverse[i] = inverse[i] > 0 && size[i] == 0 ? 1 / inverse[i] : 0;
    if (descend(hints, count, nodes, u, residual, inverse, p, p.from(nodes + 1)) < SETTLED_ROUND && round > 0) break;
  }
  for (let i = 0; i < nodes; i++) if (inverse[i] > 0) size[i] = powerOfTwo(nearest(u[i]));
  u.free();
}

function powerOfTwo(exponent: f64): f64 {
  const biased = <i64>max<f64>(-500, min<f64>(500, exponent)) + 1023;
  return reinterpret<f64>(biased << 52);
}

/** out = the power of two nearest to each positive, normal x, on a logarithmic scale. */
export function nearestPowerOfTwo(n: i32, x: F64s, out: F64s): void {
  for (let i = 0; i < n; i++) out[i] = reinterpret<f64>((reinterpret<u64>(x[i] * Math.SQRT2) >> 52) << 52);
}

/** The mean of log₂|x| over the entries that are hints, and NaN if there are none; or if `spread`, its deviation or 0. */
export function logMoment(n: i32, x: F64s, spread: bool): f64 {
  let count: f64 = 0;
  let sum: f64 = 0;
  let squares: f64 = 0;
  for (let i = 0; i < n; i++) {
    if (!isHint(x[i])) continue;
    const logarithm = <f64>roughLog(x[i]);
    count += 1;
    sum += logarithm;
    squares += logarithm * logarithm;
  }
  return spread ? sqrt(max(0, squares - (sum * sum) / max(1, count)) / max(1, count)) : sum / count;
}
