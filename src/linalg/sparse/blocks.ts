// Sparse matrices that are put together from others, and their diagonals.
import { Csc, SymmetricCsc } from "./csc.js";
import { Pattern, type PatternBlock } from "./pattern.js";
import { Vector } from "../vectors/vector.js";

export function diagonalMatrix(values: Vector): SymmetricCsc {
  return new SymmetricCsc(Pattern.diagonal(values.length), values);
}

export function identityMatrix(n: number): SymmetricCsc {
  return diagonalMatrix(new Vector(n).fill(1));
}

/** Both triangles. */
export function wholeMatrix(P: SymmetricCsc): Csc {
  const { pattern, slots } = Pattern.assemble(P.rows, P.rows, [
    { pattern: P.pattern },
    { pattern: P.pattern, transposed: true },
  ]);
  return new Csc(pattern, new Vector(pattern.entries).scatter(slots[0], P.values).scatter(slots[1], P.values));
}

export function diagonalOf(A: Csc | SymmetricCsc): Vector {
  const diagonal = new Vector(A.columns);
  const [start, row, values, out] = [A.pattern.start.data, A.pattern.row.data, A.values.data, diagonal.data];
  for (let j = 0; j < out.length; j++) {
    for (let k = start[j]; k < start[j + 1] && row[k] <= j; k++) if (row[k] === j) out[j] = values[k];
  }
  return diagonal;
}

export interface Block extends Omit<PatternBlock, "pattern"> {
  matrix: { pattern: Pattern; values: Vector };
  factor?: number;
}

export function diagonalBlock(values: Vector, down: number, right = down): Block {
  return { matrix: diagonalMatrix(values), down, right };
}

/** The sum of blocks, each placed in a matrix of the given size. */
export function sumOfBlocks(rows: number, columns: number, blocks: Block[]): Csc {
  const placed = blocks.map((block) => ({ ...block, pattern: block.matrix.pattern }));
  const { pattern, slots } = Pattern.assemble(rows, columns, placed);
  const sum = new Csc(pattern);
  blocks.forEach(({ matrix, factor = 1 }, b) => sum.values.scatterAdd(slots[b], factor, matrix.values));
  return sum;
}

/** The symmetric matrix of order n whose lower triangle is the sum of blocks. */
export function symmetricSum(n: number, blocks: Block[]): SymmetricCsc {
  const { pattern, values } = sumOfBlocks(n, n, blocks);
  return new SymmetricCsc(pattern, values);
}
