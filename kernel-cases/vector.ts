import { Vector } from "../src/linalg/vectors/vector.js";
import { sampleEntries, type KernelCase } from "./support/kernel-case.js";

const sizes = [100, 10_000, 1_000_000];

function axpy(a: number, x: Float64Array, y: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) y[i] += a * x[i];
  return y;
}

function dot(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

function normInf(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

function project(x: Float64Array, lower: Float64Array, upper: Float64Array, out: Float64Array): Float64Array {
  for (let i = 0; i < x.length; i++) out[i] = Math.min(Math.max(x[i], lower[i]), upper[i]);
  return out;
}

function sumOfLogs(s: Float64Array): number {
  let total = 0;
  for (let i = 0; i < s.length; i++) total += Math.log(s[i]);
  return total;
}

function stepToBoundary(s: Float64Array, ds: Float64Array, tau: number): number {
  let steepest = 0;
  for (let i = 0; i < s.length; i++) steepest = Math.min(steepest, ds[i] / s[i]);
  return steepest >= -tau ? 1 : -tau / steepest;
}

/** The same entries as an array and as a vector. */
function twins(...recipe: Parameters<typeof sampleEntries>): [Float64Array, Vector] {
  const entries = sampleEntries(...recipe);
  return [entries, Vector.from(entries)];
}

export default [
  {
    name: "y += a·x",
    unit: "GB/s",
    sizes,
    prepare(n) {
      const [[x, vx], [y, vy]] = [twins(n, 1), twins(n, 2)];
      return { work: 24 * n, simd: () => vy.axpy(0.5, vx), plain: () => axpy(0.5, x, y) };
    },
  },
  {
    name: "dot product",
    unit: "GB/s",
    sizes,
    prepare(n) {
      const [[x, vx], [y, vy]] = [twins(n, 1), twins(n, 2)];
      return { work: 16 * n, simd: () => vx.dot(vy), plain: () => dot(x, y) };
    },
  },
  {
    name: "largest magnitude",
    unit: "GB/s",
    sizes,
    prepare(n) {
      const [x, vx] = twins(n);
      return { work: 8 * n, simd: () => vx.normInf(), plain: () => normInf(x) };
    },
  },
  {
    name: "projection on a box",
    unit: "GB/s",
    sizes,
    prepare(n) {
      const [[x, vx], [out, vOut]] = [twins(n, 1), twins(n, 2)];
      const [[lower, vLower], [upper, vUpper]] = [twins(n, 3, -1, 0), twins(n, 4, 0, 1)];
      return { work: 32 * n, simd: () => vOut.project(vx, vLower, vUpper), plain: () => project(x, lower, upper, out) };
    },
  },
  {
    name: "barrier, Σ log sᵢ",
    unit: "GB/s",
    sizes,
    target: { size: 10_000, speedup: 4 },
    prepare(n) {
      const [s, vs] = twins(n, 1, 1e-8, 100);
      return { work: 8 * n, simd: () => vs.sumOfLogs(), plain: () => sumOfLogs(s) };
    },
  },
  {
    name: "step to the boundary",
    unit: "GB/s",
    sizes,
    prepare(n) {
      const [[s, vs], [ds, vds]] = [twins(n, 1, 1e-3, 1), twins(n, 2)];
      return { work: 16 * n, simd: () => vs.stepToBoundary(vds, 0.99), plain: () => stepToBoundary(s, ds, 0.99) };
    },
  },
] satisfies KernelCase[];
