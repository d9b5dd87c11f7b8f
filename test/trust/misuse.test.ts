// Calls whose arguments are well formed, but come at the wrong time, from the wrong place, or hold nothing.
import { describe, expect, test } from "vitest";
import * as karush from "../../src/index.js";
import * as linalg from "../../src/linalg/index.js";
import { worker } from "../support/built.js";
import { chain } from "../support/chain.js";
import { NAMED_METHODS, unlessRefused } from "../support/methods.js";
import { fingerprint, functions, matrices, using } from "./calls.js";

const { InputError, Model, QpSolver, expr, minimize, solve, solveQP } = karush;
const A = matrices().P;
const b = [1, 2, 3];

describe("a disposed object", () => {
  const factors = {
    solve: [b],
    solveTransposed: [b],
    solveMany: [[b]],
    refactor: [A],
    update: [b, b],
    downdate: [b],
    insertColumn: [b],
    removeColumn: [0],
  };
  test.each([
    ...(["ldl", "lu", "cholesky", "qr"] as const).map((name) => [name, () => linalg[name](A), factors] as const),
    ["QpSolver", () => new QpSolver(matrices()), { update: [{}] }] as const,
  ])("%s refuses every use, and may be disposed again", (name, make, given) => {
    const held = make();
    held.dispose();
    const members = Object.getOwnPropertyNames(Object.getPrototypeOf(held));
    const offered =
      /^(solve|solveTransposed|solveMany|refactor|update|downdate|\w+Column|q|r|lower|rank|inertia|ordering|permutation|basis\w+|leftNullSpace|logDeterminant|conditionEstimate)$/;
    for (const member of members.filter((each) => offered.test(each))) {
      expect(() => held[member](...(given[member] ?? [])), member).toThrow(`${name}: used after dispose()`);
    }
    held.dispose();
  });
});

describe("from inside a callback", () => {
  test.each(["solve", "update", "dispose"])("a QpSolver refuses its own %s, and is right afterwards", (member) => {
    using(new QpSolver(matrices()), (solver) => {
      expect(() => solver.solve({ onIteration: () => solver[member]({}) })).toThrow(InputError);
      expect(solver.solve().objective).toBeCloseTo(solveQP(matrices()).objective, 7);
    });
  });

  test("a model can be changed and solved, and the outer solve does not notice", () => {
    const model = chain(9, 4, "curved", true);
    const alone = fingerprint(solve(model));
    const onIteration = ({ iteration, x }) => {
      x.fill(NaN);
      model.constraint(expr`${model.variable(`extra${iteration}`)} == 1`);
      expect(solve(model).status).toBe("optimal");
    };
    expect(fingerprint(solve(model, { onIteration }))).toBe(alone);
  });

  test("a function may grow the memory, solve, and overwrite its argument", () => {
    const { objective, ...rest } = functions();
    let size = 2 ** 21;
    const meddling = (x) => {
      const value = objective(x);
      if (size < 2 ** 24)
        linalg.multiplyVector({ rows: (size *= 2), columns: 1, columnStarts: [0, 0], rowIndices: [], values: [] }, [1]);
      linalg.cg(A, b);
      x.fill(NaN);
      return value;
    };
    expect(fingerprint(minimize({ ...rest, objective: meddling }))).toBe(fingerprint(minimize(functions())));
  });

  test("a cancellation does not reach into a factorization of the user's", () => {
    const n = 300;
    const rows = Array.from({ length: n }, (_, i) =>
      Array.from({ length: n }, (_, j) => (i === j ? n : Math.cos(i * j))),
    );
    let [cancelled, finished] = [false, false];
    const onIteration = () => {
      cancelled = true;
      linalg.ldl(rows).dispose();
      finished = true;
    };
    expect(minimize(functions(), { onIteration, interrupted: () => cancelled }).status).toBe("cancelled");
    expect(finished).toBe(true);
  });
});

test("the parts of another model are refused", () => {
  const [model, other] = [new Model(), new Model()];
  const [own, foreign, parameter] = [model.variable("x"), other.variable("y"), other.parameter("p", 1)];
  const row = other.constraint(expr`${foreign} <= 1`);
  const result = solve(model);
  for (const use of [
    () => expr`${own} + ${foreign}`,
    () => karush.sum([own, parameter]),
    () => karush.dot([own], [foreign]),
    () => model.minimize(foreign),
    () => model.constraint(expr`${foreign} <= 1`),
    () => model.constraint(own, { upper: parameter }),
    () => model.constraints("rows", 1, () => karush.equal(foreign, 1)),
    () => result.value(foreign),
    () => result.multiplier(row),
  ]) {
    expect(use, String(use)).toThrow(/another model|different models/);
  }
});

test("a call to a worker rejects a corrupted problem, and a callback that returns a promise", async () => {
  const problem = { ...chain(3, 4, "none", true).toProblem(), lower: new Float64Array(2) };
  await expect(worker.solveAsync(problem)).rejects.toMatchObject({ field: "problem.lower" });
  await expect(worker.multistart(problem)).rejects.toMatchObject({ field: "problem.lower" });
  expect(await worker.solveMany([problem, null])).toMatchObject([
    { error: { field: "problem.lower" } },
    { error: { name: "InputError" } },
  ]);
  const waiting = worker.solveAsync(matrices(), { onIteration: async () => false });
  await expect(waiting).rejects.toMatchObject({ field: "options.onIteration" });
});

test("a misspelt option is answered with the nearest, for every method", () => {
  for (const method of ["auto", ...NAMED_METHODS]) {
    expect(() => solveQP(matrices(), { method, maxIteration: 1 })).toThrow('did you mean "maxIterations"?');
    expect(() => solveQP(matrices(), { method: method.slice(1) })).toThrow(`did you mean "${method}"?`);
  }
});

describe.each(["auto", ...NAMED_METHODS])("%s with nothing to choose", (method) => {
  const constant = (value: number, row?: object) => {
    const model = new Model();
    const p = model.parameter("p", value);
    model.minimize(p);
    if (row) model.constraint(p, row);
    return model;
  };
  const objective = () => 3;
  test.each([
    ["an empty model", () => solve(constant(3), { method }), "optimal"],
    ["a row that holds", () => solve(constant(3, { lower: 3, upper: 3 }), { method }), "optimal"],
    ["a row that fails", () => solve(constant(3, { upper: 2 }), { method }), "infeasible"],
    ["no variables", () => minimize({ objective, start: [] }, { method }), "optimal"],
    [
      "an empty block",
      () => minimize({ objective, start: [1], constraints: [{ count: 0, values: () => [], equals: 0 }] }, { method }),
      "optimal",
    ],
    [
      "a fixed variable",
      () => minimize({ objective: ([x]) => x ** 3 + 2, start: [0], lower: 1, upper: 1 }, { method }),
      "optimal",
    ],
    ["empty matrices", () => solveQP({ P: [], q: [], A: [], l: [], constant: 3 }, { method }), "optimal"],
    ["a row of zeros", () => solveQP({ P: [[1]], A: [[0]], l: 0, u: 0, constant: 3 }, { method }), "optimal"],
    ["a free row", () => solveQP({ P: [[1]], A: [[1]], l: -Infinity, constant: 3 }, { method }), "optimal"],
  ])("%s", (_, run, status) => {
    const result = unlessRefused(run);
    if (result) expect([result.status, result.objective]).toEqual([status, expect.closeTo(3, 6)]);
    else expect(method).not.toBe("auto");
  });
});

test("empty matrices have empty factors and solutions", () => {
  for (const name of ["ldl", "lu", "cholesky", "qr"]) {
    expect(
      using(linalg[name]([]), (factors) => factors.solve([])),
      name,
    ).toHaveLength(0);
  }
  for (const name of ["cg", "minres", "gmres", "bicgstab", "planarCg"]) {
    expect(linalg[name]([], []).status, name).toBe("converged");
  }
  expect(linalg.symmetricEigen([]).values).toHaveLength(0);
  expect(linalg.analyzeLdl([]).factorEntries).toBe(0);
  expect(linalg.projectedCg({ P: [], q: [] }).status).toBe("converged");
  for (const method of ["null-space", "schur-complement", "golub-kahan", "spal", "spalbb"]) {
    expect(linalg.solveSaddlePoint({ A: [], B: [], f: [] }, { method }).status, method).toBe("converged");
    expect(linalg.solveSaddlePoint({ A, B: [], f: b }, { method }).status, method).toBe("converged");
  }
});
