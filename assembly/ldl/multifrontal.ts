// The multifrontal factorization. Each front is assembled at the end of the factor's storage and eliminated in place:
// its leading columns stay as part of L, and the rest moves to a stack until its parent adds it in. Rows that found no
// stable pivot are delayed: they go first in the parent front.
import { F64s } from "../arrays";
import { poll } from "../host";
import { addChildren } from "./extend-add";
import { Factor } from "./factor";
import { Front } from "./fronts";
import { Packed } from "./packed";
import { eliminateBlocked, eliminateLean } from "./pivoting";

/** Fronts up to this order, or with a pivot or two, are not worth packing for the tiled update. */
const LEAN_ORDER = 12;
const FRONTS_BETWEEN_POLLS = 2048;

/** Puts on the stack an update of `count` numbers, which are those at `source`. */
function push(f: Factor, plan: Front, source: F64s, count: i32, delayed: i32, rankOne: bool): F64s {
  f.reserveStack(count, 1.25);
  const update = f.waiting;
  update.size = plan.size - plan.pivots + delayed;
  update.delayed = delayed;
  update.rankOne = rankOne;
  update.place = f.fronts.inParent.from(plan.rowsAt + plan.pivots);
  update.stackAt = f.stackSize;
  const copy = f.stack.from(f.stackSize);
  copy.copy(source, count);
  f.stackSize += count;
  f.waiting = update.after;
  return copy;
}

/** Assembles and eliminates front s. Returns false, having done nothing, if delays would take it over the budget. */
export function ldlFactorFront(f: Factor, s: i32, value: F64s): bool {
  const fronts = f.fronts;
  const plan = fronts.at(s);
  let delayed = 0;
  for (let c = 0, update = f.waiting; c < plan.children; c++) {
    update = update.before;
    delayed += update.delayed;
  }
  const m = plan.size + delayed;
  const summed = plan.pivots + delayed;
  if (delayed > 0 && f.work + Front.work(summed, m) > f.budget) return false;
  f.reserveFront(m, f.valueCount + 0.5 * m * (m + 1), f.rowCount + m);
  const front = f.values.from(f.valueCount);
  const rows = f.rows.from(f.rowCount);
  const total = Packed.count(m, m);
  const leaf = plan.children == 0 && summed == 1 && m > 1;
  front.clear(leaf ? m : total);
  const planned = fronts.rows.from(plan.rowsAt);
  for (let i = delayed; i < m; i++) rows[i] = planned[i - delayed];
  const own = front.from(Packed.count(m, delayed));
  const source = fronts.source;
  const target = fronts.target;
  for (let k = s > 0 ? fronts.at(s - 1).entriesEnd : 0, end = plan.entriesEnd; k < end; k++) {
    own[target[k]] = value[source[k]];
  }

  let done = 1;
  const pivot = leaf ? f.pivotOf(front, m, rows[0]) : 0;
  if (pivot != 0) {
    // The update of a lone column is left as an outer product, for its parent to expand.
    const inverse = 1 / pivot;
    push(f, plan, front.from(1), m, 0, true)[m - 1] = inverse;
    front[0] = inverse;
    f.negative += <i32>(pivot < 0);
    for (let i = 1, terms = f.terms; i < m; i++) {
      const entry = front[i];
      front[i] = entry * inverse;
      terms[rows[i]] += abs(entry * inverse * entry);
    }
  } else {
    if (leaf) front.from(m).clear(total - m);
    addChildren(f, plan.children, front, m, rows, delayed);
    done = m <= LEAN_ORDER || summed <= 2 ? eliminateLean(f, front, m, summed, rows) : 0;
    if (done < summed) done = eliminateBlocked(f, front, m, summed, rows, done);
    if (done < m) {
      push(f, plan, front.from(Packed.count(m, done)), Packed.count(m - done, m - done), summed - done, false);
      f.waiting.before.rowsAt = f.rowCount + done;
    }
  }
  f.shapes[2 * s] = done;
  f.shapes[2 * s + 1] = m;
  f.valueCount += Packed.count(m, done);
  f.rowCount += m;
  f.eliminated += done;
  f.delayed += summed - done;
  f.work += Front.work(done, m);
  return true;
}

/**
 * Factorizes the entries `value`, stopping early once there are more than `maxNegative` negative pivots. Returns false
 * if it gave up because of the budget.
 */
export function factorFronts(f: Factor, value: F64s): bool {
  const fronts = f.fronts;
  f.valueCount = f.rowCount = f.stackSize = f.delayed = 0;
  f.work = 0;
  f.waiting = f.firstUpdate;
  f.shapeCount = fronts.count;
  // All is taken now, so that a factorization that cannot fit fails before its work.
  f.reserveFront(fronts.largest, fronts.storage, fronts.rowCount);
  f.reserveStack(fronts.stack, 1);
  for (let s = 0; s < fronts.count && f.negative <= f.maxNegative; s++) {
    if (!ldlFactorFront(f, s, value)) return false;
    if ((s + 1) % FRONTS_BETWEEN_POLLS == 0) poll();
  }
  f.entries = f.valueCount;
  return true;
}
