// A quick subset of the public test sets, judged by the independent check. It guards against losing a solved problem.
import { describe, expect, test } from "vitest";
import { readTestSet, verdictOn } from "../../bench/support/test-set.js";
import { solve } from "../../src/index.js";
import { readProblem } from "../../src/node/index.js";
import { hasShared, sharedPath } from "../support/shared.js";

const entriesOf = (folder) => (hasShared ? readTestSet(sharedPath("problems", folder)) : []);
/** No method finds a feasible point of these. */
const INFEASIBLE = ["argauss", "himmelbd"];

describe.skipIf(!hasShared)("public problems", () => {
  test("the small CUTE problems are solved", async () => {
    const lost = [];
    const small = entriesOf("cute").filter(({ n, m, ipopt_seconds }) => +n + +m <= 100 && +ipopt_seconds < 0.1);
    for (const entry of small) {
      const result = solve(await readProblem(entry.path));
      const right = INFEASIBLE.includes(entry.name)
        ? result.status === "infeasible"
        : (await verdictOn(entry, result)) === "solved";
      if (!right) lost.push(`${entry.name}: ${result.status}`);
    }
    expect(small.length).toBeGreaterThan(250);
    expect(lost).toEqual([]);
  });

  test("files as modelling tools write them give their reference results", async () => {
    for (const { path, name, expected, objective } of entriesOf("as-written")) {
      if (expected.startsWith("refused")) await expect(readProblem(path), name).rejects.toThrow(/integer|SOS/);
      if (!objective) continue;
      const result = solve(await readProblem(path, { relaxIntegers: true }));
      expect(result.status, name).toBe("optimal");
      expect(Math.abs(result.objective - objective) / Math.max(1, Math.abs(objective)), name).toBeLessThan(1e-6);
    }
  });
});
