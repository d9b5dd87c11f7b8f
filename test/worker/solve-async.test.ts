import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { afterEach, describe, expect, test, vi } from "vitest";
import { ROOT, io, karush, worker } from "../support/built.js";
import { NL_SMALL, QPS_FREE } from "../support/sample-files.js";
import { slowQp, valleyInDisc } from "../support/portable-problems.js";

const { solve, solveQP, InputError, LimitError, ParseError } = karush;
const { solveAsync } = worker;
const timeless = (result) => ({ ...result, seconds: 0 });
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );

/** The largest eigenvalue of [2 1; 1 2], as the least t for which tI − that matrix is semidefinite. */
const SDPA = "1\n1\n2\n1\n0 1 1 1 2\n0 1 1 2 1\n0 1 2 2 2\n1 1 1 1 1\n1 1 2 2 1\n";

afterEach(() => void vi.unstubAllGlobals());

describe("a worker gives what the caller's own thread would", () => {
  test("for a model with matrices", async () => {
    const model = new karush.Model();
    const x = model.variables("x", 2);
    const rows = karush.residuals(
      [
        [1, 2],
        [3, 0],
        [0, -1],
      ],
      x,
      [1, 2, 3],
    );
    model.minimize(karush.expr`sumSquares(${rows}) + logSumExp(${x}) + erf(${x[0]})`);
    const [direct, result] = [solve(model), await solveAsync(model)];
    expect(timeless(result)).toEqual(timeless(direct));
    expect([result.status, result.value(rows)]).toEqual(["optimal", direct.value(rows)]);
  });

  test("for a model, with its accessors and the parameters at the time of the call", async () => {
    const { model, x, size, disc } = valleyInDisc(karush);
    const direct = solve(model);
    const pending = solveAsync(model);
    size.value = 0.25;
    const result = await pending;
    expect(timeless(result)).toEqual(timeless(direct));
    expect(Math.hypot(...result.value(x))).toBeCloseTo(1, 6);
    expect(result.value(size)).toBe(1);
    expect(result.multiplier(disc)).toBe(direct.multiplier("disc"));
    expect(JSON.parse(JSON.stringify(result)).x).toEqual([...direct.x]);
  });

  test("for matrices, which it leaves untouched", async () => {
    const qp = {
      P: [
        [2, 0],
        [0, 2],
      ],
      q: Float64Array.of(-2, -5),
      A: [[1, 2]],
      u: [4],
      lower: 0,
    };
    expect(timeless(await solveAsync(qp))).toEqual(timeless(solveQP(qp)));
    expect([...qp.q]).toEqual([-2, -5]);
  });

  test("for cones, as matrices and from a file", async () => {
    const program = {
      q: [1, 0, 0],
      A: [
        [0, 1, 0],
        [0, 0, 1],
      ],
      b: [3, 4],
      cones: [{ type: "second-order", size: 3 }],
    };
    const result = await solveAsync(program);
    expect(result.objective).toBeCloseTo(5, 6);
    expect(timeless(result)).toEqual(timeless(karush.solveConeQP(program)));
    const [direct, heard] = [[], []];
    solve(io.parseProblem(SDPA), { onIteration: ({ x }) => direct.push(x) });
    expect((await solveAsync({ contents: SDPA }, { onIteration: ({ x }) => heard.push(x) })).x[0]).toBeCloseTo(3, 6);
    expect(heard).toEqual(direct);
  });

  test("for a problem, as it was at the time of the call", async () => {
    const problem = io.parseProblem(QPS_FREE);
    const direct = solve(problem);
    const pending = solveAsync(problem);
    problem.upper.fill(-1e9);
    const result = await pending;
    expect(timeless(result)).toEqual(timeless(direct));
    expect(result.value(problem.variableNames[1])).toBe(direct.x[1]);
  });

  test.each([
    ["text", { contents: QPS_FREE }, QPS_FREE],
    ["gzipped bytes", { contents: gzipSync(NL_SMALL) }, NL_SMALL],
    ["a blob", new Blob([QPS_FREE]), QPS_FREE],
  ])("for a file as %s", async (_, file, text) => {
    const direct = solve(io.parseProblem(text));
    const result = await solveAsync(file);
    expect(timeless(result)).toMatchObject(timeless(direct));
    expect(result.variableNames.map(result.value)).toEqual([...direct.x]);
    expect(result.constraintNames.map(result.multiplier)).toEqual([...direct.multipliers]);
  });

  test("for a model that grows between solves, and after other kinds of job", async () => {
    const { model, x } = valleyInDisc(karush);
    const changes = [
      () => {},
      () => {},
      () => model.constraint("cut", karush.expr`${x[0]} <= 0.5`),
      () => solveAsync({ contents: QPS_FREE }),
      () => solveAsync(model, { tolerance: -1 }).catch(() => {}),
      () => model.constraint("conflict", karush.expr`${x[0]} >= 0.6`),
      () => {},
    ];
    for (const change of changes) {
      await change();
      expect(timeless(await solveAsync(model))).toEqual(timeless(solve(model)));
    }
  });

  test("from a warm start, by a named method with its own options", async () => {
    const { model } = valleyInDisc(karush);
    const options = { method: "interior-point", hessian: "bfgs", warmStart: solve(model) } as const;
    expect(timeless(await solveAsync(model, options))).toEqual(timeless(solve(model, options)));
  });

  test("every iterate, in order, before the result", async () => {
    const { model } = valleyInDisc(karush);
    const [direct, heard] = [[], []];
    solve(model, { onIteration: (progress) => direct.push(timeless(progress)) });
    await solveAsync(model, { onIteration: (progress) => heard.push(timeless(progress)) });
    expect(heard.length).toBeGreaterThan(5);
    expect(heard).toEqual(direct);
  });
});

describe("errors", () => {
  const { model } = valleyInDisc(karush);

  test("keep their class and fields", async () => {
    const option = await failure(solveAsync(model, { tolerance: -1 }));
    expect(option).toBeInstanceOf(InputError);
    expect(option).toMatchObject({ name: "InputError", field: "options.tolerance" });
    const file = await failure(solveAsync(new File([QPS_FREE.replace("ROWS", "ROWZ")], "typo.qps")));
    expect(file).toBeInstanceOf(ParseError);
    expect(file).toMatchObject({ file: "typo.qps", line: expect.any(Number) });
    expect(file.message).toMatch(`typo.qps:${file.line}: `);
  });

  test.each([
    ["plain functions", { objective: (x) => x[0], start: [0] }, {}, "problem", /write the problem as a Model/],
    ["a function among the options", model, { method: () => "auto" }, "options.method", /functions cannot cross/],
    ["a function for P", { P() {}, cones: [{ type: "free", size: 1 }] }, {}, "P", /give a matrix/],
    ["a damaged problem", { ...model.toProblem(), lower: [0] }, {}, "problem.lower", /Float64Array/],
    ["a promise", Promise.resolve(model), {}, "problem", /await it/],
    ["a file's bare text", QPS_FREE, {}, "problem", /\{ contents \}/],
    ["a controller for a signal", model, { signal: new AbortController() }, "options.signal", /AbortSignal/],
    ["a misspelt option", model, { tolerence: 1e-6 }, "options.tolerence", /tolerance/],
    ["a misspelt option of the caller's side", model, { singal: undefined }, "options.singal", /signal/],
  ])("say what to do about %s", async (_, problem, options, field, advice) => {
    const error = await failure(solveAsync(problem, options));
    expect(error).toBeInstanceOf(InputError);
    expect(error.field).toBe(field);
    expect(error.message).toMatch(advice);
  });

  test.each([new RangeError("mine"), new LimitError("mine")])("from onIteration reach the caller: %o", async (own) => {
    const onIteration = () => {
      throw own;
    };
    expect(await failure(solveAsync(model, { onIteration }))).toBe(own);
  });
});

describe.each([
  ["with shared memory", undefined],
  ["without shared memory", false],
])("cancelling %s", (_, isolated) => {
  const { qp, objective } = slowQp(2500);
  const method = "qp-interior-point";

  test("gives the best point known, with its true objective", async () => {
    vi.stubGlobal("crossOriginIsolated", isolated);
    const controller = new AbortController();
    const heard = [];
    const onIteration = (progress) => void (heard.push(progress) === 2 && controller.abort());
    const result = await solveAsync(qp, { method, signal: controller.signal, onIteration });
    expect(result).toMatchObject({ status: "cancelled", method, methodsTried: [method] });
    expect(heard).toHaveLength(2);
    expect(result.iterations).toBeGreaterThanOrEqual(1);
    expect(result.objective).toBeCloseTo(objective(result.x), 6);
    expect(result.objective).toBeLessThan(0);
    expect(result.residuals.stationarity + result.residuals.complementarity).toBeGreaterThan(1e-8);
  });

  test("before the first iterate gives the start, and leaves the workers usable", async () => {
    vi.stubGlobal("crossOriginIsolated", isolated);
    const controller = new AbortController();
    const jobs = Array.from({ length: 12 }, () => solveAsync(qp, { method, signal: controller.signal }));
    setTimeout(() => controller.abort());
    for (const { status, x } of await Promise.all(jobs)) expect([status, x.length]).toEqual(["cancelled", 2500]);
    expect((await solveAsync({ P: [[1]], q: [-3] })).x[0]).toBeCloseTo(3, 8);
  });
});

test("a cone program whose worker is ended gives a point in the file's own terms", async () => {
  vi.stubGlobal("crossOriginIsolated", false);
  const { status, x, objective, variableNames } = await solveAsync({ contents: SDPA }, { onIteration: () => false });
  expect([status, x.length, variableNames.length, objective]).toEqual(["cancelled", 1, 1, x[0]]);
});

test("onIteration cancels by returning false", async () => {
  const result = await solveAsync(slowQp(2500).qp, { method: "qp-interior-point", onIteration: () => false });
  expect(result.status).toBe("cancelled");
});

test("idle workers do not keep Node running, and busy ones do", () => {
  const script = `import { solveAsync } from "karush/worker";
    const solved = (q) => solveAsync({ P: [[1]], q: [q] }).then(({ x }) => console.log(Math.round(x[0])));
    solved(-3).then(() => setTimeout(() => solved(-4), 10));`;
  const options = { cwd: ROOT, encoding: "utf8", timeout: 25_000 } as const;
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", script], options)).toBe("3\n4\n");
});
