// One column of left-looking LU with threshold partial pivoting. A search finds the supernodes that update it, and
// pruning keeps that search short (Demmel, Eisenstat, Gilbert, Li and Liu, SIAM J. Matrix Anal. Appl. 20, 1999).
import { F64s } from "../arrays";
import { hypotenuse } from "../dense/matrix";
import { pollAfter } from "../dense/product";
import { gather } from "../vector/indexed";
import { norm2, normInf } from "../vector/reductions";
import { LuFactor, Supernode } from "./factor";

/** Above this, what is left of a scaled column is never taken for rounding error. */
const CLEARLY_NONZERO = 1e-7;
/** Threshold pivoting seldom lets ‖y‖ in `isNoise` pass this, which saves finding y for most small pivots. */
const LONGEST_ROW_COMBINATION = 1e4;
/** An unplanned pivot is chosen for sparsity only among entries of at least this share of the largest. */
const UNPLANNED_THRESHOLD = 0.25;

/** Notes that column number `step` has an entry in row i. Returns the row's supernode if that is new to it, or −1. */
function touch(f: LuFactor, step: i32, i: i32): i32 {
  const k = f.pivotOfRow[i];
  if (k < 0) {
    if (f.candidateAt[i] != step) f.candidates[f.candidateCount++] = i;
    f.candidateAt[i] = step;
    return -1;
  }
  const s = f.nodeOfPivot[k];
  const node = f.node(s);
  if (node.reachedAt == step) {
    node.entry = min(node.entry, k - node.firstPivot);
    return -1;
  }
  node.reachedAt = step;
  node.entry = k - node.firstPivot;
  node.cursor = node.width;
  return s;
}

/** Lists each supernode that can be reached from s after those that it updates. */
function search(f: LuFactor, step: i32, s: i32): void {
  f.path[0] = s;
  for (let depth = 0; depth >= 0;) {
    const node = f.node(f.path[depth]);
    const rows = f.rowsOf(node);
    const end = node.prunedHeight ? node.prunedHeight : node.height;
    let cursor = node.cursor;
    let next = -1;
    while (next < 0 && cursor < end) next = inline.always(touch(f, step, rows[cursor++]));
    node.cursor = cursor;
    if (next >= 0) f.path[++depth] = next;
    else f.reached[f.reachedCount++] = f.path[depth--];
  }
}

/**
 * Whether a pivot in row i would be rounding error. With z the combination of earlier columns that comes nearest to
 * this one, and y likewise for the row, the pivot would give the basis a singular value of about |pivot|/(‖y‖·‖z‖).
 */
function isNoise(f: LuFactor, i: i32, tolerance: f64): bool {
  const pivot = abs(f.byRow[i]);
  if (!(pivot > tolerance && pivot < Infinity)) return true;
  if (pivot > CLEARLY_NONZERO || tolerance == 0) return false;
  const z = f.byPivot;
  for (let r = 0; r < f.reachedCount; r++) {
    const node = f.node(f.reached[r]);
    gather(node.width, f.rowsOf(node), f.byRow, z.from(node.firstPivot));
  }
  const growth = max(1, normInf(f.rank, z));
  f.solveUpper(z, false);
  const noise = tolerance * growth * hypotenuse(1, norm2(f.rank, z));
  z.clear(f.rank);
  pollAfter(10 * f.entries());
  if (pivot > LONGEST_ROW_COMBINATION * noise) return false;
  if (!(pivot > noise)) return true;
  const y = f.spare;
  y.clear(f.m);
  y[i] = 1;
  f.solveLowerTransposed(z, y);
  return !(pivot > noise * norm2(f.m, y));
}

/** The planned row if it passes the threshold, or else the sparsest of the rows with large entries. */
function choosePivot(f: LuFactor, j: i32, largest: f64, threshold: f64): i32 {
  const x = f.byRow;
  const wanted = f.wantedRow[j];
  if (wanted >= 0 && x[wanted] != 0 && abs(x[wanted]) >= threshold * largest) return wanted;
  const least = max(threshold, UNPLANNED_THRESHOLD) * largest;
  let best = -1;
  for (let c = 0; c < f.candidateCount; c++) {
    const i = f.candidates[c];
    if (!(abs(x[i]) >= least)) continue;
    if (best < 0 || (f.rowCount[i] == f.rowCount[best] ? abs(x[i]) > abs(x[best]) : f.rowCount[i] < f.rowCount[best])) {
      best = i;
    }
  }
  // The column that wanted this row gets the one that was turned down.
  const robbed = f.wantedBy[best];
  if (robbed >= 0) f.wantedRow[robbed] = wanted;
  if (wanted >= 0) f.wantedBy[wanted] = robbed;
  return best;
}

function swapRows(f: LuFactor, node: Supernode, a: i32, b: i32): void {
  if (a == b) return;
  const rows = f.rowsOf(node);
  const row = rows[a];
  rows[a] = rows[b];
  rows[b] = row;
  for (let j = 0, column = f.lower.from(node.valuesAt); j < node.width; j++, column = column.from(node.height)) {
    const value = column[a];
    column[a] = column[b];
    column[b] = value;
  }
}

/** The place of row i below a supernode's pivots, or its height if it is not there. */
function placeOf(f: LuFactor, node: Supernode, i: i32): i32 {
  const rows = f.rowsOf(node);
  let place = node.width;
  while (place < node.height && rows[place] != i) place++;
  return place;
}

/** The newest column holds all the rows of this supernode that are not yet pivots, so searches find them there. */
function prune(f: LuFactor, node: Supernode): void {
  const rows = f.rowsOf(node);
  let kept = node.width;
  for (let place = kept; place < node.height; place++) {
    if (f.pivotOfRow[rows[place]] >= 0) swapRows(f, node, kept++, place);
  }
  node.prunedHeight = kept;
}

/** The last supernode if the column has just its rows, or else a new one. */
function supernodeFor(f: LuFactor, step: i32): Supernode {
  if (f.nodeCount > 0) {
    const last = f.node(f.nodeCount - 1);
    if (last.reachedAt == step && last.height - last.width == f.candidateCount) return last;
  }
  const node = f.node(f.nodeCount++);
  node.firstPivot = f.rank;
  node.width = node.prunedHeight = 0;
  node.height = f.candidateCount;
  node.rowsAt = f.indicesUsed;
  node.valuesAt = f.lowerUsed;
  node.reachedAt = -1;
  f.rowsOf(node).copy(f.candidates, node.height);
  f.indicesUsed += node.height;
  return node;
}

function storeColumn(f: LuFactor, step: i32, pivotRow: i32, runEntries: i32): void {
  const x = f.byRow;
  const k = f.rank;
  const widest = f.nodeCount > 0 ? f.node(f.nodeCount - 1).width : 0;
  f.reserve(f.candidateCount + f.reachedCount + 1, f.candidateCount + widest, runEntries);
  const own = supernodeFor(f, step);
  swapRows(f, own, own.width, placeOf(f, own, pivotRow));
  const column = f.lower.from(f.lowerUsed);
  gather(own.height, f.rowsOf(own), x, column);
  for (let i = ++own.width; i < own.height; i++) column[i] /= x[pivotRow];
  f.lowerUsed += own.height;
  f.pivotOfRow[pivotRow] = k;
  f.columnOfPivot[k] = f.order[step];
  f.nodeOfPivot[k] = f.nodeCount - 1;
  f.runsAt[k] = f.indicesUsed;
  f.upperAt[k] = f.upperUsed;
  for (let r = 0; r < f.reachedCount; r++) {
    const node = f.node(f.reached[r]);
    if (node == own) continue;
    f.indices[f.indicesUsed++] = node.firstPivot + node.entry;
    gather(node.width - node.entry, f.rowsOf(node).from(node.entry), x, f.upper.from(f.upperUsed));
    f.upperUsed += node.width - node.entry;
    if (node.prunedHeight == 0 && placeOf(f, node, pivotRow) < node.height) prune(f, node);
  }
  f.indices[f.indicesUsed++] = -1;
  f.rank++;
}

/** Eliminates column number `step` of the order, or passes over it if it depends on those before it. */
export function luFactorColumn(f: LuFactor, step: i32, value: F64s, threshold: f64, tolerance: f64): void {
  const j = f.order[step];
  const x = f.byRow;
  f.reachedCount = f.candidateCount = 0;
  for (let k = f.start[j]; k < f.start[j + 1]; k++) {
    if (value[k] == 0) continue;
    const i = f.row[k];
    x[i] = value[k] * f.rowScale[i] * f.columnScale[j];
    const s = touch(f, step, i);
    if (s >= 0) search(f, step, s);
  }
  let runEntries = 0;
  let work: f64 = 100;
  for (let r = f.reachedCount - 1; r >= 0; r--) {
    const node = f.node(f.reached[r]);
    f.eliminate(node, node.entry, x);
    runEntries += node.width - node.entry;
    work += <f64>(node.width - node.entry) * node.height;
  }
  let largest: f64 = 0;
  let largestRow = -1;
  for (let c = 0; c < f.candidateCount; c++) {
    const size = abs(x[f.candidates[c]]);
    if (size <= largest || isNaN(size)) continue;
    largest = size;
    largestRow = f.candidates[c];
  }
  if (largestRow >= 0 && !isNoise(f, largestRow, tolerance)) {
    storeColumn(f, step, choosePivot(f, j, largest, threshold), runEntries);
  } else if (f.wantedRow[j] >= 0) f.wantedBy[f.wantedRow[j]] = -1;

  for (let c = 0; c < f.candidateCount; c++) x[f.candidates[c]] = 0;
  for (let r = 0; r < f.reachedCount; r++) {
    const node = f.node(f.reached[r]);
    for (let t = node.entry, rows = f.rowsOf(node); t < node.width; t++) x[rows[t]] = 0;
  }
  pollAfter(8 * work);
}
