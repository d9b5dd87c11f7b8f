import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { describeLinearResult, solveLinearFiles } from "../../src/cli/solve-linear.js";
import { formatMatrixMarket } from "../../src/io/index.js";
import { apply, expectNear, tabulate, type Rows } from "../support/plain-matrix.js";
import { scratchFolder } from "../support/scratch-folder.js";
import { hasShared, sharedPath } from "../support/shared.js";

const COMMAND = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const { save } = scratchFolder();
const saddle = [
  [2, 0, 1],
  [0, 2, 1],
  [1, 1, 0],
];

const solve = (A: Rows, b?: number[], method?: string) =>
  solveLinearFiles(save("A.mtx", formatMatrixMarket(A)), b && save("b.txt", b.join("\n")), { method });

describe("karush linsolve", () => {
  it("takes ldl for a symmetric matrix and lu for any other, with ones as the default solution", () => {
    const [symmetric, general] = [
      solve(saddle),
      solve([
        [1, 2],
        [3, 4],
      ]),
    ];
    expect(symmetric).toMatchObject({
      status: "optimal",
      method: "ldl",
      inertia: { positive: 2, negative: 1, zero: 0 },
    });
    expect(general).toMatchObject({ status: "optimal", method: "lu", rank: 2 });
    expectNear(
      [symmetric.x, general.x],
      [
        [1, 1, 1],
        [1, 1],
      ],
    );
    expect(describeLinearResult(symmetric, {})).toMatch(
      /optimal[^]*3 × 3, rank 3[^]*2 positive[^]*Unknown[^]*\n3 +1\n$/,
    );
  });

  it.each(["ldl", "lu"])("%s tells a consistent singular system from a contradictory one", (method) => {
    const A = [
      [1, 2],
      [2, 4],
    ];
    const consistent = solve(A, [1, 2], method);
    expect(consistent).toMatchObject({ status: "optimal", rank: 1 });
    expectNear(apply(A, consistent.x), [1, 2]);
    expect(solve(A, [1, 1], method)).toMatchObject({ status: "infeasible", rank: 1 });
  });

  it("solves rectangular systems that have a solution", () => {
    expect(
      [solve([[1, 2, 3]], [6]), solve([[1], [2]], [1, 2]), solve([[1], [2]], [1, 1])].map(({ status }) => status),
    ).toEqual(["optimal", "optimal", "infeasible"]);
  });

  it("does not call a huge answer a solution because its backward error is small", () => {
    const A = tabulate(200, 200, (i, j) => [1, -2.1][j - i] ?? 0);
    const { status, residual } = solve(
      A,
      A.map((_, i) => Math.sin(i)),
    );
    expect([status, residual < 1e-15]).toEqual(["stalled", true]);
    expect(solve([[1e-300]], [1e300]).status).toBe("stalled");
  });

  it("refuses files that declare a huge size and hold next to nothing, by their counts", () => {
    const declared = (sizes: string) =>
      save("huge.mtx", `%%MatrixMarket matrix coordinate real general\n${sizes} 1\n1 1 1\n`);
    expect(() => solveLinearFiles(declared("30000000 30000000"), undefined, {})).toThrow(
      /singular: at least 29999999 of/,
    );
    expect(() => solveLinearFiles(declared("1 30000000"), undefined, {})).toThrow(/nearly empty: .* columns/);
    expect(() => solveLinearFiles(save("A.mtx", formatMatrixMarket(saddle)), declared("1 30000000"), {})).toThrow(
      /vector of 3/,
    );
    expect(solveLinearFiles(declared("9 9"), undefined, {})).toMatchObject({ status: "optimal", rank: 1 });
  });

  it("names what is wrong with the method", () => {
    expect(() =>
      solve(
        [
          [1, 2],
          [3, 4],
        ],
        undefined,
        "ldl",
      ),
    ).toThrow("entry (2, 1) is 3 and (1, 2) is 2; use lu");
    expect(() => solve(saddle, undefined, "ldlt")).toThrow('did you mean "ldl"');
    expect(() => solve(saddle, undefined, "toString")).toThrow("is unknown");
  });

  it("reads gzip from standard input, prints one JSON object, and sets the exit code", () => {
    const run = (input: string, ...args: string[]) =>
      spawnSync(process.execPath, [COMMAND, "linsolve", "-", "--json", ...args], {
        input: gzipSync(input),
        encoding: "utf8",
      });
    const solved = run(formatMatrixMarket(saddle, { symmetric: true }));
    const seconds = { analyze: expect.any(Number), factor: expect.any(Number), solve: expect.any(Number) };
    expect(JSON.parse(solved.stdout)).toMatchObject({
      x: [1, 1, 1],
      residual: 0,
      seconds,
      factorEntries: expect.any(Number),
    });
    const failed = run(formatMatrixMarket([[0]]), save("one.txt", "1"));
    const refused = run("nonsense");
    expect([solved.status, failed.status, refused.status, refused.stdout]).toEqual([0, 1, 2, ""]);
    expect(refused.stderr).toContain("standard input:1");
  });

  it.skipIf(!hasShared).each([
    ["qship12l", 6469],
    ["stcqp1", 5036],
  ])("lu finds the rank of %s", (name, rank) => {
    const result = solveLinearFiles(sharedPath(`problems/kkt/hard/${name}.mtx.gz`), undefined, { method: "lu" });
    expect(result).toMatchObject({ status: "optimal", rank });
  });
});
