import { describe, expect, test } from "vitest";
import { iterationTable } from "../../src/cli/report.js";
import {
  expr,
  InputError,
  LimitError,
  maximize,
  minimize,
  Model,
  QpSolver,
  solve,
  solveConeQP,
  solveQP,
} from "../../src/index.js";
import { NAMED_METHODS, unlessRefused } from "../support/methods.js";
import { CONFLICT_AT_START, HS71, traced } from "../support/small-nlps.js";
import { CALLS, methodCalls } from "../trust/calls.js";

describe("progress", () => {
  test.each([
    ["interior-point", ["stepLength", "barrierParameter"], "step barrier"],
    ["quadratic-penalty", ["stepLength", "penalty"], "step penalty"],
    ["exact-penalty-sqp", ["stepLength", "penalty"], "step penalty"],
    ["trust-region-sqp", ["radius"], "radius barrier"],
    ["inexact-restoration", ["radius", "penalty"], "radius penalty"],
    ["accelerated-restoration", ["regularization", "penalty"], "shift penalty"],
  ])("of %s has %j, which `step`, `barrier` and the log repeat", (method, fields, titles) => {
    const { trace } = traced({ ...CONFLICT_AT_START, start: [5, -2, 3] }, { method });
    const last = trace.at(-1);
    const all = ["stepLength", "radius", "regularization", "barrierParameter", "penalty"];
    expect(all.filter((field) => last[field] !== undefined)).toEqual(fields);
    expect([last.step, last.barrier]).toEqual([last[fields[0]], last[fields[1]]]);

    let log = "";
    trace.slice(0, 3).forEach(iterationTable((text) => (log += text)));
    expect(log.replace(/ +/g, " ").match(/(?<=dual error ).*/g)).toEqual([titles]);
  });
});

/** It starts on a maximum, so that every solve has several runs. */
function hill(): Model {
  const model = new Model();
  const [a, b] = model.variables("x", 2, { start: 0 });
  model.minimize(expr`${a}^4 - ${a}^2 + ${b}^2`);
  return model;
}

describe("a LimitError of the user's reaches the caller", () => {
  const mine = new LimitError("mine");
  /** Throws once, at its kth call. */
  const throwing = (k: number) => () => {
    if (k-- === 0) throw mine;
  };
  const thrownBy = (run: () => unknown) => {
    try {
      return unlessRefused(run) && "nothing";
    } catch (error) {
      return error;
    }
  };
  const qp = { P: [[2]], q: [-1] };
  const ways = {
    model: (options) => solve(hill(), options),
    functions: (options) => minimize(HS71, options),
    maximum: (options) => maximize(HS71, options),
    qp: (options) => solveQP(qp, options),
    kept: (options) => new QpSolver(qp).solve(options),
    cones: (options) => solveConeQP({ ...qp, cones: [{ type: "nonnegative", size: 1 }] }, options),
  };

  test.each(["auto", ...NAMED_METHODS])("from the first and the last onIteration of %s", (method) => {
    for (const [way, run] of Object.entries(ways)) {
      let calls = 0;
      if (!unlessRefused(() => run({ method, onIteration: () => void calls++ }))) continue;
      for (const k of [0, calls - 1]) {
        expect(
          thrownBy(() => run({ method, onIteration: throwing(k) })),
          way,
        ).toBe(mine);
      }
    }
  });

  test("from the onIteration of every public function that has one, as does any other value", () => {
    const watched = [...CALLS, ...methodCalls()].filter(({ given }) => given().options?.onIteration);
    expect(watched.map(({ name }) => name)).toEqual(expect.arrayContaining(["solveTrustRegion", "QpSolver", "cg"]));
    for (const { name, given, run } of watched) {
      for (const value of [mine, new InputError("mine", "mine"), "text", undefined]) {
        const call = given();
        call.options.onIteration = () => {
          throw value;
        };
        expect(
          thrownBy(() => run(call)),
          name,
        ).toBe(value);
      }
    }
  });

  test("from an objective, and from `restore`", () => {
    const tick = throwing(3);
    expect(thrownBy(() => minimize({ ...HS71, objective: (x) => (tick(), HS71.objective(x)) }))).toBe(mine);

    // The start is a feasible maximum, so `restore` is first called in a second run.
    const model = new Model();
    const [a, b] = model.variables("x", 2, { start: [1, 0] });
    model.minimize(a);
    model.constraint(expr`${a}^2 + ${b}^2 == 1`);
    const restore = (): never => {
      throw mine;
    };
    expect(thrownBy(() => solve(model, { method: "inexact-restoration", restore }))).toBe(mine);
  });
});
