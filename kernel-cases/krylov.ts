import { dropUpper } from "../src/linalg/sparse/csc-data.js";
import { SymmetricCsc, type CscData } from "../src/linalg/sparse/csc.js";
import { iterate } from "../src/linalg/krylov/iterate.js";
import { cg } from "../src/linalg/krylov/recurrences.js";
import { Vector } from "../src/linalg/vectors/vector.js";
import type { KernelCase } from "./support/kernel-case.js";
import { laplacian3d } from "./support/meshes.js";

/** The sides of the box for each number of unknowns. */
const BOXES: Record<number, [number, number, number]> = { 8000: [20, 20, 20], 100_000: [50, 50, 40] };
const STEPS = 40;

/** q = A·p for a symmetric A, returning pᵀq. */
function product({ columnStarts, rowIndices, values }: CscData, p: Float64Array, q: Float64Array): number {
  let form = 0;
  for (let i = 0; i < q.length; i++) {
    let total = 0;
    for (let k = columnStarts[i], end = columnStarts[i + 1]; k < end; k++) total += values[k] * p[rowIndices[k]];
    q[i] = total;
    form += total * p[i];
  }
  return form;
}

/** r −= α·q, returning rᵀr. */
function lower(alpha: number, q: Float64Array, r: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < r.length; i++) {
    const entry = (r[i] -= alpha * q[i]);
    squares += entry * entry;
  }
  return squares;
}

function stepAndTurn(alpha: number, beta: number, r: Float64Array, p: Float64Array, x: Float64Array): void {
  for (let i = 0; i < x.length; i++) {
    x[i] += alpha * p[i];
    p[i] = r[i] + beta * p[i];
  }
}

/** The same loop in JavaScript, with the same fused updates. */
function plainCg(A: CscData, b: Float64Array): Float64Array {
  const [x, r, p, q] = [new Float64Array(b.length), b.slice(), b.slice(), new Float64Array(b.length)];
  for (let step = 0, rho = lower(0, q, r); step < STEPS; step++) {
    const alpha = rho / product(A, p, q);
    const next = lower(alpha, q, r);
    stepAndTurn(alpha, next / rho, r, p, x);
    rho = next;
  }
  return x;
}

/** Prints SciPy's rate on the large box, with the work counted in the same way. */
const SCIPY = `
import time, numpy, scipy.sparse as sparse, scipy.sparse.linalg as linalg
line = lambda k: sparse.diags([-1, 2, -1], [-1, 0, 1], shape=(k, k))
a, b, c = ${BOXES[100_000]}
A = sparse.kronsum(sparse.kronsum(line(a), line(b)), line(c)).tocsr()
best = float("inf")
for _ in range(10):
    start = time.perf_counter()
    _, steps = linalg.cg(A, numpy.ones(A.shape[0]), atol=0, maxiter=${STEPS})
    best = min(best, time.perf_counter() - start)
print(steps * (2 * A.nnz + 10 * A.shape[0]) / best / 1e9)
`;

export default [
  {
    name: "CG iteration, 3-D Laplacian",
    unit: "GFLOP/s",
    sizes: [8000, 100_000],
    target: { size: 100_000, speedup: 1.5 },
    peer: { name: "SciPy's cg", python: SCIPY },
    prepare(n) {
      const whole = laplacian3d(...BOXES[n]);
      const A = SymmetricCsc.from(dropUpper(laplacian3d(...BOXES[n])));
      const [b, x] = [new Vector(n).fill(1), new Vector(n)];
      const ones = b.toArray();
      return {
        work: STEPS * (2 * whole.values.length + 10 * n),
        simd: () => (iterate(A, b, x.fill(0), cg(A), { tolerance: 0, maxIterations: STEPS }), x),
        plain: () => plainCg(whole, ones),
      };
    },
  },
] satisfies KernelCase[];
