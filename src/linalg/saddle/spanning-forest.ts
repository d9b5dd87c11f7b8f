import { transposeData } from "../sparse/csc-data.js";
import type { Csc } from "../sparse/csc.js";

/**
 * If B is the incidence matrix of a graph, the columns of a spanning forest: a basis that takes no arithmetic to find
 * (Pestana and Rees, section 4.4). Rows are nodes. A column has two entries that sum to zero, or one, which joins its
 * node to the ground. The search is breadth-first, which keeps the cycles in the null-space basis short.
 */
export function spanningForest(B: Csc): number[] | undefined {
  const [start, row, value] = [B.pattern.start.data, B.pattern.row.data, B.values.data];
  let [least, most] = [Infinity, 0];
  for (let j = 0; j < B.columns; j++) {
    const count = start[j + 1] - start[j];
    if (count > 2 || (count === 2 && value[start[j]] + value[start[j] + 1] !== 0)) return undefined;
    if (count === 0) continue;
    least = Math.min(least, Math.abs(value[start[j]]));
    most = Math.max(most, Math.abs(value[start[j]]));
  }
  // The search ignores the weights of edges, so where they differ much, pivoting chooses better.
  if (!(most <= 10 * least)) return undefined;

  const edges = transposeData(B.toData());
  const reached = new Uint8Array(B.rows);
  const queue: number[] = [];
  const forest: number[] = [];
  const reach = (node: number, edge?: number) => {
    if (reached[node]) return;
    reached[node] = 1;
    queue.push(node);
    if (edge !== undefined) forest.push(edge);
  };
  for (let j = 0; j < B.columns; j++) if (start[j + 1] - start[j] === 1) reach(row[start[j]], j);
  for (let next = 0, root = 0; next < B.rows; next++) {
    while (next === queue.length) reach(root++);
    for (let k = edges.columnStarts[queue[next]]; k < edges.columnStarts[queue[next] + 1]; k++) {
      const edge = edges.rowIndices[k];
      for (let end = start[edge]; end < start[edge + 1]; end++) reach(row[end], edge);
    }
  }
  return forest;
}
