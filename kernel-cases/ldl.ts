import { dropUpper } from "../src/linalg/sparse/csc-data.js";
import { SymmetricCsc, type CscData } from "../src/linalg/sparse/csc.js";
import { Ldl } from "../src/linalg/factor/ldl.js";
import { Vector } from "../src/linalg/vectors/vector.js";
import { kernels } from "../src/wasm/kernels.js";
import { meshMatrix } from "./support/meshes.js";
import { sampleEntries, type KernelCase } from "./support/kernel-case.js";

/** The rank of the update, which is the factorization's block size. */
const DEPTH = 48;

/** C −= A·Bᵀ on a packed lower triangle, for A and B stored by columns. */
function plainUpdate(n: number, a: Float64Array, b: Float64Array, c: Float64Array): Float64Array {
  for (let j = 0, at = 0; j < n; j++) {
    for (let i = j; i < n; i++, at++) {
      let total = 0;
      for (let p = 0; p < DEPTH; p++) total += a[i + p * n] * b[j + p * n];
      c[at] -= total;
    }
  }
  return c;
}

/** A = L·D·Lᵀ by columns, for a positive definite A in the given order. Each column starts with its entry of D. */
function plainFactor({ columns: n, columnStarts, rowIndices, values }: CscData, order: Int32Array) {
  const place = new Int32Array(n);
  order.forEach((row, k) => (place[row] = k));
  const columns = Array.from({ length: n }, (_, k) => new Map([[k, 0]]));
  const add = (i: number, j: number, value: number) => {
    const [column, row] = [columns[Math.min(i, j)], Math.max(i, j)];
    column.set(row, (column.get(row) ?? 0) + value);
  };
  for (let j = 0; j < n; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) add(place[rowIndices[k]], place[j], values[k]);
  }
  const [start, rows, entries]: number[][] = [[0], [], []];
  for (const column of columns) {
    const [[k, d], ...below] = [...column].sort(([i], [j]) => i - j);
    rows.push(order[k], ...below.map(([i]) => order[i]));
    entries.push(d, ...below.map(([, entry]) => entry / d));
    start.push(rows.length);
    below.forEach(([j, w], t) => below.slice(t).forEach(([i, v]) => add(i, j, (-v * w) / d)));
  }
  return { start: Int32Array.from(start), row: Int32Array.from(rows), value: Float64Array.from(entries) };
}

function plainSolve({ start, row, value }: ReturnType<typeof plainFactor>, b: Float64Array, x: Float64Array) {
  x.set(b);
  for (let j = 0; j < x.length; j++) {
    const known = x[row[start[j]]];
    for (let k = start[j] + 1; k < start[j + 1]; k++) x[row[k]] -= value[k] * known;
  }
  for (let j = x.length - 1; j >= 0; j--) {
    let total = x[row[start[j]]] / value[start[j]];
    for (let k = start[j] + 1; k < start[j + 1]; k++) total -= value[k] * x[row[k]];
    x[row[start[j]]] = total;
  }
  return x;
}

export default [
  {
    name: "dense update of a front",
    unit: "GFLOP/s",
    sizes: [32, 128, 512],
    target: { size: 512, speedup: 15 },
    prepare(n) {
      const [a, b] = [sampleEntries(n * DEPTH, 1), sampleEntries(n * DEPTH, 2)];
      const c = new Float64Array((n * (n + 1)) / 2);
      const [va, vb, vc, work] = [Vector.from(a), Vector.from(b), Vector.from(c), new Vector(2 * (n + 3) * DEPTH)];
      return {
        work: 2 * c.length * DEPTH,
        simd() {
          kernels.updateTriangle(n, n, DEPTH, va.pointer, n, 0, vb.pointer, n, vc.pointer, work.pointer);
          return vc;
        },
        plain: () => plainUpdate(n, a, b, c),
      };
    },
  },
  {
    name: "sparse triangular solves",
    unit: "GFLOP/s",
    /** Orders of five-point mesh matrices. */
    sizes: [100, 1600, 10_000],
    prepare(n) {
      const lower = dropUpper(meshMatrix(Math.sqrt(n)));
      const A = SymmetricCsc.from(lower);
      const ldl = new Ldl(A.pattern);
      ldl.factor(A);
      const factor = plainFactor(lower, ldl.ordering()!);
      const [b, x] = [sampleEntries(n), new Float64Array(n)];
      const [vb, vx] = [Vector.from(b), new Vector(n)];
      return {
        work: 4 * factor.value.length,
        simd() {
          ldl.solve(vb, vx);
          return vx;
        },
        plain: () => plainSolve(factor, b, x),
      };
    },
  },
] satisfies KernelCase[];
