// Sizes from hints, by a robust fit of their logarithms. Curtis and Reid, On the automatic scaling of matrices for
// Gaussian elimination, J. Inst. Maths Applics 10 (1972), with reweighting against hints that lie.
//
// The nodes are the columns of a matrix, its rows, and the objective. Each entry times the size of its column is about
// the size of its row, and further hints come in layers. A value that is 0 or not finite is no hint.
import { F64s, I32s, Lanes } from "../arrays";
import { allocate, allocateZeroed } from "../memory";
import { dot } from "../vector/reductions";

/** In powers of two: how far a hint may be off before it loses weight. A term may be small, but never too large. */
const TRUSTED: f64 = 3;
const MOST_ROUNDS = 8;
const MOST_STEPS = 40;
/** In powers of two: moves that end the steps of a round, and the rounds. */
const SETTLED_STEP: f64 = 1;
const SETTLED_ROUND: f64 = 3;
const VECTORS = 7;

function isHint(value: f64): bool {
  return abs(value) > 1e-300 && abs(value) < 1e300;
}

/** log₂|value| to within 0.09, for a normal number. */
function roughLog(value: f64): f32 {
  return <f32>(<f64>(<i32>(reinterpret<u64>(abs(value)) >> 40)) / 4096 - 1023);
}

/** The share of its weight that a hint keeps when it is off by so much. */
function trustIn(off: f64): f64 {
  const doubt = f64x2.extract_lane(f64x2.pmax(f64x2.splat(TRUSTED), f64x2.splat(off)), 0);
  return (TRUSTED * TRUSTED) / (doubt * doubt);
}

/** An entry of the matrix. Its logarithm is NaN if it is no hint. */
@unmanaged
class Entry {
  logarithm: f32;
  weight: f32;

  @inline static at(entries: usize, k: i32): Entry {
    return changetype<Entry>(entries + ((<usize>k) << 3));
  }
}

/** Hints on `count` nodes from `first` on. Their logarithms follow it, with NaN for none. */
@unmanaged
class Layer {
  weight: f64;
  next: Layer;
  first: i32;
  count: i32;
  power: i32;

  @inline at(j: i32): usize {
    return changetype<usize>(this) + offsetof<Layer>() + ((<usize>j) << 2);
  }
}

/** The normal equations in the logarithms u of the sizes. Vectors have an even length, `nodes` or one more. */
@unmanaged
class Fit {
  n: i32;
  nodes: i32;
  start: I32s;
  row: I32s;
  entries: usize;
  layers: Layer;
  /** Node k shares the size of node leader[k] ≤ k. It is null if none shares. */
  leader: I32s;
  u: F64s;
  residual: F64s;
  diagonal: F64s;
  /** Minus each node's entry in the objective's column. */
  coupling: F64s;
  /** The weights of the hints that join each node to another. */
  load: F64s;
  p: F64s;
  q: F64s;

  /** Moves each entry to its leader's. */
  fold(x: F64s): void {
    for (let k = 0, leader = this.leader; leader.at(0) && k < this.n; k++) {
      const own = x[k];
      x[k] = 0;
      x[leader[k]] += own;
    }
  }

  /** Gives each entry its leader's. */
  follow(x: F64s): void {
    for (let k = 0, leader = this.leader; leader.at(0) && k < this.n; k++) x[k] = x[leader[k]];
  }

  addMatrix(reweigh: bool): void {
    const n = this.n;
    const row = this.row;
    const u = this.u.from(n);
    const residual = this.residual.from(n);
    const diagonal = this.diagonal.from(n);
    for (let j = 0, k = 0, entries = this.entries; j < n; j++) {
      let pull = 0.0;
      let total = 0.0;
      for (const end = this.start[j + 1], own = u[j - n]; k < end; k++) {
        const entry = Entry.at(entries, k);
        const i = row[k];
        const off = own - u[i] + entry.logarithm;
        if (isNaN(off)) continue;
        const weight = reweigh ? trustIn(-off) : 1;
        entry.weight = <f32>weight;
        pull += weight * off;
        total += weight;
        residual[i] += weight * off;
        diagonal[i] += weight;
      }
      residual[j - n] = -pull;
      diagonal[j - n] = total;
    }
  }

  addLayer(layer: Layer, reweigh: bool): void {
    const objective = this.nodes - 1;
    const power = <f64>layer.power;
    let pull = 0.0;
    let total = 0.0;
    for (let j = 0, k = layer.first; j < layer.count; j++, k++) {
      const logarithm = <f64>load<f32>(layer.at(j));
      if (isNaN(logarithm)) continue;
      if (power <= 0) {
        // A hint on one size alone counts for more where many others pull at that size.
        const off = logarithm - this.u[k];
        const weight =
          layer.weight * max(1, this.load[k]) * (reweigh ? trustIn(abs(off)) : power < 0 ? trustIn(off) : 1);
        this.residual[k] += weight * off;
        this.diagonal[k] += weight;
        continue;
      }
      const off = power * this.u[k] - this.u[objective] + logarithm;
      const weight = layer.weight * (reweigh ? trustIn(-off) : 1);
      this.residual[k] -= power * weight * off;
      this.diagonal[k] += power * power * weight;
      this.coupling[k] += power * weight;
      pull += weight * off;
      total += weight;
    }
    this.residual[objective] += pull;
    this.diagonal[objective] += total;
  }

  /** Sets up the equations at u, with new weights if `reweigh`. */
  linearize(reweigh: bool): void {
    this.residual.clear(3 * ((this.nodes + 1) & ~1));
    this.addMatrix(reweigh);
    for (let layer = this.layers; changetype<usize>(layer); layer = layer.next) this.addLayer(layer, reweigh);
    this.fold(this.residual);
  }

  /** q ← the matrix of the equations times p */
  multiply(): void {
    const n = this.n;
    const objective = this.nodes - 1;
    const p = this.p;
    const q = this.q;
    const both = f64x2.splat(p[objective]);
    for (let k = 0; k <= objective; k += 2)
      q.setPair(k, f64x2.sub(f64x2.mul(this.diagonal.pair(k), p.pair(k)), f64x2.mul(this.coupling.pair(k), both)));
    q[objective] -= dot(objective, this.coupling, p);
    for (let j = 0, k = 0, entries = this.entries, row = this.row; j < n; j++) {
      let sum = 0.0;
      for (const end = this.start[j + 1], own = p[j]; k < end; k++) {
        const weight = <f64>Entry.at(entries, k).weight;
        const i = n + row[k];
        sum += weight * p[i];
        q[i] -= weight * own;
      }
      q[j] -= sum;
    }
    this.fold(q);
  }

  /** Conjugate gradients, preconditioned by `inverse`. Returns a bound on how far any entry of u has moved. */
  descend(inverse: F64s): f64 {
    const nodes = this.nodes;
    const residual = this.residual;
    const u = this.u;
    const p = this.p;
    const q = this.q;
    let moved = 0.0;
    let before = Infinity;
    for (let step = 0; step < MOST_STEPS; step++) {
      let lanes = f64x2.splat(0);
      for (let k = 0; k < nodes; k += 2)
        lanes = f64x2.add(lanes, f64x2.mul(f64x2.mul(residual.pair(k), residual.pair(k)), inverse.pair(k)));
      const energy = Lanes.sum(lanes);
      if (!(energy > 1e-6)) break;
      const beta = f64x2.splat(energy / before);
      before = energy;
      lanes = f64x2.splat(0);
      for (let k = 0; k < nodes; k += 2) {
        const next = f64x2.add(f64x2.mul(residual.pair(k), inverse.pair(k)), f64x2.mul(beta, p.pair(k)));
        p.setPair(k, next);
        lanes = f64x2.pmax(lanes, f64x2.abs(next));
      }
      this.follow(p);
      this.multiply();
      const alpha = energy / dot(nodes, p, q);
      for (let k = 0, both = f64x2.splat(alpha); k < nodes; k += 2) {
        u.setPair(k, f64x2.add(u.pair(k), f64x2.mul(both, p.pair(k))));
        residual.setPair(k, f64x2.sub(residual.pair(k), f64x2.mul(both, q.pair(k))));
      }
      moved += alpha * Lanes.max(lanes);
      if (alpha * Lanes.max(lanes) < SETTLED_STEP) break;
    }
    return moved;
  }
}

/** A fit in the current arena, with the entries of a matrix of n columns and m rows as hints of weight 1. */
export function openSizeFit(n: i32, m: i32, start: I32s, row: I32s, value: F64s): Fit {
  const length = (n + m + 2) & ~1;
  const fit = changetype<Fit>(allocateZeroed(64 + 8 * (VECTORS * <f64>length + start[n])));
  fit.n = n;
  fit.nodes = n + m + 1;
  fit.start = start;
  fit.row = row;
  fit.u = changetype<F64s>(changetype<usize>(fit) + 64);
  fit.residual = fit.u.from(length);
  fit.diagonal = fit.u.from(2 * length);
  fit.coupling = fit.u.from(3 * length);
  fit.load = fit.u.from(4 * length);
  fit.p = fit.u.from(5 * length);
  fit.q = fit.u.from(6 * length);
  const entries = (fit.entries = fit.u.at(VECTORS * length));
  for (let j = 0, k = 0, load = fit.load; j < n; j++) {
    let count = 0;
    for (const end = start[j + 1]; k < end; k++) {
      const counts = isHint(value[k]);
      Entry.at(entries, k).logarithm = counts ? roughLog(value[k]) : NaN;
      load[n + row[k]] += <f64>counts;
      count += <i32>counts;
    }
    load[j] = count;
  }
  return fit;
}

/**
 * With `power` 1 or 2, value[j] times the size of node first + j to that power is about the objective's size. With 0,
 * the size of that node is about |value[j]|. With −1 likewise, but a large value is doubted from the first round on.
 */
export function addSizeHints(fit: Fit, first: i32, count: i32, value: F64s, power: i32, weight: f64): void {
  const layer = changetype<Layer>(allocate(offsetof<Layer>() + 4 * <f64>count));
  let any = false;
  for (let j = 0; j < count; j++) {
    const counts = isHint(value[j]);
    store<f32>(layer.at(j), counts ? roughLog(value[j]) : NaN);
    if (counts && power > 0) fit.load[first + j] += weight;
    if (counts) any = true;
  }
  if (!any) return;
  layer.weight = weight;
  layer.next = fit.layers;
  layer.first = first;
  layer.count = count;
  layer.power = power;
  fit.layers = layer;
}

/**
 * Entries of `size` that are not 0 stay. The others become the powers of two that fit best, if a hint mentions them.
 * Unless `leader` is null, column j shares the size of column leader[j] ≤ j.
 */
export function fitSizes(fit: Fit, leader: I32s, size: F64s): void {
  const nodes = fit.nodes;
  const inverse = F64s.zeros(nodes + 1);
  fit.leader = leader;
  fit.fold(fit.load);
  fit.follow(fit.load);
  for (let k = 0; k < nodes; k++) if (size[k] > 0) fit.u[k] = roughLog(size[k]);
  fit.follow(fit.u);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    fit.linearize(round > 0);
    inverse.copy(fit.diagonal, nodes);
    fit.fold(inverse);
    for (let k = 0; k < nodes; k++) inverse[k] = inverse[k] > 0 && size[k] == 0 ? 1 / inverse[k] : 0;
    if (fit.descend(inverse) < SETTLED_ROUND && round > 0) break;
  }
  for (let k = 0; k < nodes; k++) if (inverse[k] > 0) size[k] = powerOfTwo(nearest(fit.u[k]));
  fit.follow(size);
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
