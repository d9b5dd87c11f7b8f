// The entry points of the factorization.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { allocate, create, reallocate } from "../memory";
import { eliminationTree } from "./elimination-tree";
import { Factor, UPDATE_BYTES, Update } from "./factor";
import { buildFronts } from "./fronts";
import { graphOfTriangle } from "./graph";
import { factorFronts } from "./multifrontal";
import { chooseOrder } from "./ordering";
import { edgeSizes } from "./pairing";
import { recordSequence, streamLength } from "./record";
import { replaySequence } from "./replay";
import { equilibrate } from "./scaling";

/** Above this many operations for each entry of the factor, the dense update takes the time, and a replay gains nothing. */
const THICKEST: f64 = 250;
/** Below this many operations for each front, the fronts' overheads take the time, and any stream pays. */
const THINNEST: f64 = 350;
/** Otherwise it must take no more room than the factor, or so little that it stays in the cache. */
const SHORT_STREAM: f64 = 1e6;
const LONGEST_STREAM: f64 = 8e7;
/** Operations that can be recorded in the time that the overhead of one front takes. Two runs pay for any number. */
const RECORDED_PER_RUN: f64 = 40;

/** A factorization for the lower triangle (start, row), which must outlive it. `signs` is null or has ±1 per row. */
export function ldlCreate(n: i32, start: I32s, row: I32s, signs: F64s, pairDoubt: f64): Factor {
  const f = create<Factor>();
  f.n = n;
  f.start = start;
  f.row = row;
  f.signs = signs;
  f.pairDoubt = pairDoubt;
  f.scale = F64s.make(4 * n);
  f.terms = f.scale.from(n);
  f.spare = f.scale.from(2 * n);
  f.pairValues = f.scale.from(3 * n);
  f.scaled = F64s.make(signs.at(0) ? 0 : start[n]);
  f.pairRows = I32s.make(4 * n);
  f.shapes = f.pairRows.from(n);
  f.wasZero = f.pairRows.from(3 * n);
  f.wasZero.fill(0, n);
  // Empty blocks tie what grows later to the present arena.
  f.values = F64s.make(0);
  f.rows = I32s.make(0);
  f.stack = F64s.make(0);
  f.panel = F64s.make(0);
  f.stream = I32s.make(0);
  f.firstUpdate = changetype<Update>(allocate(0));
  for (let i = 0; i < n; i++) f.scale[i] = 1;
  return f;
}

/**
 * Takes the values of the next factorization and scales them; see `equilibrate` for `longRow`. Returns false, and drops
 * the factor, if any is not finite.
 */
export function ldlScale(f: Factor, value: F64s, longRow: i32): bool {
  const finite = equilibrate(f.n, f.start, f.row, value, longRow, f.scale, f.spare, f.scaled);
  if (!finite) f.eliminated = 0;
  return finite;
}

/** Marks the rows whose diagonal, as last scaled, is at most `weakBelow` or ever was 0. Returns whether any is. */
function markWeakRows(f: Factor, weakBelow: f64, weak: I32s): bool {
  let any = 0;
  for (let j = 0; j < f.n; j++) {
    const k = f.start[j];
    const diagonal = k < f.start[j + 1] && f.row[k] == j ? abs(f.scaled[k]) : 0;
    f.wasZero[j] |= <i32>(diagonal == 0);
    weak[j] = f.wasZero[j] | (<i32>(diagonal <= weakBelow));
    any |= weak[j];
  }
  return any != 0;
}

function isPresent(f: Factor, order: I32s): bool {
  for (let k = 0; k < f.n; k++) if (order[k] != f.fronts.treeOrder[k]) return false;
  return true;
}

/**
 * Analyses the pattern for the given order, or if that is null for one of its own choice. Keeps the old analysis
 * instead, and returns false, if the prediction reaches either limit, or if a `thorough` search finds the same order.
 */
export function ldlAnalyze(
  f: Factor,
  order: I32s,
  weakBelow: f64,
  thorough: bool,
  workLimit: f64,
  entryLimit: f64,
): bool {
  const graph = graphOfTriangle(f.n, f.start, f.row);
  const weak = changetype<I32s>(f.spare);
  const pairing = !f.signs.at(0) && markWeakRows(f, weakBelow, weak) && !order.at(0);
  const size = pairing ? edgeSizes(graph, f.start, f.row, f.scaled) : changetype<F64s>(0);
  poll();
  const tree = order.at(0) ? eliminationTree(graph, order) : chooseOrder(graph, weak, size, thorough, entryLimit);
  poll();
  if (pairing) size.free();
  graph.free();
  f.eliminated = 0;
  f.entries = tree.entries;
  const accepted = tree.work < workLimit && tree.entries < entryLimit && !(thorough && isPresent(f, tree.order));
  if (accepted) {
    const fronts = buildFronts(f.n, f.start, f.row, tree);
    if (changetype<usize>(f.fronts)) f.fronts.free();
    f.fronts = fronts;
    // A front that stops early leaves an update, even if it has no parent.
    const room = <f64>UPDATE_BYTES * (fronts.mostWaiting + 1);
    f.firstUpdate = changetype<Update>(reallocate(changetype<usize>(f.firstUpdate), room, 0));
    f.entries = fronts.entries;
    f.work = fronts.work;
  }
  tree.free();
  return accepted;
}

/** The address of an order from which `ldlAnalyze` makes the very same fronts again. */
export function ldlOrder(f: Factor): I32s {
  return f.fronts.treeOrder;
}

export function ldlConfigure(
  f: Factor,
  threshold: f64,
  zeroTolerance: f64,
  floor: f64,
  replacement: f64,
  maxNegative: i32,
): void {
  f.threshold = threshold;
  f.zeroTolerance = zeroTolerance;
  f.pivotFloor = floor;
  f.pivotReplacement = replacement;
  f.maxNegative = maxNegative;
}

/** Factorizes by fronts the values last scaled or, with fixed signs, `value`. False if delays exceed `budget`. */
export function ldlFactor(f: Factor, value: F64s, budget: f64): bool {
  f.budget = budget;
  f.begin();
  return factorFronts(f, f.signs.at(0) ? value : f.scaled);
}

/**
 * Records the pivot sequence of the last `ldlFactor` if that is complete, regular and thin enough, and `runs` factorizations
 * by fronts have cost more than the recording will. Returns whether it did.
 */
export function ldlRecord(f: Factor, runs: i32): bool {
  if (f.eliminated < f.n || f.zero > 0 || f.work >= THICKEST * f.entries) return false;
  const length = streamLength(f);
  const pays = f.work < THINNEST * f.shapeCount || length < max(2 * f.entries, SHORT_STREAM);
  if (!pays || length > LONGEST_STREAM) return false;
  // Memory is taken at the first refactorization, so that later ones need none.
  f.reserveStream(<i32>length);
  if (runs < 2 && f.work >= runs * RECORDED_PER_RUN * f.shapeCount) return false;
  recordSequence(f);
  return true;
}

/** Factorizes with the recorded sequence and scaling. Returns false if a pivot fails or an entry is not finite. */
export function ldlReplay(f: Factor, value: F64s): bool {
  f.begin();
  return replaySequence(f, value);
}

/** A figure of the last factorization, by its place in `Figure` of src/linalg/factor/ldl.ts. */
export function ldlFigure(f: Factor, figure: i32): f64 {
  switch (figure) {
    case 0:
      return f.eliminated;
    case 1:
      return f.negative;
    case 2:
      return f.zero;
    case 3:
      return f.replaced;
    case 4:
      return f.delayed;
    case 5:
      return f.entries;
    default:
      return f.work;
  }
}
