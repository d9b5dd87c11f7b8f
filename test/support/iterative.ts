// Dense systems for the iterative solvers, and checks on their answers in plain JavaScript.
import type { LinearFunction } from "../../src/linalg/index.js";
import { readMatrix } from "../../src/linalg/sparse/matrix-input.js";
import { apply, randomEntries, rowsOf, tabulate, transposed, type Rows } from "./plain-matrix.js";
import { dot, norm, ones, plus, scaled, type Numbers } from "./plain-vector.js";
import { seededRandom } from "./random.js";

export const diagonalRows = (d: number[]): Rows => tabulate(d.length, d.length, (i, j) => (i === j ? d[i] : 0));

export const residualOf = (A: Rows, b: Numbers, x: Numbers): number => norm(plus(b, -1, apply(A, x))) / norm(b);

/** The product with Q·diag(eigenvalues)·Qᵀ, for a seeded reflection Q. */
export function reflected(eigenvalues: number[], seed = 1): (x: Numbers) => number[] {
  const v = randomEntries(seededRandom(seed), eigenvalues.length);
  const reflect = (x: Numbers) => plus(x, (-2 * dot(v, x)) / dot(v, v), v);
  return (x) => reflect(reflect(x).map((entry, i) => entry * eigenvalues[i]));
}

/** The matrix of a linear map with n inputs. */
export const matrixOf = (n: number, map: (x: number[]) => Numbers): Rows =>
  transposed(diagonalRows(ones(n)).map((unit) => Array.from(map(unit))));

export const withSpectrum = (eigenvalues: number[], seed = 1): Rows =>
  matrixOf(eigenvalues.length, reflected(eigenvalues, seed));

/** Gaussian elimination with partial pivoting. */
export function solveDense(A: Rows, b: Numbers): number[] {
  const rows = A.map((row, i) => [...row, b[i]]);
  rows.forEach((_, k) => {
    const best = rows.reduce((best, row, i) => (i > k && Math.abs(row[k]) > Math.abs(rows[best][k]) ? i : best), k);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    rows.forEach((row, i) => i !== k && (rows[i] = plus(row, -row[k] / rows[k][k], rows[k])));
  });
  return rows.map((row, i) => row[A.length] / row[i]);
}

/** A product that keeps a copy of each vector that it is given. */
export function recording(map: (x: Numbers) => Numbers): { multiply: LinearFunction; inputs: number[][] } {
  const inputs: number[][] = [];
  return { inputs, multiply: (x) => (inputs.push(Array.from(x)), map(x)) };
}

/** An orthonormal basis of the first k Krylov vectors. */
export function krylovBasis(map: (x: Numbers) => Numbers, b: Numbers, k: number): Rows {
  const basis: Rows = [];
  for (let v = Array.from(b); basis.length < k; v = Array.from(map(basis[basis.length - 1]))) {
    for (const u of [...basis, ...basis]) v = plus(v, -dot(u, v), u);
    basis.push(scaled(1 / norm(v), v));
  }
  return basis;
}

export const denseRows = (matrix: unknown): Rows => rowsOf(readMatrix("matrix", matrix));
