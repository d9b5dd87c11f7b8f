import { describe, expect, it } from "vitest";
import type { LinsolveFlags } from "../../src/cli/linsolve.js";
import { solveLinearFiles } from "../../src/cli/solve-linear.js";
import { formatMatrixMarket } from "../../src/io/index.js";
import { meshMatrix } from "../../kernel-cases/support/meshes.js";
import { expectNear, rowsOf, type Rows } from "../support/plain-matrix.js";
import { ones } from "../support/plain-vector.js";
import { scratchFolder } from "../support/scratch-folder.js";

const { save } = scratchFolder();
const solve = (A: Rows, flags: LinsolveFlags, b?: number[]) =>
  solveLinearFiles(save("A.mtx", formatMatrixMarket(A)), b && save("b.txt", b.join("\n")), flags);
const mesh = rowsOf(meshMatrix(7));
const saddle = (sign: number, corner: number) => [
  [4, 1, 0, 1],
  [0, 3, 1, 2],
  [0, 1, 5, -1],
  [sign, 2 * sign, -sign, corner],
];

describe("the iterative methods of karush linsolve", () => {
  it.each(["cg", "minres", "gmres", "bicgstab", "planar-cg"])("solve by %s", (method) => {
    const result = solve(mesh, { method });
    expect(result.status).toBe("optimal");
    expectNear(result.x, ones(49), 1e-6);
  });

  it.each(["null-space", "schur-complement", "golub-kahan", "spal", "spalbb"])(
    "solve both sign conventions by %s",
    (method) => {
      for (const A of [saddle(1, 0), saddle(-1, 0), saddle(1, -2), saddle(-1, 2)]) {
        const result = solve(A, { method, split: 3 });
        expect(result.status).toBe("optimal");
        expectNear(result.x, ones(4), 1e-6);
      }
      expect(
        solve(
          [
            [1, 1, 1],
            [1, 0, 0],
            [1, 0, 0],
          ],
          { method, split: 1 },
          [0, 1, 2],
        ).status,
      ).toBe("infeasible");
    },
  );

  it("take a limit, a tolerance and the method's own options", () => {
    expect(solve(mesh, { method: "cg", maxIterations: "2" })).toMatchObject({
      status: "iteration-limit",
      iterations: 2,
    });
    expect(solve(mesh, { method: "cg", tolerance: "1e-14" }).residual).toBeLessThan(1e-14);
    const option: LinsolveFlags["option"] = [
      ["preconditioner", "incomplete-cholesky"],
      ["drop-tolerance", "0"],
    ];
    expect(solve(mesh, { method: "cg", option }).iterations).toBe(1);
    expect(
      solve(
        [
          [1, 0],
          [0, -1],
        ],
        { method: "cg" },
      ).message,
    ).toMatch(/positive definite/);
  });

  it("take the variants of the saddle-point methods, and Q from a file", () => {
    const K = [
      [4, 1, 0, 1, 0],
      [1, 3, 1, 2, 1],
      [0, 1, 5, -1, 3],
      [1, 2, -1, 0, 0],
      [0, 1, 3, 0, 0],
    ];
    const steps = (method: string, options: Record<string, string>) => {
      const result = solve(K, { method, split: 3, option: Object.entries(options) });
      expectNear(result.x, ones(5), 1e-6);
      return result.iterations!;
    };
    expect(steps("schur-complement", { approximation: "exact", preconditioner: "constraint" })).toBe(1);
    expect(steps("spalbb", { step: "bb1", omega: "3" })).not.toBe(steps("spalbb", { omega: "3" }));
    const weighted = (Q: Rows) => steps("spal", { omega: "1", Q: save("Q.mtx", formatMatrixMarket(Q)) });
    expect(weighted([[1], [1]])).toBe(steps("spal", { omega: "1" }));
    const small = [
      [2e-3, 1e-3],
      [1e-3, 2e-3],
    ];
    expect(weighted(small)).toBeLessThan(weighted([[1], [1]]) / 2);
    expect(() => steps("spal", { Q: "absent.mtx" })).toThrow(/absent.mtx/);
  });

  it.each([
    [saddle(1, 0), undefined, /needs the order/],
    [saddle(1, 0), 5, /from 1 to 4/],
    [saddle(1, 0), 1, /not transposes/],
    [saddle(1, 2), 3, /trailing block/],
  ])("refuse a split that does not fit", (A, split, message) => {
    expect(() => solve(A, { method: "spal", split })).toThrow(message);
  });
});
