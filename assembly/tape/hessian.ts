// The lower triangle of the Hessian of the Lagrangian. Curvatures between two variables go straight to their entries,
// and the rest through a `Congruence`. Where long chains of vertices make that cubic, each column is one product.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { create } from "../memory";
import { scatterAdd } from "../vector";
import { Congruence, planCongruence } from "./congruence";
import { leastHessianEntries } from "./estimate";
import { List, sortByKey, sortIntegers } from "./lists";
import { Products, multiplyTangent, planProducts } from "./products";
import { Record } from "./record";
import { advanceCurvature } from "./sweeps";
import { NO_WEIGHT, Tape } from "./tape";

/** JavaScript reads the pattern from the first two arrays. At most one of the children is present. */
@unmanaged
export class Hessian extends Record {
  congruence: Congruence | null;
  products: Products | null;
  start: I32s;
  row: I32s;
  /** The entry of each curvature between two variables, or −1. */
  entryOf: I32s;
}

/** The rows of the columns so far. */
@unmanaged
class Rows {
  list: List;
  /** For each row, the last column that has it. */
  lastColumn: I32s;

  @inline add(i: i32, j: i32): void {
    if (this.lastColumn[i] != j) {
      this.lastColumn[i] = j;
      this.list.push(i);
    }
  }

  /** Sorts column j, which starts at `first`, by a scan if it is dense enough. */
  sort(first: i32, j: i32): void {
    const rows = this.list.ints.from(first);
    const count = this.list.length - first;
    let last = j;
    for (let k = 0; k < count; k++) last = max(last, rows[k]);
    if (count > (last - j) >> 3) {
      for (let i = j, k = 0; k < count; i++) if (this.lastColumn[i] == j) rows[k++] = i;
    } else sortIntegers(count, rows);
  }

  /** Gives the work done. */
  addCongruence(congruence: Congruence, j: i32, n: i32): i32 {
    const variable = congruence.rowVariable;
    let work = 0;
    // The column has every row from j up to this one, so that dense and banded rows of G are passed over at once.
    let gap = j;
    for (let r = 0, count = congruence.reach(j); r < count; r++) {
      const v = congruence.reached[r];
      const first = congruence.cursor[v];
      let k = congruence.rowStart[v + 1] - 1;
      work += k - first + 1;
      for (; k >= first && variable[k] >= gap; k--) this.add(variable[k], j);
      while (gap < n && this.lastColumn[gap] == j) gap++;
    }
    congruence.leave(j);
    const dense = congruence.dense;
    if (dense && dense.blockOf[j] >= 0) {
      const first = dense.variableStart[dense.blockOf[j]];
      let k = dense.variableStart[dense.blockOf[j] + 1] - 1;
      work += k - first;
      for (; k >= first && dense.variable[k] >= j; k--) this.add(dense.variable[k], j);
    }
    return work;
  }

  /** Follows a product with eⱼ, marking with j the slots that it reaches on the way `up` and `down`. */
  addProduct(tape: Tape, products: Products, j: i32, up: I32s, down: I32s): void {
    const start = tape.edgesOf;
    up[j] = j;
    for (let i = 0; i < products.innerCount; i++) {
      const v = products.inner[i];
      for (let k = start[v]; k < start[v + 1]; k++)
        if (up[tape.edgeSlot[k]] == j && tape.edgeWeight[k] != NO_WEIGHT) up[v] = j;
    }
    for (let k = 0; k < tape.curvatures; k++) {
      if (up[tape.curvatureA[k]] == j) down[tape.curvatureB[k]] = j;
      if (up[tape.curvatureB[k]] == j) down[tape.curvatureA[k]] = j;
    }
    for (let i = products.innerCount - 1; i >= 0; i--) {
      const v = products.inner[i];
      if (down[v] != j) continue;
      for (let k = start[v]; k < start[v + 1]; k++) if (tape.edgeWeight[k] != NO_WEIGHT) down[tape.edgeSlot[k]] = j;
    }
    for (let i = j; i < tape.n; i++) if (down[i] == j) this.add(i, j);
  }
}

/**
 * Chooses the way for curvatures that are taken by vertices. False if the Hessian exceeds `limit` entries or their
 * work.
 */
function chooseWay(hessian: Hessian, tape: Tape, limit: f64): bool {
  if (0.5 * tape.n * tape.n > limit && leastHessianEntries(tape) > limit) return false;
  const products = planProducts(tape);
  let sweep = <f64>tape.curvatures + tape.n;
  for (let i = 0; i < products.innerCount; i++)
    sweep += 2 * (tape.edgesOf[products.inner[i] + 1] - tape.edgesOf[products.inner[i]]);
  const byProducts = sweep * tape.n;
  const congruence = planCongruence(tape, min(byProducts / 64 + 4 * sweep, limit / 4));
  if (congruence && congruence.multiplyAdds() < 4 * byProducts) hessian.congruence = congruence;
  else if (byProducts > 64 * limit) return false;
  else hessian.products = products;
  return true;
}

/** Null if it has more than `limit` entries. Temporaries are left in the current arena: keep it with `keepRecord`. */
export function planHessian(tape: Tape, limit: f64): Hessian {
  const n = tape.n;
  const count = tape.curvatures;
  const hessian = create<Hessian>();
  hessian.describe(offsetof<Hessian>("start"), offsetof<Hessian>(), offsetof<Hessian>());
  const entryOf = (hessian.entryOf = I32s.make(count));
  let direct = 0;
  for (let k = 0; k < count; k++) {
    const between = max(tape.curvatureA[k], tape.curvatureB[k]) < n;
    entryOf[k] = between ? min(tape.curvatureA[k], tape.curvatureB[k]) : -1;
    direct += i32(between);
  }
  if (direct < count && !chooseWay(hessian, tape, limit)) return changetype<Hessian>(0);
  const order = I32s.make(direct);
  const orderStart = sortByKey(count, entryOf, n, order);

  const congruence = hessian.congruence;
  const products = hessian.products;
  const up = I32s.filled(products ? tape.slots : 0, -1);
  const down = I32s.filled(products ? tape.slots : 0, -1);
  const start = (hessian.start = I32s.zeros(n + 1));
  const position = I32s.make(n);
  const rows = create<Rows>();
  rows.list = List.of(4, count);
  rows.lastColumn = I32s.filled(n, -1);
  if (congruence) congruence.beginColumns();
  for (let j = 0, work = 0; j < n; j++) {
    if (congruence) work += rows.addCongruence(congruence, j, n);
    if (products) rows.addProduct(tape, products, j, up, down);
    for (let k = orderStart[j]; k < orderStart[j + 1]; k++)
      rows.add(tape.curvatureA[order[k]] + tape.curvatureB[order[k]] - j, j);
    rows.sort(start[j], j);
    start[j + 1] = rows.list.length;
    if (rows.list.length > limit) return changetype<Hessian>(0);
    if (orderStart[j] < orderStart[j + 1])
      for (let k = start[j]; k < start[j + 1]; k++) position[rows.list.ints[k]] = k;
    for (let k = orderStart[j]; k < orderStart[j + 1]; k++) {
      entryOf[order[k]] = position[tape.curvatureA[order[k]] + tape.curvatureB[order[k]] - j];
    }
    work += products ? tape.slots : 16;
    if (work > 1 << 21) {
      work = 0;
      poll();
    }
  }
  hessian.row = changetype<I32s>(rows.list.finish());
  return hessian;
}

function multiplyColumns(tape: Tape, hessian: Hessian, products: Products, out: F64s): void {
  for (let j = 0; j < tape.n; j++) {
    if (hessian.start[j] == hessian.start[j + 1]) continue;
    products.tangent.clear(tape.n);
    products.tangent[j] = 1;
    multiplyTangent(tape, products);
    for (let k = hessian.start[j]; k < hessian.start[j + 1]; k++) out[k] = tape.work[hessian.row[k]];
    if ((j & 15) == 15) poll();
  }
}

/** out ← the entries of ∇²(weight·f + yᵀc) */
export function tapeHessian(tape: Tape, hessian: Hessian, x: F64s, weight: f64, y: F64s, out: F64s): void {
  if (tape.curvatures == 0) return;
  advanceCurvature(tape, x, weight, y);
  const products = hessian.products;
  if (products) return multiplyColumns(tape, hessian, products, out);
  out.clear(hessian.start[tape.n]);
  const congruence = hessian.congruence;
  if (!congruence) return scatterAdd(tape.curvatures, hessian.entryOf, 1, tape.curvature, out);
  congruence.evaluate(tape, hessian.start, hessian.row, out);
  const entryOf = hessian.entryOf;
  const curvature = tape.curvature;
  for (let k = 0, count = tape.curvatures; k < count; k++) if (entryOf[k] >= 0) out[entryOf[k]] += curvature[k];
}
