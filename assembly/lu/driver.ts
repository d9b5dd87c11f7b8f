// Sparse LU of a matrix with at least as many rows as columns: set-up, factorization and solves.
import { F64s, I32s } from "../arrays";
import { allocate, create } from "../memory";
import { sparseColumnMaxima, sparseRowMaxima } from "../sparse/scaling";
import { fill, product } from "../vector/elementwise";
import { gather, scatter, scatterAdd } from "../vector/indexed";
import { luFactorColumn } from "./column";
import { LuFactor, Supernode } from "./factor";
import { orderColumns } from "./ordering";

const HUGE_COEFFICIENT = 1e4;
/** Each costs a factorization. */
const MOST_DEMOTIONS = 6;

/** The state for a pattern. A factorization leaves each row's pivot number, or −1, and each pivot's column. */
export function luCreate(m: i32, n: i32, start: I32s, row: I32s, pivotOfRow: I32s, columnOfPivot: I32s): LuFactor {
  const f = create<LuFactor>();
  f.m = m;
  f.n = n;
  f.start = start;
  f.row = row;
  f.pivotOfRow = pivotOfRow;
  f.columnOfPivot = columnOfPivot;
  f.nodes = allocate(<f64>n * offsetof<Supernode>());
  f.rowScale = F64s.make(4 * m);
  f.byRow = f.rowScale.from(m);
  f.packed = f.byRow.from(m);
  f.spare = f.packed.from(m);
  f.columnScale = F64s.make(2 * n);
  f.byPivot = f.columnScale.from(n);
  f.rowCount = I32s.make(4 * m);
  f.wantedBy = f.rowCount.from(m);
  f.candidates = f.wantedBy.from(m);
  f.candidateAt = f.candidates.from(m);
  f.order = I32s.make(8 * n);
  f.plannedRow = f.order.from(n);
  f.wantedRow = f.plannedRow.from(n);
  f.nodeOfPivot = f.wantedRow.from(n);
  f.runsAt = f.nodeOfPivot.from(n);
  f.upperAt = f.runsAt.from(n);
  f.reached = f.upperAt.from(n);
  f.path = f.reached.from(n);
  f.indices = I32s.make(0);
  f.lower = F64s.make(0);
  f.upper = F64s.make(0);
  return f;
}

/** Replaces each size by the power of two that brings it into [1, 2), so that scaling makes no rounding error. */
function invertSizes(count: i32, sizes: F64s): void {
  for (let k = 0; k < count; k++) {
    const exponent = min<i64>(reinterpret<i64>(sizes[k]) >> 52, 2045);
    sizes[k] = sizes[k] == 0 ? 1 : reinterpret<f64>((2046 - exponent) << 52);
  }
}

/** Rows of a rectangular matrix are not scaled, since that would distort the choice of a basis among them. */
function scale(f: LuFactor, value: F64s): void {
  f.rowScale.clear(f.m);
  if (f.m == f.n) sparseRowMaxima(f.n, f.start, f.row, value, changetype<F64s>(0), f.rowScale);
  invertSizes(f.m, f.rowScale);
  f.columnScale.clear(f.n);
  sparseColumnMaxima(f.n, f.start, f.row, value, f.rowScale, f.columnScale);
  invertSizes(f.n, f.columnScale);
}

/** Orders the columns for values like these, given the pattern of the transpose. Workspace is left to the arena. */
export function luAnalyze(f: LuFactor, value: F64s, rowStart: I32s, column: I32s, threshold: f64): void {
  scale(f, value);
  const entries = max(orderColumns(f, value, rowStart, column, threshold), <f64>f.start[f.n]);
  f.reserve(f.start[f.n], 1.25 * entries, entries);
}

function factorInOrder(f: LuFactor, value: F64s, threshold: f64, tolerance: f64): void {
  f.rank = f.nodeCount = f.indicesUsed = f.lowerUsed = f.upperUsed = 0;
  f.byRow.clear(f.m);
  f.byPivot.clear(f.n);
  f.pivotOfRow.fill(-1, f.m);
  f.candidateAt.fill(-1, f.m);
  f.wantedBy.fill(-1, f.m);
  f.wantedRow.copy(f.plannedRow, f.n);
  for (let j = 0; j < f.n; j++) if (f.wantedRow[j] >= 0) f.wantedBy[f.wantedRow[j]] = j;
  for (let step = 0; step < f.n; step++) luFactorColumn(f, step, value, threshold, tolerance);
}

/** byPivot ← (L·U)⁻¹·byRow */
function solveScaled(f: LuFactor): void {
  for (let s = 0; s < f.nodeCount; s++) {
    const node = f.node(s);
    f.eliminate(node, 0, f.byRow);
    gather(node.width, f.rowsOf(node), f.byRow, f.byPivot.from(node.firstPivot));
  }
  f.solveUpper(f.byPivot, false);
}

/**
 * A pivot column with a huge coefficient in the dependent columns nearly depends on the others, and one of those would
 * do better in its place. Moves the worst such column to the end of the order, and returns whether there was one.
 */
function demoteWorstColumn(f: LuFactor, value: F64s): bool {
  f.byRow.clear(f.m);
  for (let step = 0, k = 0; step < f.n; step++) {
    const j = f.order[step];
    if (k < f.rank && f.columnOfPivot[k] == j) {
      k++;
      continue;
    }
    // Scattered weights let one solve stand for all the dependent columns.
    const weight = <f64>((step + 1) * 0x61c88647) / i32.MAX_VALUE;
    const first = f.start[j];
    scatterAdd(f.start[j + 1] - first, f.row.from(first), weight * f.columnScale[j], value.from(first), f.byRow);
  }
  product(f.m, f.byRow, f.rowScale, f.byRow);
  solveScaled(f);
  let worst = 0;
  for (let k = 1; k < f.rank; k++) if (abs(f.byPivot[k]) > abs(f.byPivot[worst])) worst = k;
  if (!(abs(f.byPivot[worst]) > HUGE_COEFFICIENT * sqrt<f64>(f.n - f.rank))) return false;
  let step = 0;
  while (f.order[step] != f.columnOfPivot[worst]) step++;
  f.order.from(step).copy(f.order.from(step + 1), f.n - step - 1);
  f.order[f.n - 1] = f.columnOfPivot[worst];
  return true;
}

/** Factorizes, and returns the rank. No entry of L exceeds 1/threshold in the scaled matrix. */
export function luFactor(f: LuFactor, value: F64s, threshold: f64, tolerance: f64): i32 {
  scale(f, value);
  for (let round = 0; ; round++) {
    factorInOrder(f, value, threshold, tolerance);
    if (f.rank == 0 || f.rank == f.n || round == MOST_DEMOTIONS || !demoteWorstColumn(f, value)) break;
  }
  return f.rank;
}

export function luEntries(f: LuFactor): f64 {
  return f.entries();
}

/** Solves the pivot rows of A·x = b, with x = 0 outside the pivot columns. x may be b. */
export function luSolve(f: LuFactor, b: F64s, x: F64s): void {
  product(f.m, b, f.rowScale, f.byRow);
  solveScaled(f);
  fill(f.n, 0, x);
  scatter(f.rank, f.columnOfPivot, f.byPivot, x);
  product(f.n, x, f.columnScale, x);
}

/** Solves the pivot columns of Aᵀ·y = c, with y = 0 outside the pivot rows. y may be c. */
export function luSolveTransposed(f: LuFactor, c: F64s, y: F64s): void {
  const z = f.byPivot;
  product(f.n, c, f.columnScale, f.packed);
  gather(f.rank, f.columnOfPivot, f.packed, z);
  f.solveUpper(z, true);
  fill(f.m, 0, y);
  f.solveLowerTransposed(z, y);
  product(f.m, y, f.rowScale, y);
}
