// The entry points of the factorization.
import { F64s, I32s } from "../arrays";
import { allocateZeroed } from "../memory";
import { eliminationTree } from "./elimination-tree";
import { Factor } from "./factor";
import { Fronts, buildFronts } from "./fronts";
import { graphOfTriangle } from "./graph";
import { factorFronts, reserveFront } from "./multifrontal";
import { chooseOrder } from "./ordering";
import { equilibrate } from "./scaling";

/** A factorization for the lower triangle (start, row), which must outlive it. `signs` is null or has ±1 per row. */
export function ldlCreate(n: i32, start: I32s, row: I32s, signs: F64s): Factor {
  const f = changetype<Factor>(allocateZeroed(offsetof<Factor>()));
  f.n = n;
  f.start = start;
  f.row = row;
  f.signs = signs;
  f.scale = F64s.make(4 * n);
  f.terms = f.scale.from(n);
  f.spare = f.scale.from(2 * n);
  f.pairValues = f.scale.from(3 * n);
  f.scaled = F64s.make(signs.at(0) ? 0 : start[n]);
  f.pairRows = I32s.make(6 * n);
  f.shapes = f.pairRows.from(n);
  f.waiting = f.pairRows.from(3 * n);
  f.values = F64s.make(0);
  f.rows = I32s.make(0);
  f.stack = F64s.make(0);
  f.panel = F64s.make(0);
  for (let i = 0; i < n; i++) f.scale[i] = 1;
  return f;
}

/** Takes the values of the next factorization and scales them. Returns false if any is not finite. */
export function ldlScale(f: Factor, value: F64s): bool {
  return isFinite(equilibrate(f.n, f.start, f.row, value, f.scale, f.spare, f.scaled));
}

/**
 * Analyses the pattern for the given order, or if that is null for one chosen to suit the last values scaled, where
 * diagonals up to `weakBelow` get a partner. Returns the f64 of storage that the factor needs.
 */
export function ldlAnalyze(f: Factor, order: I32s, weakBelow: f64): f64 {
  const graph = graphOfTriangle(f.n, f.start, f.row);
  const value = f.signs.at(0) ? changetype<F64s>(0) : f.scaled;
  const tree = order.at(0) ? eliminationTree(graph, order) : chooseOrder(graph, f.start, f.row, value, weakBelow);
  graph.free();
  const fronts = buildFronts(f.n, f.start, f.row, tree);
  tree.free();
  if (changetype<usize>(f.fronts)) f.fronts.free();
  f.fronts = fronts;
  f.entries = fronts.entries;
  f.work = fronts.work;
  return fronts.storage;
}

/** The address of the analysed order. */
export function ldlOrder(f: Factor): I32s {
  return f.fronts.order;
}

/** Factorizes the values last scaled or, with fixed signs, `value`. */
export function ldlFactor(f: Factor, value: F64s): void {
  const fronts: Fronts = f.fronts;
  f.valueCount = f.rowCount = 0;
  reserveFront(f, fronts.largest, fronts.storage, fronts.rowCount);
  f.eliminated = f.negative = f.zero = f.replaced = f.pairs = 0;
  if (!f.signs.at(0)) value = f.scaled;
  for (let j = 0; j < f.n; j++) {
    const k = f.start[j];
    f.terms[j] = k < f.start[j + 1] && f.row[k] == j ? abs(value[k]) : 0;
  }
  factorFronts(f, value);
}
