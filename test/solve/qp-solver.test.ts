import { describe, expect, it } from "vitest";
import { QpSolver, solveQP, type Options } from "../../src/index.js";
import { scoped } from "../../src/wasm/arena.js";
import { kernels } from "../../src/wasm/kernels.js";
import { springChain } from "../support/control.js";
import { kktError, plantedQp } from "../support/qp.js";
import { seededUniform } from "../support/random.js";

describe("QpSolver", () => {
  it("follows a control loop in under half the iterations", () => {
    const { problem, next } = springChain(3, 15);
    const solver = new QpSolver(problem);
    let result = solver.solve();
    let [warm, cold] = [0, 0];
    for (let step = 0; step < 20; step++) {
      const rows = next(result.x);
      const fresh = solveQP({ ...problem, ...rows });
      result = solver.update(rows).solve();
      expect(result.status).toBe("optimal");
      expect(result.objective).toBeCloseTo(fresh.objective, 5);
      warm += result.iterations + 1;
      cold += fresh.iterations + 1;
    }
    expect(warm).toBeLessThan(cold / 2);
  });

  it("sorts out a guess whose constraints conflict, without joining the path again", () => {
    // All three variables are at their upper bounds when the row tightens.
    const solver = new QpSolver(
      {
        P: [
          [1, 0, 0],
          [0, 1, 0],
          [0, 0, 1],
        ],
        q: [-9, -8, -7],
        A: [[1, 1, 1]],
        u: 3.01,
        upper: 1,
      },
      { method: "qp-interior-point" },
    );
    solver.solve();
    const phases = new Set<string | undefined>();
    const { x } = solver
      .update({ u: 2.9 })
      .solve({ method: "qp-interior-point", onIteration: ({ phase }) => phases.add(phase) });
    expect([...x]).toEqual([1, 1, 0.9].map((value) => expect.closeTo(value, 9)));
    expect([...phases]).toEqual(["active-set"]);
  });

  it.each<Options>([{}, { method: "qp-interior-point" }, { method: "qp-active-set" }])(
    "takes new vectors, matrices and kinds of bounds, with %j",
    (options) => {
      const size = { n: 8, m: 6 };
      const filled = (rows: number) => Array.from({ length: rows }, () => Array(size.n).fill(1));
      const solver = new QpSolver({ P: filled(size.n), A: filled(size.m), l: 0 }, options);
      const random = seededUniform(1);
      for (let seed = 0; seed < 40; seed++) {
        const { P, q, A, l, u, lower, upper } = plantedQp(seed, { ...size, rank: seed % 3 ? undefined : 2 });
        const values = { P, q, A, l, u, lower, upper };
        const loosened = {
          q: seed % 3 ? q.map((entry) => entry + random()) : q,
          l: l.map((b) => (random() > 0.5 ? b - 1 : b)),
        };
        for (const change of seed % 3 ? [values, loosened] : [values]) {
          const { status, x, multipliers } = solver.update(change).solve();
          expect(status, `seed ${seed}`).toBe("optimal");
          expect(kktError({ ...values, ...change }, x, multipliers), `seed ${seed}`).toBeLessThan(1e-3);
        }
      }
    },
  );

  it.each([2, 12])("recovers from a conflict, an exception and a time limit, with horizon %i", (horizon) => {
    const { problem } = springChain(2, horizon);
    const solver = new QpSolver(problem);
    const { objective, x } = solver.solve();
    x.fill(NaN);
    const far = problem.l.map((side) => 100 * side);
    expect(solver.update({ l: far, u: far }).solve().status).toBe("infeasible");
    solver.update({ l: problem.l, u: problem.u });
    expect(() => solver.solve({ onIteration: () => solver.solve() })).toThrow(/inside its own callback/);
    solver.update({ A: problem.A }).solve({ timeLimit: 0 });
    expect(solver.solve().objective).toBeCloseTo(objective, 6);
  });

  it("refuses an entry outside its pattern, and changes nothing", () => {
    const solver = new QpSolver({
      P: [
        [1, 0],
        [0, 1],
      ],
      q: [1, 1],
    });
    expect(() =>
      solver.update({
        q: [5, 5],
        P: [
          [2, 1],
          [1, 2],
        ],
      }),
    ).toThrow(/^P\[1\]\[0\]: lies outside/);
    expect(solver.solve().objective).toBeCloseTo(-1, 12);
    solver.dispose();
    expect(() => solver.solve()).toThrow(/dispose/);
  });

  it("holds its memory steady", () => {
    const { problem, next } = springChain(2, 12);
    const solver = new QpSolver(problem);
    const used: number[] = [];
    let { x } = solver.solve();
    for (let step = 0; step < 30; step++) {
      const onIteration = () => void (used[step] ??= scoped(() => kernels.bytesInUse()));
      ({ x } = solver.update({ ...next(x), A: problem.A }).solve({ onIteration }));
    }
    expect(Math.max(...used.slice(20))).toBeLessThanOrEqual(Math.max(...used.slice(0, 20)));
  });
});
