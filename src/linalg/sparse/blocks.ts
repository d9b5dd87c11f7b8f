// Sparse matrices that are put together from others, and their diagonals.
import { kernels } from "../../wasm/kernels.js";
import { Vector } from "../vectors/vector.js";
import { Csc, SymmetricCsc } from "./csc.js";
import { Pattern, type PatternBlock } from "./pattern.js";

export function diagonalMatrix(values: Vector): SymmetricCsc {
  return new SymmetricCsc(Pattern.diagonal(values.length), values);
}

/** a·I */
export function identityMatrix(n: number, a = 1): SymmetricCsc {
  return diagonalMatrix(new Vector(n).fill(a));
}

/** Both triangles. */
export function wholeMatrix(P: Csc | SymmetricCsc): Csc {
  if (P instanceof Csc) return P;
  const { pattern, slots } = Pattern.assemble(P.rows, P.rows, [
    { pattern: P.pattern, transposed: true },
    { pattern: P.pattern },
  ]);
  return new Csc(pattern, new Vector(pattern.entries).scatter(slots[0], P.values).scatter(slots[1], P.values));
}

/** `diagonal` must hold zeros. */
export function diagonalOf(matrix: Csc | SymmetricCsc, diagonal = new Vector(matrix.columns)): Vector {
  const {
    pattern: { columns, start, row },
    values,
  } = matrix;
  kernels.sparseDiagonal(columns, start.pointer, row.pointer, values.pointer, diagonal.pointer);
  return diagonal;
}

export function isDiagonal({ pattern: { start, row }, values }: Csc | SymmetricCsc): boolean {
  const [first, rows] = [start.data, row.data];
  return values.data.every((value, k) => value === 0 || (first[rows[k]] <= k && k < first[rows[k] + 1]));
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
  const placed = blocks.map(({ matrix: { pattern }, down, right, transposed }) => ({
    pattern,
    down,
    right,
    transposed,
  }));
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

/** P + a·I, with a place for every diagonal entry. */
export function shifted(P: SymmetricCsc, a: number): SymmetricCsc {
  return symmetricSum(P.rows, [{ matrix: identityMatrix(P.rows, a) }, { matrix: P }]);
}
