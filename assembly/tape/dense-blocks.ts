// The parts of GᵀWG where many long rows of G share their variables, as in a regression. These rows are held as a
// dense matrix, and multiplied by the register-tiled kernel.
import { F64s, I32s } from "../arrays";
import { denseProduct } from "../dense/product";
import { allocate, allocateZeroed, create } from "../memory";
import { axpy } from "../vector";
import { Congruence } from "./congruence";
import { GradientPlanner } from "./gradients";
import { sortByKey } from "./lists";
import { times } from "./ops";
import { Record } from "./record";

/** Shorter rows, and blocks with fewer multiply-adds, do not repay the packing. */
const SHORTEST_ROW = 6;
const LEAST_WORK = 8192;
/** The tiled kernel does about this many multiply-adds in the time of one through indices. */
export const DENSE_SPEED: f64 = 8;
/** A block has at most this many variables for each row, so that its square takes no more room than a sparse G. */
const MOST_WIDTH = 16;
/** Rows that are multiplied at a time. */
const LAYER = 128;

/** Blocks share no row and no variable, and W links no two of them. */
@unmanaged
export class DenseBlocks extends Record {
  /** Each block's inner variables, and its variables in ascending order. */
  innerStart: I32s;
  inner: I32s;
  variableStart: I32s;
  variable: I32s;
  /** By variable: its block, or −1. */
  blockOf: I32s;
  /** By inner variable: where its row starts in `slopes`, or −1. Its entries are the cells `first` to `end` − 1. */
  rowAt: I32s;
  first: I32s;
  end: I32s;
  /** By cell: its column in the block. */
  column: I32s;

  /** The rows, back to back, and then 1 once they have been filled. */
  slopes: F64s;
  /** A layer of G and of WG, and one block of the result. */
  left: F64s;
  right: F64s;
  square: F64s;

  count: i32;
  entries: i32;
  multiplyAdds: f64;

  @inline widthOf(block: i32): i32 {
    return this.variableStart[block + 1] - this.variableStart[block];
  }

  @inline get filled(): bool {
    return this.slopes[this.entries] != 0;
  }

  fill(cell: F64s): void {
    const column = this.column;
    for (let r = 0; r < this.innerStart[this.count]; r++) {
      const u = this.inner[r];
      const row = this.slopes.from(this.rowAt[u]);
      for (let k = this.first[u], end = this.end[u]; k < end; k++) row[column[k]] = cell[k];
    }
    this.slopes[this.entries] = 1;
  }

  /** out ← row u of WG. False if all its curvatures are zero, which then win over slopes that are not finite. */
  private weigh(w: Congruence, u: i32, width: i32, out: F64s): bool {
    let any = false;
    for (let k = w.start[u]; k < w.start[u + 1]; k++) {
      const at = this.rowAt[w.neighbour[k]];
      const value = w.value[k];
      if (at < 0 || value == 0) continue;
      if (!any) out.clear(width);
      any = true;
      const row = this.slopes.from(at);
      if (isFinite(value)) axpy(width, value, row, out);
      else for (let j = 0; j < width; j++) out[j] += times(value, row[j]);
    }
    return any;
  }

  /** Adds the lower triangles to `out`, whose pattern contains them. `w` has W. */
  addTo(w: Congruence, start: I32s, row: I32s, out: F64s): void {
    for (let block = 0; block < this.count; block++) {
      const width = this.widthOf(block);
      const square = this.square;
      square.clear(width * width);
      for (let r = this.innerStart[block], end = this.innerStart[block + 1]; r < end;) {
        let depth = 0;
        for (; r < end && depth < LAYER; r++) {
          const u = this.inner[r];
          if (this.weigh(w, u, width, this.right.from(depth * width)))
            this.left.from(depth++ * width).copy(this.slopes.from(this.rowAt[u]), width);
        }
        denseProduct(width, width, depth, 1, this.left, 1, width, this.right, width, 1, square, width, true);
      }
      const variable = this.variable.from(this.variableStart[block]);
      for (let j = 0; j < width; j++) {
        for (let i = j, k = start[variable[j]]; i < width; k++)
          if (row[k] == variable[i]) out[k] += square[j * width + i++];
      }
    }
  }
}

/** In a forest of disjoint sets. It halves the path. */
function rootOf(parent: I32s, j: i32): i32 {
  while (parent[j] != j) {
    parent[j] = parent[parent[j]];
    j = parent[j];
  }
  return j;
}

/**
 * Puts variables into one set if a long row has both, or W links their long rows. Each variable gets the one that
 * stands for its set, and so does each inner variable in `setOf`, or else −1.
 */
function findSets(w: Congruence, n: i32, first: I32s, end: I32s, variable: I32s, setOf: I32s): I32s {
  const parent = I32s.make(n);
  for (let j = 0; j < n; j++) parent[j] = j;
  for (let u = 0; u < w.inners; u++) setOf[u] = end[u] - first[u] < SHORTEST_ROW ? -1 : variable[first[u]];
  for (let u = 0; u < w.inners; u++) {
    if (setOf[u] < 0) continue;
    const root = rootOf(parent, setOf[u]);
    for (let k = first[u], last = end[u]; k < last; k++)
      if (parent[variable[k]] != root) parent[rootOf(parent, variable[k])] = root;
    for (let k = w.start[u]; k < w.start[u + 1]; k++)
      if (setOf[w.neighbour[k]] >= 0) parent[rootOf(parent, setOf[w.neighbour[k]])] = root;
  }
  for (let j = 0; j < n; j++) parent[j] = rootOf(parent, j);
  for (let u = 0; u < w.inners; u++) if (setOf[u] >= 0) setOf[u] = parent[setOf[u]];
  return parent;
}

/** Gives each set its number as a block, or −1 if it is better left sparse, and counts the blocks and their work. */
function chooseBlocks(made: DenseBlocks, w: Congruence, n: i32, setOfVariable: I32s, setOf: I32s): I32s {
  const widths = I32s.zeros(n);
  const heights = I32s.zeros(n);
  const sparseWork = F64s.zeros(n);
  for (let j = 0; j < n; j++) widths[setOfVariable[j]] += 1;
  for (let u = 0; u < w.inners; u++) {
    if (setOf[u] < 0) continue;
    heights[setOf[u]] += 1;
    for (let k = w.start[u]; k < w.start[u + 1]; k++) {
      const v = w.neighbour[k];
      if (setOf[v] >= 0) sparseWork[setOf[u]] += <f64>(made.end[u] - made.first[u]) * (made.end[v] - made.first[v]);
    }
  }
  for (let set = 0; set < n; set++) {
    const width = <f64>widths[set];
    const work = width * width * heights[set];
    const dense =
      work >= LEAST_WORK && work <= DENSE_SPEED * sparseWork[set] && width <= MOST_WIDTH * <f64>heights[set];
    widths[set] = dense ? made.count++ : -1;
    if (dense) made.multiplyAdds += 0.5 * work;
  }
  return widths;
}

/** Null if there are none. `w` has W, whose inner variables are the vertices or variables in `slots`. */
export function planDenseBlocks(w: Congruence, n: i32, slots: I32s, planner: GradientPlanner): DenseBlocks | null {
  const made = create<DenseBlocks>();
  made.describe(offsetof<DenseBlocks>("innerStart"), offsetof<DenseBlocks>("slopes"), offsetof<DenseBlocks>("count"));
  const first = (made.first = I32s.zeros(w.inners));
  const end = (made.end = I32s.zeros(w.inners));
  for (let u = 0; u < w.inners; u++) {
    if (slots[u] < n) continue;
    first[u] = planner.first[slots[u]];
    end[u] = planner.end[slots[u]];
  }
  const variable = planner.columns.ints;
  const blockOf = I32s.make(w.inners);
  const blockOfVariable = (made.blockOf = findSets(w, n, first, end, variable, blockOf));
  const blockOfSet = chooseBlocks(made, w, n, blockOfVariable, blockOf);
  if (made.count == 0) return null;
  for (let j = 0; j < n; j++) blockOfVariable[j] = blockOfSet[blockOfVariable[j]];
  for (let u = 0; u < w.inners; u++) if (blockOf[u] >= 0) blockOf[u] = blockOfSet[blockOf[u]];
  made.innerStart = sortByKey(w.inners, blockOf, made.count, (made.inner = I32s.make(w.inners)));
  made.variableStart = sortByKey(n, blockOfVariable, made.count, (made.variable = I32s.make(n)));

  const columnOf = blockOfSet;
  const column = (made.column = I32s.make(planner.columns.length));
  made.rowAt = I32s.filled(w.inners, -1);
  let entries = 0.0;
  let widest = 0;
  for (let block = 0; block < made.count; block++) {
    const width = made.widthOf(block);
    for (let j = 0; j < width; j++) columnOf[made.variable[made.variableStart[block] + j]] = j;
    for (let r = made.innerStart[block]; r < made.innerStart[block + 1]; r++, entries += width) {
      const u = made.inner[r];
      made.rowAt[u] = <i32>entries;
      for (let k = first[u], last = end[u]; k < last; k++) column[k] = columnOf[variable[k]];
    }
    widest = max(widest, width);
  }
  made.slopes = changetype<F64s>(allocateZeroed(8 * (entries + 1)));
  made.entries = <i32>entries;
  made.left = F64s.make(LAYER * widest);
  made.right = F64s.make(LAYER * widest);
  made.square = changetype<F64s>(allocate(8 * <f64>widest * widest));
  return made;
}
