// Saddle-point test systems, and the methods that the papers compare theirs with.
import { sparseOf } from "../../kernel-cases/support/meshes.js";
import { dropUpper, findAsymmetry } from "../../src/linalg/sparse/csc-data.js";
import { Csc, SymmetricCsc, type CscData } from "../../src/linalg/sparse/csc.js";
import type { SaddlePointSystem } from "../../src/linalg/index.js";
import { iterate, type IterationOptions, type IterationResult } from "../../src/linalg/krylov/iterate.js";
import { StoredMap } from "../../src/linalg/krylov/map.js";
import { bicgstab, gmres } from "../../src/linalg/krylov/recurrences.js";
import { Lu } from "../../src/linalg/factor/lu.js";
import { readMatrix } from "../../src/linalg/sparse/matrix-input.js";
import { identityMatrix } from "../../src/linalg/sparse/blocks.js";
import { generalSaddle, halves, invert, saddleOperator } from "../../src/linalg/saddle/system.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { scoped } from "../../src/wasm/arena.js";
import { seededRandom } from "./random.js";

export { sparseOf };

export const scaledIdentity = (n: number, value = 1): CscData =>
  sparseOf(n, n, (add) => {
    for (let i = 0; i < n; i++) add(i, i, value);
  });

/** out += A·x or Aᵀ·x */
function addProduct(matrix: unknown, x: ArrayLike<number>, out: number[], transpose = false): number[] {
  const { columns, columnStarts, rowIndices, values } = readMatrix("matrix", matrix);
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      if (transpose) out[j] += values[k] * x[rowIndices[k]];
      else out[rowIndices[k]] += values[k] * x[j];
    }
  }
  return out;
}

export const sparseProduct = (matrix: unknown, x: ArrayLike<number>, size: number, transpose = false): number[] =>
  addProduct(matrix, x, Array(size).fill(0), transpose);

/** The relative residual of a saddle-point system with a stored A. */
export function saddleResidual(
  { A, B, f, g, C }: SaddlePointSystem,
  { x, y }: { x: ArrayLike<number>; y: ArrayLike<number> },
): number {
  const squares = (v: ArrayLike<number>) => Array.from(v).reduce((sum, entry) => sum + entry * entry, 0);
  const top = addProduct(
    B,
    y,
    addProduct(
      A,
      x,
      Array.from(f, (entry) => -entry),
    ),
    true,
  );
  const bottom = addProduct(
    B,
    x,
    Array.from(y, (entry, i) => -(g?.[i] ?? 0) - (C?.[i] ?? 0) * entry),
  );
  return Math.sqrt((squares(top) + squares(bottom)) / (squares(f) + squares(g ?? [])));
}

function load({ A: leading, B, f, g = [] }: SaddlePointSystem) {
  const data = readMatrix("A", leading);
  const symmetric = !findAsymmetry(data);
  const A = symmetric ? SymmetricCsc.from(dropUpper(data)) : Csc.from(data);
  const system = { A, symmetric, B: Csc.from(readMatrix("B", B)) };
  const side = new Vector(f.length + system.B.rows).load(f);
  side.slice(f.length).load(g);
  return { ...system, n: f.length, side, K: saddleOperator(system) };
}

/** The system whose solution has seeded entries in [0, 1). */
export function planted(A: SaddlePointSystem["A"], B: SaddlePointSystem["B"], seed = 1): SaddlePointSystem {
  return scoped(() => {
    const { K, side, n } = load({ A, B, f: new Float64Array(readMatrix("B", B).columns) });
    const solution = Vector.from(Array.from({ length: side.length }, seededRandom(seed)));
    const [f, g] = halves(K.multiply(solution, side), n).map((half) => half.toArray());
    return { A, B, f, g };
  });
}

/** A = P + I and the rows of a QP as equalities, as in section 4.2 of Pestana and Rees. */
export function systemOfQp({ P, A }: QuadraticProblem): SaddlePointSystem {
  const leading = sparseOf(P.rows, P.rows, (add) => {
    for (let j = 0; j < P.columns; j++) {
      add(j, j, 1);
      for (let k = P.columnStarts[j]; k < P.columnStarts[j + 1]; k++) {
        add(P.rowIndices[k], j, P.values[k]);
        if (P.rowIndices[k] !== j) add(j, P.rowIndices[k], P.values[k]);
      }
    }
  });
  return planted(leading, A);
}

/**
 * Boundary control of Laplace's equation: a row for each of side² inner nodes, whose columns come before the edge's.
 */
export function boundaryControl(side: number): SaddlePointSystem {
  const m = side * side;
  const column = (i: number, j: number) => {
    if (i < 0 || i === side) return m + (i < 0 ? 0 : side) + j;
    return j < 0 || j === side ? m + (j < 0 ? 2 : 3) * side + i : i + side * j;
  };
  const B = sparseOf(m, m + 4 * side, (add) => {
    for (let row = 0; row < m; row++) {
      const [i, j] = [row % side, Math.floor(row / side)];
      add(row, row, 4);
      for (const other of [column(i - 1, j), column(i + 1, j), column(i, j - 1), column(i, j + 1)]) add(row, other, -1);
    }
  });
  return planted(scaledIdentity(B.columns), B);
}

/** The system with f = 0 that has the same y. */
export function reduced(system: SaddlePointSystem): SaddlePointSystem {
  return scoped(() => {
    const { A, B, side, n } = load(system);
    const [f, g] = halves(side, n);
    return {
      ...system,
      f: new Float64Array(n),
      g: B.multiplyAdd(-1, invert(A).multiply(f, new Vector(n)), g).toArray(),
    };
  });
}

/** Unpreconditioned GMRES(restart), or BiCGSTAB, on [A Bᵀ; −B 0]. */
export function plainBaseline(
  system: SaddlePointSystem,
  restart: number | "bicgstab",
  limits: IterationOptions,
): IterationResult {
  return scoped(() => {
    const { A, B, side, n } = load(system);
    const K = StoredMap.byRows(generalSaddle(A, B, identityMatrix(B.rows, 0), -1));
    side.slice(n).scale(-1);
    const recurrence = restart === "bicgstab" ? bicgstab(K) : gmres(K, undefined, restart);
    return iterate(K, side, new Vector(side.length), recurrence, limits);
  });
}

/** The iterates y₁, y₂, … of the full orthogonalization method on B·A⁻¹·Bᵀ·y = −g, for f = 0. */
export function fomIterates(system: SaddlePointSystem, counts: number[]): Float64Array[] {
  return scoped(() => {
    const { A, B, side, n } = load(system);
    const inverse = invert(A);
    const [t, u] = [new Vector(n), new Vector(n)];
    const b = side.slice(n);
    const basis = [b.clone().scale(-1 / b.norm2())];
    const entries: [number, number, number][] = [];
    for (let j = 0; j < Math.max(...counts); j++) {
      const w = B.multiply(inverse.multiply(B.transposeMultiply(basis[j], t), u), new Vector(B.rows));
      for (let pass = 0; pass < 2; pass++) {
        basis.forEach((q, i) => {
          entries.push([i, j, q.dot(w)]);
          w.axpy(-entries[entries.length - 1][2], q);
        });
      }
      entries.push([j + 1, j, w.norm2()]);
      basis.push(w.scale(1 / w.norm2()));
    }
    return counts.map((k) => {
      const H = sparseOf(k, k, (add) => entries.forEach(([i, j, value]) => i < k && j < k && add(i, j, value)));
      const weights = new Lu(Csc.from(H), { pivotThreshold: 1 }).solve(new Vector(k).load([b.norm2()]), new Vector(k));
      return weights
        .toArray()
        .reduce((y, weight, j) => y.axpy(weight, basis[j]), new Vector(B.rows))
        .toArray();
    });
  });
}

/** CUTE's CVXQP3 without its bounds: the example of Gould, Hribar and Nocedal. */
export function cvxeqp3(n: number): { P: CscData; q: Float64Array; A: CscData; b: Float64Array } {
  const m = (3 * n) / 4;
  const wrap = (factor: number, i: number) => (factor * i - 1) % n;
  const P = sparseOf(n, n, (add) => {
    for (let i = 1; i <= n; i++) for (const a of [1, 2, 3]) for (const b of [1, 2, 3]) add(wrap(a, i), wrap(b, i), i);
  });
  const A = sparseOf(m, n, (add) => {
    for (let i = 1; i <= m; i++) [1, 4, 5].forEach((factor, k) => add(i - 1, wrap(factor, i), k + 1));
  });
  return { P, q: new Float64Array(n), A, b: new Float64Array(m).fill(6) };
}
