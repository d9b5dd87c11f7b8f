// Adds the updates of a front's children into it.
import { F64s, I32s } from "../arrays";
import { BLOCK, Factor } from "./factor";
import { Packed } from "./packed";
import { updateTriangle } from "./update";

/** Rank-one updates that cover most of a front above this order are gathered, and applied in one tiled product. */
const GATHER_ORDER = 16;
const GATHERED = BLOCK / 2;

/** The first row from which the places are consecutive. */
function runStart(place: I32s, size: i32): i32 {
  let run = size - 1;
  while (run > 0 && place[run - 1] + 1 == place[run]) run--;
  return run;
}

/** Adds weight·x[i] for from ≤ i < size to the entries place[i] of a column. */
function addColumn(column: F64s, place: I32s, from: i32, run: i32, size: i32, x: F64s, weight: f64): void {
  let i = from;
  for (; i < run; i++) column[place[i]] += weight * x[i];
  column = column.from(place[i] - i);
  for (const both = f64x2.splat(weight); i + 2 <= size; i += 2) {
    column.setPair(i, f64x2.add(column.pair(i), f64x2.mul(both, x.pair(i))));
  }
  if (i < size) column[i] += weight * x[i];
}

/**
 * Adds an update of order `size` to the front, its row i at row shift + place[i]. Places ascend. The update is the
 * packed triangle x, or with `rankOne` the matrix −x·x[size]·xᵀ.
 */
export function ldlExtendAdd(front: F64s, m: i32, x: F64s, size: i32, rankOne: bool, place: I32s, shift: i32): void {
  const run = runStart(place, size);
  for (let j = 0; j < size; j++) {
    const column = Packed.column(front, m, place[j] + shift).from(shift);
    inline.always(addColumn(column, place, j, run, size, x, rankOne ? -x[j] * x[size] : 1));
    if (!rankOne) x = x.from(size - j - 1);
  }
}

function applyGathered(f: Factor, front: F64s, m: i32, count: i32): void {
  const panel = f.panel;
  updateTriangle(m, m, count, panel, 2 * m, 0, panel.from(m), 2 * m, front, panel.from(2 * m * GATHERED));
}

/** Takes `count` updates off the stack and adds them to a front of order m, whose first `delayed` rows they bring. */
export function addChildren(f: Factor, count: i32, front: F64s, m: i32, rows: I32s, delayed: i32): void {
  let gathered = 0;
  for (let free = delayed; count > 0; count--) {
    const update = (f.waiting = f.waiting.before);
    const size = update.size;
    const late = update.delayed;
    let place = update.place;
    if (late > 0) {
      const merged = changetype<I32s>(f.spare);
      free -= late;
      for (let i = 0; i < late; i++) {
        rows[free + i] = f.rows[update.rowsAt + i];
        merged[i] = free + i - delayed;
      }
      for (let i = late; i < size; i++) merged[i] = place[i - late];
      place = merged;
    }
    f.stackSize = update.stackAt;
    const x = f.stack.from(update.stackAt);
    if (!update.rankOne || m <= GATHER_ORDER || 3 * size < 2 * m || count + gathered < 3) {
      ldlExtendAdd(front, m, x, size, update.rankOne, place, delayed);
      continue;
    }
    const l = f.panel.from(2 * m * gathered);
    l.clear(2 * m);
    for (let i = 0; i < size; i++) {
      l[delayed + place[i]] = x[i] * x[size];
      l[m + delayed + place[i]] = x[i];
    }
    if (++gathered < GATHERED) continue;
    applyGathered(f, front, m, gathered);
    gathered = 0;
  }
  if (gathered > 0) applyGathered(f, front, m, gathered);
}
