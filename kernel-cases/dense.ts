import { Cholesky } from "../src/linalg/dense/cholesky.js";
import { DenseMatrix } from "../src/linalg/dense/matrix.js";
import { Vector } from "../src/linalg/vectors/vector.js";
import { sampleEntries, type KernelCase } from "./support/kernel-case.js";

const sizes = [16, 128, 512];

/** C += A·B, in the order that runs down columns. */
function addProduct(n: number, A: Float64Array, B: Float64Array, C: Float64Array): Float64Array {
  for (let j = 0; j < n; j++) {
    for (let k = 0; k < n; k++) {
      const weight = B[k + j * n];
      for (let i = 0; i < n; i++) C[i + j * n] += A[i + k * n] * weight;
    }
  }
  return C;
}

function multiplyAdd(n: number, A: Float64Array, x: Float64Array, y: Float64Array): Float64Array {
  for (let j = 0; j < n; j++) {
    const weight = x[j];
    for (let i = 0; i < n; i++) y[i] += A[i + j * n] * weight;
  }
  return y;
}

function factor(n: number, A: Float64Array, L: Float64Array): Float64Array {
  for (let j = 0; j < n; j++) {
    for (let i = j; i < n; i++) L[i + j * n] = A[i + j * n];
    for (let k = 0; k < j; k++) {
      const weight = L[j + k * n];
      for (let i = j; i < n; i++) L[i + j * n] -= L[i + k * n] * weight;
    }
    const root = Math.sqrt(L[j + j * n]);
    for (let i = j; i < n; i++) L[i + j * n] /= root;
  }
  return L;
}

/** x = L⁻ᵀL⁻¹b */
function solve(n: number, L: Float64Array, b: Float64Array, x: Float64Array): Float64Array {
  x.set(b);
  for (let j = 0; j < n; j++) {
    const weight = (x[j] /= L[j + j * n]);
    for (let i = j + 1; i < n; i++) x[i] -= L[i + j * n] * weight;
  }
  for (let j = n - 1; j >= 0; j--) {
    let rest = x[j];
    for (let i = j + 1; i < n; i++) rest -= L[i + j * n] * x[i];
    x[j] = rest / L[j + j * n];
  }
  return x;
}

/** The same matrix, with a dominant diagonal, as an array and in WebAssembly memory. */
function twins(n: number, seed: number): [Float64Array, DenseMatrix] {
  const matrix = new DenseMatrix(n, n, Vector.from(sampleEntries(n * n, seed))).addDiagonal(n);
  return [matrix.values.toArray(), matrix];
}

export default [
  {
    name: "dense A·x",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const [A, matrix] = twins(n, 1);
      const [x, y] = [sampleEntries(n), new Float64Array(n)];
      const [vx, vy] = [Vector.from(x), new Vector(n)];
      return { work: 2 * n * n, simd: () => matrix.multiplyAdd(1, vx, vy), plain: () => multiplyAdd(n, A, x, y) };
    },
  },
  {
    name: "dense A·B",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const [[A, left], [B, right], [C, sum]] = [twins(n, 1), twins(n, 2), twins(n, 3)];
      return {
        work: 2 * n ** 3,
        simd: () => sum.addProduct(1, left, right).values,
        plain: () => addProduct(n, A, B, C),
      };
    },
  },
  {
    name: "dense Cholesky",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const [A, matrix] = twins(n, 1);
      const [L, cholesky] = [new Float64Array(n * n), new Cholesky(n)];
      const simd = () => (cholesky.factor(matrix) ? cholesky.lower.values : NaN);
      return { work: n ** 3 / 3, simd, plain: () => factor(n, A, L) };
    },
  },
  {
    name: "dense triangular solves",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const cholesky = new Cholesky(n);
      cholesky.factor(twins(n, 1)[1]);
      const [L, b, x] = [cholesky.lower.values.toArray(), sampleEntries(n), new Float64Array(n)];
      const [vb, vx] = [Vector.from(b), new Vector(n)];
      return { work: 2 * n * n, simd: () => cholesky.solve(vb, vx), plain: () => solve(n, L, b, x) };
    },
  },
] satisfies KernelCase[];
