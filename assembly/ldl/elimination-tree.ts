// The elimination tree of an order and the column counts of its factor, in time nearly linear in the matrix's entries.
// Liu, SIAM J. Matrix Anal. Appl. 11 (1990); Gilbert, Ng and Peyton, SIAM J. Matrix Anal. Appl. 15 (1994).
import { I32s } from "../arrays";
import { allocateZeroed, release } from "../memory";
import { Graph } from "./graph";

/** Columns are numbered in postorder. Column k is row order[k] of the matrix. */
@unmanaged
export class EliminationTree {
  /** Multiplications and additions of a factorization without delays. */
  work: f64;
  entries: f64;
  order: I32s;
  /** −1 at a root. */
  parent: I32s;
  /** Entries below the diagonal. */
  below: I32s;

  @inline free(): void {
    release(changetype<usize>(this));
  }
}

function findParents(graph: Graph, order: I32s, place: I32s, parent: I32s, ancestor: I32s): void {
  const adjacent = graph.adjacent;
  for (let k = 0; k < graph.n; k++) {
    parent[k] = ancestor[k] = -1;
    for (let t = graph.start[order[k]], end = graph.start[order[k] + 1]; t < end; t++) {
      for (let j = place[adjacent[t]]; j < k;) {
        const above = ancestor[j];
        ancestor[j] = k;
        if (above < 0) {
          parent[j] = k;
          break;
        }
        j = above;
      }
    }
  }
}

/** Numbers a forest, whose parents follow their children, in postorder. Siblings keep their order. */
function postorder(n: i32, parent: I32s, number: I32s, size: I32s): void {
  size.fill(1, n);
  for (let k = 0; k < n; k++) if (parent[k] >= 0) size[parent[k]] += size[k];
  // From here on size[k] is the highest number still free in the subtree of k.
  for (let k = n - 1, freeForRoots = n - 1; k >= 0; k--) {
    const above = parent[k];
    const own = above < 0 ? freeForRoots : size[above];
    if (above < 0) freeForRoots -= size[k];
    else size[above] = own - size[k];
    number[k] = own;
    size[k] = own - 1;
  }
}

/**
 * Row i of the factor is a subtree. Each of its entries in the matrix adds 1 at its column and takes 1 off where its
 * path meets that of the entry before, so that sums over subtrees count the rows through each column.
 */
function countColumns(graph: Graph, tree: EliminationTree, place: I32s, lastColumn: I32s, ancestor: I32s): void {
  const n = graph.n;
  const adjacent = graph.adjacent;
  const below = tree.below;
  for (let k = 0; k < n; k++) {
    ancestor[k] = k;
    lastColumn[k] = -1;
  }
  for (let k = 0; k < n; k++) {
    let count = below[k] - <i32>(lastColumn[k] >= 0);
    for (let t = graph.start[tree.order[k]], end = graph.start[tree.order[k] + 1]; t < end; t++) {
      const i = place[adjacent[t]];
      if (i < k) continue;
      let meeting = lastColumn[i];
      lastColumn[i] = k;
      count++;
      if (meeting < 0) continue;
      while (ancestor[meeting] != meeting) {
        const above = ancestor[ancestor[meeting]];
        ancestor[meeting] = above;
        meeting = above;
      }
      if (meeting == k) count--;
      else below[meeting] -= 1;
    }
    below[k] = count;
    tree.entries += count + 1;
    tree.work += <f64>count * (count + 2);
    const parent = tree.parent[k];
    if (parent < 0) continue;
    ancestor[k] = parent;
    below[parent] += count;
  }
}

export function eliminationTree(graph: Graph, order: I32s): EliminationTree {
  const n = graph.n;
  const tree = changetype<EliminationTree>(allocateZeroed(offsetof<EliminationTree>() + 12 * <f64>n));
  tree.order = changetype<I32s>(changetype<usize>(tree) + offsetof<EliminationTree>());
  tree.parent = tree.order.from(n);
  tree.below = tree.order.from(2 * n);
  const place = I32s.make(4 * n);
  const parent = place.from(n);
  const number = place.from(2 * n);
  const spare = place.from(3 * n);
  for (let k = 0; k < n; k++) place[order[k]] = k;
  findParents(graph, order, place, parent, spare);
  postorder(n, parent, number, spare);
  for (let k = 0; k < n; k++) {
    tree.order[number[k]] = order[k];
    tree.parent[number[k]] = parent[k] < 0 ? -1 : number[parent[k]];
    place[order[k]] = number[k];
  }
  countColumns(graph, tree, place, number, spare);
  place.free();
  return tree;
}
