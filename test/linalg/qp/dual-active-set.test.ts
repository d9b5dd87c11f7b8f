import { describe, expect, it } from "vitest";
import { DenseMatrix } from "../../../src/linalg/dense/matrix.js";
import { DualActiveSet } from "../../../src/linalg/qp/dual-active-set.js";
import { loadQp } from "../../../src/model/qp.js";
import { scoped } from "../../../src/wasm/arena.js";
import { farkasMargin, kktError, plantedQp, toProblem, withConflict, type DenseQp } from "../../support/qp.js";

function withSolver(dense: DenseQp, work: (solver: DualActiveSet, qp: ReturnType<typeof loadQp>) => void): void {
  scoped(() => {
    const qp = loadQp(toProblem(dense));
    const solver = new DualActiveSet(qp.A.pattern);
    expect(solver.setHessian(DenseMatrix.from(qp.P))).toBe(true);
    solver.setRows(qp.A);
    work(solver, qp);
  });
}

describe("the dual active-set solver", () => {
  it("solves degenerate problems with dependent equalities, ranges and fixed variables", () => {
    for (let seed = 0; seed < 300; seed++) {
      const dense = plantedQp(seed, { n: 1 + (seed % 12), m: seed % 23 });
      withSolver(dense, (solver, qp) => {
        expect(solver.solve(qp), `seed ${seed}`).toBe("solved");
        expect(kktError(dense, solver.x.data, solver.y.data), `seed ${seed}`).toBeLessThan(1e-9);
      });
    }
  });

  it("proves infeasibility", () => {
    for (let seed = 0; seed < 200; seed++) {
      const dense = withConflict(seed, plantedQp(seed, { n: 1 + (seed % 9), m: seed % 13 }));
      withSolver(dense, (solver, qp) => {
        expect(solver.solve(qp), `seed ${seed}`).toBe("infeasible");
        expect(farkasMargin(dense, solver.y.data), `seed ${seed}`).toBeGreaterThan(1e-6);
      });
    }
  });

  it("restarts from the last working set, with its factors or with new ones", () => {
    const dense = plantedQp(5, { n: 30, m: 40 });
    withSolver(dense, (solver, qp) => {
      solver.solve(qp);
      const cold = solver.iterations;
      for (const refactor of [false, true]) {
        dense.q = dense.q.map((entry, j) => entry + 0.01 * Math.sin(j));
        qp.q.load(dense.q);
        if (refactor) solver.setRows(qp.A);
        expect(solver.solve(qp, true)).toBe("solved");
        expect(kktError(dense, solver.x.data, solver.y.data)).toBeLessThan(1e-9);
        expect(solver.iterations).toBeLessThan(cold / 2);
      }
    });
  });

  it("keeps its relative accuracy when the data are tiny", () => {
    withSolver({ P: [[1]], q: [0], A: [[1]], l: [1e-15] }, (solver, qp) => {
      solver.solve(qp);
      expect(solver.x.data[0] / 1e-15).toBeCloseTo(1, 12);
    });
  });
});
