// Cancellation at any moment, and memory over many solves. bench/polling.ts and bench/memory.ts are the large forms.
import { expect, test } from "vitest";
import { QpSolver, solve, solveQP } from "../../src/index.js";
import { Resident, scoped } from "../../src/wasm/arena.js";
import { kernels } from "../../src/wasm/kernels.js";
import { chainFor } from "../support/chain.js";
import { NAMED_METHODS } from "../support/methods.js";
import { smallSolves } from "../support/small-solves.js";
import { fingerprint, using } from "./calls.js";

/** Has `run` cancelled at ever later polls, until it ends by itself. */
function cancelEverywhere(run: (interrupted: () => boolean) => { status: string }): void {
  for (let last = 0; ; last = Math.ceil(1.2 * last + 0.5)) {
    let polls = 0;
    const { status } = run(() => polls++ >= last);
    if (polls <= last) return;
    expect(polls, "nothing runs on after a cancellation").toBe(last + 1);
    expect(["cancelled", "optimal", "acceptable"]).toContain(status);
  }
}

const chained = ["auto", ...NAMED_METHODS].filter((method) => chainFor(method, 3));

test.each(chained)("%s can be cancelled at any poll, and the model then solves as before", (method) => {
  const options = { method, maxIterations: 12 };
  const model = chainFor(method, 12)!;
  cancelEverywhere((interrupted) => solve(model, { ...options, interrupted }));
  expect(fingerprint(solve(model, options))).toBe(fingerprint(solve(chainFor(method, 12)!, options)));
});

test.each(["auto", "qp-active-set", "qp-interior-point"])(
  "a QpSolver by %s is right after a cancellation",
  (method) => {
    const side = Array.from({ length: 60 }, (_, i) => Math.sin(i));
    const P = side.map((_, i) => side.map((_, j) => (i === j ? 20 : Math.cos(i * j))));
    const qp = { P, q: side, A: P.slice(0, 20), u: -0.1, lower: -0.03 };
    const { objective } = solveQP(qp);
    cancelEverywhere((interrupted) =>
      using(new QpSolver(qp, { method }), (solver) => {
        const result = solver.solve({ method, interrupted });
        expect(solver.solve()).toMatchObject({ status: "optimal", objective: expect.closeTo(objective, 6) });
        return result;
      }),
    );
  },
);

test("memory is flat over many solves, also when every tenth throws", () => {
  const run = smallSolves();
  const usage = using(new Resident("probe"), (probe) =>
    [0, 1, 2].map(() => {
      for (let k = 0; k < 220; k++) run(k, k % 10 === 0);
      return [scoped(() => kernels.bytesInUse()), probe.run(() => kernels.bytesInUse())];
    }),
  );
  expect(usage[2]).toEqual(usage[1]);
});
