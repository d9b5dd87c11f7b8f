// Joins fronts that have one parent and much the same border, as the rows of a dense data matrix have. Alone, each
// would leave an update as large as its parent on the stack, and have too few pivots for the tiled kernel.
import { I32s } from "../arrays";
import { Front, Fronts } from "./fronts";

const NARROWEST_BORDER = 32;
/** Clearing, stacking and adding an update takes as long as the operations of this many pivots. */
const UPDATE_COST: f64 = 12;
/** The share of a joined front's part of the factor that may be explicit zeros. */
const MOST_ZEROS: f64 = 0.35;
/** The fronts must be laid out again, which is worth it for this share of all the work. */
const LEAST_SAVING: f64 = 0.2;

function costOf(pivots: f64, border: f64): f64 {
  return Front.work(pivots, pivots + border) + UPDATE_COST * border * border;
}

function entriesOf(pivots: f64, border: f64): f64 {
  return pivots * (border + (pivots + 1) / 2);
}

/**
 * Gives the number of fronts that are left. If it is smaller, top[k] is the last column of the new front of column k,
 * and `pivots` and `below` have the front's pivots and border at that column. `work` has 3n entries.
 */
export function joinSiblings(fronts: Fronts, n: i32, top: I32s, pivots: I32s, below: I32s, work: I32s): i32 {
  let count = fronts.count;
  if (fronts.largest <= NARROWEST_BORDER) return count;
  const lastColumn = work;
  const firstBelow = work.from(n);
  const seenBy = work.from(2 * n);
  for (let k = 0, s = 0; k < n; k++) if (top[k] == k) lastColumn[s++] = k;
  seenBy.fill(-1, n);
  let total = 0.0;
  let saved = 0.0;
  for (let s = 0; s < fronts.count; s++) {
    total += costOf(fronts.at(s).pivots, fronts.at(s).size - fronts.at(s).pivots);
    // Only neighbours are joined, which keeps the postorder. `leader` is the last column of the last of them.
    let c = s - 1;
    for (let left = fronts.at(s).children, leader = -1, entries = 0.0; left > 0; left--, c = firstBelow[c] - 1) {
      const child = fronts.at(c);
      const border = child.size - child.pivots;
      if (border < NARROWEST_BORDER) {
        leader = -1;
        continue;
      }
      const rows = fronts.rows.from(child.rowsAt + child.pivots);
      let joins = false;
      // The cost for each pivot is least at p² = UPDATE_COST·border. Twice as many lose little, and halve the stack.
      if (leader >= 0 && pivots[leader] < 2 * sqrt(UPDATE_COST * border)) {
        const p = pivots[leader] + child.pivots;
        let wider = below[leader];
        for (let i = 0; i < border; i++) wider += i32(seenBy[rows[i]] != leader);
        const gain = costOf(pivots[leader], below[leader]) + costOf(child.pivots, border) - costOf(p, wider);
        joins = gain > 0 && entries + entriesOf(child.pivots, border) >= (1 - MOST_ZEROS) * entriesOf(p, wider);
        if (joins) {
          top[lastColumn[c]] = leader;
          pivots[leader] = p;
          below[leader] = wider;
          saved += gain;
          count--;
        }
      }
      if (!joins) leader = lastColumn[c];
      entries = (joins ? entries : 0) + entriesOf(child.pivots, border);
      for (let i = 0; i < border; i++) seenBy[rows[i]] = leader;
    }
    firstBelow[s] = c + 1;
  }
  for (let k = n - 1; k >= 0; k--) top[k] = top[top[k]];
  return saved > LEAST_SAVING * total ? count : fronts.count;
}
