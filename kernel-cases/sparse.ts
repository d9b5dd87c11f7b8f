import { dropUpper } from "../src/linalg/sparse/csc-data.js";
import { Csc, SymmetricCsc, type CscData } from "../src/linalg/sparse/csc.js";
import { Vector } from "../src/linalg/vectors/vector.js";
import { meshMatrix } from "./support/meshes.js";
import { sampleEntries, type KernelCase } from "./support/kernel-case.js";

/** Orders of five-point mesh matrices. */
const sizes = [400, 10_000, 250_000];

function multiplyAdd({ columns, columnStarts, rowIndices, values }: CscData, x: Float64Array, y: Float64Array) {
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) y[rowIndices[k]] += values[k] * x[j];
  }
  return y;
}

function transposeMultiplyAdd(
  { columns, columnStarts, rowIndices, values }: CscData,
  x: Float64Array,
  y: Float64Array,
) {
  for (let j = 0; j < columns; j++) {
    let total = 0;
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) total += values[k] * x[rowIndices[k]];
    y[j] += total;
  }
  return y;
}

function symmetricMultiplyAdd(
  { columns, columnStarts, rowIndices, values }: CscData,
  x: Float64Array,
  y: Float64Array,
) {
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      const i = rowIndices[k];
      y[i] += values[k] * x[j];
      if (i !== j) y[j] += values[k] * x[i];
    }
  }
  return y;
}

function operands(n: number, wind: number) {
  const data = meshMatrix(Math.sqrt(n), wind);
  const x = sampleEntries(n);
  return { data, work: 2 * data.values.length, x, y: new Float64Array(n), vx: Vector.from(x), vy: new Vector(n) };
}

export default [
  {
    name: "sparse A·x",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const { data, work, x, y, vx, vy } = operands(n, 0.5);
      const A = Csc.from(data);
      return { work, simd: () => A.multiplyAdd(1, vx, vy), plain: () => multiplyAdd(data, x, y) };
    },
  },
  {
    name: "sparse Aᵀ·x",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const { data, work, x, y, vx, vy } = operands(n, 0.5);
      const A = Csc.from(data);
      return { work, simd: () => A.transposeMultiplyAdd(1, vx, vy), plain: () => transposeMultiplyAdd(data, x, y) };
    },
  },
  {
    name: "sparse symmetric A·x",
    unit: "GFLOP/s",
    sizes,
    prepare(n) {
      const { data, work, x, y, vx, vy } = operands(n, 0);
      const lower = dropUpper(data);
      const A = SymmetricCsc.from(lower);
      return { work, simd: () => A.multiplyAdd(1, vx, vy), plain: () => symmetricMultiplyAdd(lower, x, y) };
    },
  },
] satisfies KernelCase[];
