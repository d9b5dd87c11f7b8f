// The lower triangle of the Hessian of the Lagrangian. Curvatures between two variables go straight to their entries,
// and the rest through a `Congruence`. Where long chains of vertices make that cubic, each column is one product.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { Congruence, planCongruence } from "./congruence";
import { List, create, filled, sortByKey } from "./lists";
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

  /** Sorts column j, which starts at `first`: by a scan if it is dense enough, else by Shell's method. */
  sort(first: i32, j: i32, n: i32): void {
    const rows = this.list.ints.from(first);
    const count = this.list.length - first;
    if (count > 8 && count > (n - j) >> 4) {
      for (let i = j, k = 0; k < count; i++) if (this.lastColumn[i] == j) rows[k++] = i;
      return;
    }
    let gap = 1;
    while (gap < count >> 3) gap = 3 * gap + 1;
    for (; gap > 0; gap /= 3) {
      for (let k = gap; k < count; k++) {
        const i = rows[k];
        let to = k;
        for (; to >= gap && rows[to - gap] > i; to -= gap) rows[to] = rows[to - gap];
        rows[to] = i;
      }
    }
  }

  /** Gives the work done. */
  addCongruence(congruence: Congruence, j: i32, n: i32): i32 {
    const full = this.list.length + n - j;
    let work = 0;
    for (let r = 0, count = congruence.reach(j); r < count && this.list.length < full; r++) {
      const v = congruence.reached[r];
      const end = congruence.rowStart[v + 1];
      work += end - congruence.cursor[v];
      for (let k = congruence.cursor[v]; k < end; k++) this.add(congruence.rowVariable[k], j);
    }
    congruence.leave(j);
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

/** Chooses the way for curvatures that are taken by vertices. False if the Hessian surely exceeds `limit` entries. */
function chooseWay(hessian: Hessian, tape: Tape, limit: f64): bool {
  const products = planProducts(tape);
  let sweep = <f64>tape.curvatures + tape.n;
  for (let i = 0; i < products.innerCount; i++)
    sweep += 2 * (tape.edgesOf[products.inner[i] + 1] - tape.edgesOf[products.inner[i]]);
  const byProducts = sweep * tape.n;
  const congruence = planCongruence(tape, min(byProducts / 64 + 4 * sweep, limit / 4));
  if (congruence && congruence.products(true) > limit) return false;
  if (congruence && congruence.products(false) < 4 * byProducts) hessian.congruence = congruence;
  else if (byProducts > 64 * limit) return false;
  else hessian.products = products;
  return true;
}

/** Null if it has more than `limit` entries. Temporaries are left in the current arena: keep it with `keepRecord`. */
export function planHessian(tape: Tape, limit: f64): Hessian {
  const n = tape.n;
  const count = tape.curvatures;
  const hessian = create<Hessian>();
  hessian.describe(offsetof<Hessian>("start"), offsetof<Hessian>());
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
  const up = filled(products ? tape.slots : 0, -1);
  const down = filled(products ? tape.slots : 0, -1);
  const start = (hessian.start = I32s.zeros(n + 1));
  const position = I32s.make(n);
  const rows = create<Rows>();
  rows.list = List.of(4, count);
  rows.lastColumn = filled(n, -1);
  if (congruence) congruence.beginColumns();
  for (let j = 0, work = 0; j < n; j++) {
    if (congruence) work += rows.addCongruence(congruence, j, n);
    if (products) rows.addProduct(tape, products, j, up, down);
    for (let k = orderStart[j]; k < orderStart[j + 1]; k++)
      rows.add(tape.curvatureA[order[k]] + tape.curvatureB[order[k]] - j, j);
    rows.sort(start[j], j, n);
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
  if (congruence) congruence.evaluate(tape, hessian.start, hessian.row, out);
  const entryOf = hessian.entryOf;
  const curvature = tape.curvature;
  for (let k = 0, count = tape.curvatures; k < count; k++) if (entryOf[k] >= 0) out[entryOf[k]] += curvature[k];
}

/** An upper bound on the entries, in time linear in the tape. */
export function boundHessianEntries(tape: Tape): f64 {
  const n = tape.n;
  // A vertex depends on no more variables than its inputs do together, nor than lie in the range that they span.
  const support = F64s.zeros(tape.slots);
  const lowest = filled(tape.slots, n);
  const highest = filled(tape.slots, -1);
  for (let j = 0; j < n; j++) {
    support[j] = 1;
    lowest[j] = highest[j] = j;
  }
  for (let v = tape.firstVertex; v < tape.firstRow; v++) {
    for (let k = tape.edgesOf[v]; k < tape.edgesOf[v + 1]; k++) {
      if (tape.edgeWeight[k] == NO_WEIGHT) continue;
      const input = tape.edgeSlot[k];
      support[v] += support[input];
      lowest[v] = min(lowest[v], lowest[input]);
      highest[v] = max(highest[v], highest[input]);
    }
    support[v] = min(support[v], <f64>max(highest[v] - lowest[v] + 1, 0));
  }
  const hasDiagonal = lowest;
  hasDiagonal.fill(0, tape.slots);
  let total = 0.0;
  for (let k = 0; k < tape.curvatures; k++) {
    const a = tape.curvatureA[k];
    const b = tape.curvatureB[k];
    if (a != b) total += support[a] * support[b];
    else if (!hasDiagonal[a]) {
      hasDiagonal[a] = 1;
      total += 0.5 * support[a] * (support[a] + 1);
    }
  }
  support.free();
  lowest.free();
  highest.free();
  return min(total, 0.5 * n * (<f64>n + 1));
}
