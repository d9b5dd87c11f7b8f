// The multifrontal factorization. Each front is assembled at the end of the factor's storage and eliminated in place:
// its leading columns stay as part of L, and the rest moves to a stack until its parent adds it in. Rows that found no
// stable pivot are delayed: they go first in the parent front.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { reallocate } from "../memory";
import { Factor } from "./factor";
import { Packed } from "./packed";
import { PANEL_WIDTH, eliminateBlocked, eliminateLean } from "./pivoting";

/** Fronts up to this order, or with one pivot, are not worth packing for the tiled update. */
const LEAN_ORDER = 12;
const WORK_BETWEEN_POLLS: f64 = 2e7;

function grown(data: usize, count: f64, keep: i32, width: f64): usize {
  return reallocate(data, count * width, keep * width);
}

/** Makes room for a front of order m. */
export function reserveFront(f: Factor, m: i32, values: f64, rows: i32): void {
  // The spare entries let loops over pairs read past the end.
  if (values + 2 > f.valueCapacity) {
    const capacity = max(values + 2, min(1.25 * f.valueCapacity, values + 1e7));
    f.values = changetype<F64s>(grown(f.values.at(0), capacity, f.valueCount, 8));
    f.valueCapacity = <i32>capacity;
  }
  if (rows > f.rowCapacity) {
    const capacity = max(rows, f.rowCapacity + (f.rowCapacity >> 1));
    f.rows = changetype<I32s>(grown(f.rows.at(0), capacity, f.rowCount, 4));
    f.rowCapacity = capacity;
  }
  if (m > f.panelOrder) {
    const order = m + (m >> 2);
    f.panel = changetype<F64s>(grown(f.panel.at(0), <f64>(order + 4) * PANEL_WIDTH, 0, 8));
    f.panelOrder = order;
  }
}

/** Adds a packed triangle of order `size` to the front, its row i at row shift + place[i]. Places ascend. */
export function ldlExtendAdd(front: F64s, m: i32, update: F64s, size: i32, place: I32s, shift: i32): void {
  // From row `run` on the places are consecutive.
  let run = size - 1;
  while (run > 0 && place[run - 1] + 1 == place[run]) run--;
  for (let j = 0; j < size; j++) {
    const at = place[j] + shift;
    let column = front.from(Packed.count(m, at) - at + shift);
    let i = j;
    for (; i < run; i++) column[place[i]] += update[i];
    column = column.from(place[i] - i);
    for (; i + 2 <= size; i += 2) column.setPair(i, f64x2.add(column.pair(i), update.pair(i)));
    if (i < size) column[i] += update[i];
    update = update.from(size - j - 1);
  }
}

/** Assembles and eliminates front s. */
export function ldlFactorFront(f: Factor, s: i32, value: F64s): void {
  const fronts = f.fronts;
  const plan = fronts.at(s);
  const children = f.waiting.from(3 * (f.waitingCount - plan.children));
  let delayed = 0;
  for (let c = 0; c < plan.children; c++) delayed += children[3 * c + 1];
  const m = plan.size + delayed;
  const summed = plan.pivots + delayed;
  const needed = f.valueCount + 0.5 * m * (m + 1);
  if (needed + 2 > f.valueCapacity || f.rowCount + m > f.rowCapacity || m > f.panelOrder) {
    reserveFront(f, m, needed, f.rowCount + m);
  }
  const front = f.values.from(f.valueCount);
  const rows = f.rows.from(f.rowCount);
  const total = Packed.count(m, m);
  Packed.clear(front, total);
  const planned = fronts.rows.from(plan.rowsAt);
  for (let i = delayed; i < m; i++) rows[i] = planned[i - delayed];
  const own = front.from(Packed.count(m, delayed));
  const source = fronts.source;
  const target = fronts.target;
  for (let k = s > 0 ? fronts.at(s - 1).entriesEnd : 0, end = plan.entriesEnd; k < end; k++) {
    own[target[k]] = value[source[k]];
  }

  for (let c = plan.children - 1, free = delayed; c >= 0; c--) {
    const child = fronts.at(children[3 * c]);
    const late = children[3 * c + 1];
    const size = child.size - child.pivots + late;
    let place = fronts.inParent.from(child.rowsAt + child.pivots);
    if (late > 0) {
      const merged = changetype<I32s>(f.panel);
      free -= late;
      for (let i = 0; i < late; i++) {
        rows[free + i] = f.rows[children[3 * c + 2] + i];
        merged[i] = free + i - delayed;
      }
      for (let i = late; i < size; i++) merged[i] = place[i - late];
      place = merged;
    }
    f.stackSize -= Packed.count(size, size);
    ldlExtendAdd(front, m, f.stack.from(f.stackSize), size, place, delayed);
  }
  f.waitingCount -= plan.children;

  let done = m <= LEAN_ORDER || summed == 1 ? eliminateLean(f, front, m, summed, rows) : 0;
  if (done < summed) done = eliminateBlocked(f, front, m, summed, rows, done);

  const kept = Packed.count(m, done);
  if (done < m) {
    const rest = total - kept;
    if (f.stackSize + rest + 2 > f.stackCapacity) {
      const capacity = 1.5 * (<f64>f.stackSize + rest) + 64;
      f.stack = changetype<F64s>(grown(f.stack.at(0), capacity, f.stackSize, 8));
      f.stackCapacity = <i32>capacity;
    }
    Packed.copy(f.stack.from(f.stackSize), front.from(kept), rest);
    f.stackSize += rest;
    children[0] = s;
    children[1] = summed - done;
    children[2] = f.rowCount + done;
    f.waitingCount++;
  }
  f.shapes[2 * s] = done;
  f.shapes[2 * s + 1] = m;
  f.valueCount += kept;
  f.rowCount += m;
  f.eliminated += done;
  f.delayed += summed - done;
  f.work += <f64>done * (<f64>m * (m - done) + (<f64>done * done) / 3);
}

/** Factorizes the scaled entries `value`, stopping early once there are more than `maxNegative` negative pivots. */
export function factorFronts(f: Factor, value: F64s): void {
  f.valueCount = f.rowCount = f.stackSize = f.waitingCount = f.delayed = 0;
  f.work = 0;
  f.shapeCount = f.fronts.count;
  let nextPoll = WORK_BETWEEN_POLLS;
  for (let s = 0; s < f.shapeCount && f.negative <= f.maxNegative; s++) {
    ldlFactorFront(f, s, value);
    if (f.work + 500 * <f64>s < nextPoll) continue;
    nextPoll = f.work + 500 * <f64>s + WORK_BETWEEN_POLLS;
    poll();
  }
  f.entries = f.valueCount;
}
