// What cannot fit is refused before the work, and what can is not.
import { expect, test, vi } from "vitest";
import { InputError, LimitError, minimize, solve } from "../../src/index.js";
import { parseProblem } from "../../src/io/index.js";
import { Ldl } from "../../src/linalg/factor/ldl.js";
import { readOptions } from "../../src/solve/options.js";
import { runPipeline } from "../../src/solve/pipeline.js";
import { NL_SMALL } from "../support/sample-files.js";

function failing<T>(spy: { mockRestore(): void }, work: () => T): T {
  try {
    return work();
  } finally {
    spy.mockRestore();
  }
}

test("too many variables are refused before the problem is loaded", () => {
  const [zeros, none, load] = [new Float64Array(28e6), new Float64Array(0), vi.fn()];
  const bounds = { lower: zeros, upper: zeros, constraintLower: none, constraintUpper: none };
  expect(() => runPipeline({ sense: "minimize", start: zeros, ...bounds }, load, readOptions())).toThrow(LimitError);
  expect(load).not.toHaveBeenCalled();
});

test("a dense method refuses before any difference is taken", () => {
  const objective = vi.fn((x: Float64Array) => x[0] ** 2);
  const start = new Float64Array(40_000);
  expect(() => minimize({ objective, start }, { method: "nonmonotone-sqp" })).toThrow(InputError);
  expect(objective.mock.calls.length).toBeLessThan(3);
});

test("auto does not factorize again what has not fitted", () => {
  const problem = parseProblem(
    "var x[1..200], start 1\nminimize sum(exp(x[i]) for i in 1..200)\nconstraint c: sum(x[i]^3 for i in 1..200) == 9",
  );
  const factor = vi.spyOn(Ldl.prototype, "factor").mockImplementation(() => {
    throw new LimitError("too large");
  });
  failing(factor, () => {
    expect(() => solve(problem)).toThrow("too large");
    expect(factor.mock.calls.length).toBeLessThanOrEqual(2);
  });
});

test("an array that the process cannot have is a LimitError, unless it is the user's", () => {
  const refuse = () => {
    throw new RangeError("Array buffer allocation failed");
  };
  const problem = parseProblem(NL_SMALL);
  expect(() => solve(problem, { onIteration: refuse })).toThrow(RangeError);
  failing(vi.spyOn(Float64Array.prototype, "slice").mockImplementation(refuse), () =>
    expect(() => solve(problem)).toThrow(/^out of memory: .* this process/),
  );
});
