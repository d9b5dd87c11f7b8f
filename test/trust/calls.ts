// A good call of every public function, with each of its arguments and options in use.
import * as karush from "../../src/index.js";
import * as io from "../../src/io/index.js";
import * as linalg from "../../src/linalg/index.js";
import { chain, chainFor } from "../support/chain.js";
import { NAMED_METHODS } from "../support/methods.js";

export interface Call {
  readonly name: string;
  /** Fresh arguments, under the names that errors should use. */
  readonly given: () => object;
  readonly run: (given) => unknown;
}

const call = (name: string, given: Call["given"], run: Call["run"]): Call => ({ name, given, run });

const dense = () => [
  [4, 1, 0],
  [1, 3, 1],
  [0, 1, 2],
];
const values = () => [4, 1, 1, 3, 1, 1, 2];
const rowIndices = () => [0, 1, 0, 1, 2, 1, 2];
const triplets = () => ({
  rows: 3,
  columns: 3,
  rowIndices: rowIndices(),
  columnIndices: [0, 0, 1, 1, 1, 2, 2],
  values: values(),
});
const compressed = () => ({
  rows: 3,
  columns: 3,
  columnStarts: [0, 2, 5, 7],
  rowIndices: rowIndices(),
  values: values(),
});
const product = (x) => dense().map((row) => row[0] * x[0] + row[1] * x[1] + row[2] * x[2]);
const vector = () => Float64Array.of(1, 2, 3);
const iterative = () => ({ start: [0, 1, 0], tolerance: 1e-10, maxIterations: 50, onIteration: () => true });

export const functions = () => ({
  objective: ([a, b]) => (a - 1) ** 2 + (b - 2) ** 4,
  gradient: ([a, b]) => [2 * (a - 1), 4 * (b - 2) ** 3],
  hessian: ([, b], weight, y) => [
    [2 * weight + 2 * y[1], 0],
    [0, 12 * weight * (b - 2) ** 2],
  ],
  start: [0.5, 0.5],
  lower: [0, 0],
  upper: 5,
  size: [1, 2],
  objectiveSize: 3,
  constraints: [
    {
      value: ([a, b]) => a + b,
      gradient: () => [1, 1],
      variables: [0, 1],
      upper: 2,
      linear: true,
      name: "sum",
      size: 2,
    },
    {
      count: 1,
      values: ([a, b]) => [a * a - b],
      jacobian: ([a]) => [2 * a, -1],
      sparsity: { rowIndices: [0, 0], columnIndices: [0, 1] },
      upper: [0],
    },
  ],
});

export const matrices = () => ({
  P: dense(),
  q: [1, -2, -3],
  constant: 1,
  A: [[1, 1, 1]],
  l: [-1],
  u: 1,
  lower: 0,
  upper: [9, 9, 9],
  start: vector(),
  size: [1, 2, 3],
  constraintSize: 2,
  objectiveSize: 5,
});

const MPS =
  "NAME\nROWS\n N f\n G r\nCOLUMNS\n a f 2 r 4\n b f 1 r 1\nRHS\n s r 8\nQUADOBJ\n a a 2\n a b 1\n b b 2\nENDATA\n";
const options = () => ({
  method: "auto",
  tolerance: 1e-7,
  maxIterations: 100,
  timeLimit: 1000,
  scaling: true,
  onIteration: () => true,
  warmStart: { x: [1, 0, 0], multipliers: [1], boundMultipliers: [0, 0, 0] },
});

/** Runs `use` on an object that holds memory, and frees that. */
export function using<T extends { dispose(): void }, R>(held: T, use: (held: T) => R): R {
  try {
    return use(held);
  } finally {
    held.dispose();
  }
}

function buildAndSolve(given) {
  const model = new karush.Model();
  const a = model.variable(given.name, given.a);
  const x = model.variables("x", given.count, given.x);
  const p = model.parameter("p", given.p);
  const weights = model.parameters("weights", given.weights);
  model.minimize(
    karush.sum(karush.power(a, given.power), karush.dot(x, weights), karush.sum(2, given.sum)),
    given.options,
  );
  const row = model.constraint("row", karush.add(a, x[0]), given.row);
  model.constraints("rows", given.rows.count, () => karush.atMost(x[1], p));
  Object.assign(a, { lower: given.variable.lower, upper: given.variable.upper, start: given.variable.start });
  Object.assign(row, { lower: given.constraint.lower, upper: given.constraint.upper });
  p.value = given.parameter.value;
  const result = karush.solve(model);
  return [result, result.value(given.value), result.multiplier(given.multiplier)];
}

const modelCalls = [
  call(
    "minimize",
    () => ({ problem: functions() }),
    ({ problem }) => karush.minimize(problem),
  ),
  call(
    "maximize",
    () => ({ problem: functions() }),
    ({ problem }) => karush.maximize(problem),
  ),
  call(
    "sensitivity",
    () => ({ result: { x: [1], multipliers: [-2] } }),
    ({ result }) => {
      const model = new karush.Model();
      const [a, p] = [model.variable("a"), model.parameter("p", 1)];
      model.minimize(karush.power(a, 2));
      model.constraint(karush.atLeast(a, p));
      return karush.sensitivity(model, { status: "optimal", ...result }, [p]);
    },
  ),
  call(
    "functions of matrices",
    () => ({ A: triplets(), b: vector(), P: dense(), order: 1, options: { triangle: undefined } }),
    ({ A, b, P, order, options }) => {
      const model = new karush.Model();
      const x = model.variables("x", 3, { start: 1 });
      const smooth = karush.sum(karush.erf(x[0]), karush.log1p(karush.expm1(x[1])), karush.logSumExp(x));
      model.minimize(
        karush.sum(karush.sumSquares(karush.residuals(A, x, b)), karush.quadraticForm(x, P, options), smooth),
      );
      return karush.solve(model).value(karush.norm(karush.multiplyVector(A, x), order));
    },
  ),
  call(
    "checkDerivatives",
    () => ({ problem: functions(), at: [1, 1] }),
    ({ problem, at }) => karush.checkDerivatives(problem, at),
  ),
  call(
    "minimize with products",
    () => ({
      objective: ([a]) => (a - 1) ** 4,
      gradient: ([a]) => [4 * (a - 1) ** 3],
      hessianProduct: ([a], w, _y, v) => [12 * w * (a - 1) ** 2 * v[0]],
    }),
    (given) => karush.minimize({ ...given, start: [0] }, { method: "truncated-newton" }),
  ),
  call(
    "solveQP",
    () => ({ problem: matrices(), options: options() }),
    ({ problem, options }) => karush.solveQP(problem, options),
  ),
  call(
    "QpSolver",
    () => ({ problem: matrices(), values: { P: triplets(), q: vector(), A: [[1, 2, 1]], l: 0.5 }, options: options() }),
    ({ problem, values, options }) =>
      using(new karush.QpSolver(problem), (solver) => [solver.solve(), solver.update(values).solve(options)]),
  ),
  call(
    "Model",
    () => ({
      name: "a",
      a: { lower: -3, upper: 3, start: 1, size: 2 },
      count: 2,
      x: { lower: [0, 0], upper: 4, start: [1, 1], size: [1, 3] },
      p: 2,
      weights: [1, -1],
      power: 2,
      sum: (i) => i,
      row: { lower: 1, upper: 2, size: 2 },
      options: { size: 4 },
      rows: { count: 1 },
      variable: { lower: -2, upper: 2, start: 0 },
      constraint: { lower: 0.5, upper: 3 },
      parameter: { value: 3 },
      value: 1,
      multiplier: "row",
    }),
    buildAndSolve,
  ),
  call(
    "solve with expressions",
    () => ({ problem: structuredClone(chain(3, 4, "curved", true).toProblem()) }),
    ({ problem }) => karush.solve(problem),
  ),
  call(
    "solve with matrices",
    () => ({ problem: io.parseProblem(MPS) }),
    ({ problem }) => karush.solve(problem),
  ),
];

const coneCalls = [
  call(
    "solveConeQP",
    () => ({
      problem: {
        P: dense(),
        q: vector(),
        constant: 1,
        A: [[1, 1, 1]],
        b: [1],
        start: vector(),
        cones: [
          { type: "second-order", size: 2 },
          { type: "semidefinite", order: 1 },
        ],
      },
    }),
    ({ problem }) => karush.solveConeQP(problem, { maxIterations: 5 }),
  ),
  call(
    "solve with cones",
    () => ({ problem: io.parseProblem("1\n1\n2\n1\n0 1 1 2 1\n1 1 1 1 1\n1 1 2 2 1\n") }),
    ({ problem }) => karush.solve(problem, { maxIterations: 5 }),
  ),
  call(
    "packSymmetric",
    () => ({ matrix: dense(), options: {}, packed: vector() }),
    ({ matrix, options, packed }) => [karush.packSymmetric(matrix, options), karush.unpackSymmetric(packed)],
  ),
  call(
    "solveTrustRegion",
    () => ({
      problem: { P: product, q: vector(), radius: 0.5 },
      options: { tolerance: 1e-6, global: true, onIteration: () => true },
    }),
    ({ problem, options }) => karush.solveTrustRegion(problem, options),
  ),
];

const fileCalls = [
  call(
    "parseProblem",
    () => ({ contents: MPS, options: { name: "contents", relaxIntegers: true } }),
    ({ contents, options }) => io.parseProblem(contents, options),
  ),
  call(
    "Matrix Market",
    () => ({ matrix: compressed(), options: { format: "array", symmetric: true } }),
    ({ matrix, options }) => io.parseMatrixMarket(io.formatMatrixMarket(matrix, options)),
  ),
  call(
    "parseMatrixMarket",
    () => ({ contents: io.formatMatrixMarket(dense()), options: { name: "contents" } }),
    ({ contents, options }) => io.parseMatrixMarket(contents, options),
  ),
];

const factorCalls = [
  call(
    "multiplyVector",
    () => ({ matrix: compressed(), x: vector() }),
    ({ matrix, x }) => linalg.multiplyVector(matrix, x),
  ),
  ...(["sparseMatrix", "transpose"] as const).map((name) =>
    call(
      name,
      () => ({ matrix: triplets() }),
      ({ matrix }) => linalg[name](matrix),
    ),
  ),
  ...(["symmetricEigen", "symmetricEigenvalues", "analyzeLdl"] as const).map((name) =>
    call(
      name,
      () => ({
        matrix: [
          [2, 0],
          [1, 2],
        ],
        options: { triangle: "lower" },
      }),
      ({ matrix, options }) => linalg[name](matrix, options),
    ),
  ),
  call(
    "ldl",
    () => ({
      matrix: dense(),
      options: { pivotThreshold: 0.1, zeroTolerance: 1e-13, ordering: [2, 0, 1] },
      b: vector(),
      rightHandSides: [vector()],
      later: { matrix: triplets() },
    }),
    ({ matrix, options, b, rightHandSides, later }) =>
      using(linalg.ldl(matrix, options), (f) => [
        f.solve(b),
        f.refactor(later.matrix),
        f.solveMany(rightHandSides),
        f.inertia,
      ]),
  ),
  call(
    "lu",
    () => ({
      matrix: dense(),
      options: { pivotThreshold: 0.1, rankTolerance: 1e-13 },
      b: vector(),
      c: vector(),
      later: { matrix: compressed() },
    }),
    ({ matrix, options, b, c, later }) =>
      using(linalg.lu(matrix, options), (f) => [
        f.solve(b),
        f.refactor(later.matrix),
        f.solveTransposed(c),
        f.conditionEstimate(),
      ]),
  ),
  call(
    "cholesky",
    () => ({ matrix: dense(), options: {}, b: vector(), x: vector(), later: { x: vector() } }),
    ({ matrix, options, b, x, later }) =>
      using(linalg.cholesky(matrix, options), (f) => [f.update(x), f.solve(b), f.downdate(later.x), f.lower()]),
  ),
  call(
    "qr",
    () => ({
      matrix: dense(),
      options: { rankTolerance: 1e-13 },
      b: vector(),
      c: vector(),
      column: vector(),
      index: 1,
      u: vector(),
      v: vector(),
      later: { index: 0 },
    }),
    ({ matrix, options, b, c, column, index, u, v, later }) =>
      using(linalg.qr(matrix, options), (f) => [
        f.solveTransposed(c),
        f.update(u, v),
        f.insertColumn(column, index),
        f.removeColumn(later.index),
        f.solve(b),
        f.q(),
        f.leftNullSpace(),
      ]),
  ),
];

const iterativeCalls = [
  ...(["cg", "minres", "gmres", "bicgstab", "planarCg"] as const).flatMap((name) => [
    call(
      name,
      () => ({ A: dense(), b: vector(), options: iterative() }),
      ({ A, b, options }) => linalg[name](A, b, options),
    ),
    call(
      `${name} with functions`,
      () => ({ A: product, options: name === "planarCg" ? {} : { preconditioner: (x) => [...x] } }),
      ({ A, options }) => linalg[name](A, vector(), options),
    ),
  ]),
  call(
    "leastEigenpair",
    () => ({ A: product, options: { order: 3, start: vector(), tolerance: 1e-9, maxIterations: 50 } }),
    ({ A, options }) => linalg.leastEigenpair(A, options),
  ),
  call(
    "projectedCg",
    () => ({
      problem: { P: dense(), q: vector(), A: [[1, 1, 1]], b: [1] },
      options: { ...iterative(), radius: 9, preconditioner: "diagonal", projection: "normal" },
    }),
    ({ problem, options }) => linalg.projectedCg(problem, options),
  ),
  ...["null-space", "schur-complement", "golub-kahan", "spal", "spalbb", "inner-product-cg"].map((method) =>
    call(
      `solveSaddlePoint by ${method}`,
      () => ({
        system: { A: dense(), B: [[0.1, 0.1, 0.1]], f: vector(), g: [1], C: [0] },
        options: {
          ...iterative(),
          start: [0, 1, 0, 0],
          method,
          ...(method === "inner-product-cg" && { leadingSolve: (x) => [...x] }),
        },
      }),
      ({ system, options }) => linalg.solveSaddlePoint(system, options),
    ),
  ),
];

const decay = () => ({ x: [0, 1, 2, 3], y: [2.1, 1.2, 0.7, 0.5], sigma: [0.1, 0.1, 0.2, 0.2] });
const withErrors = (fit) => [fit, fit.standardErrors, fit.covariance];

const fitCalls = [
  call(
    "leastSquares",
    () => ({
      problem: {
        residuals: ([a, b, c]) => [10 * (b - a * a), 1 - a, b - c],
        jacobian: ([a]) => [-20 * a, 10, -1, 1, -1],
        sparsity: { rowIndices: [0, 0, 1, 2, 2], columnIndices: [0, 1, 0, 1, 2] },
        start: [-1.2, 1, 3],
        lower: [-5, -5, 0],
        upper: 5,
        size: [1, 1, 1],
        fixed: [false, false, true],
        sigma: [1, 2, 3],
        loss: "soft-l1",
        lossScale: 2,
        absoluteSigma: true,
        constraints: [{ value: ([a, b]) => a * a + b * b, upper: 1 }],
      },
    }),
    ({ problem }) => withErrors(karush.leastSquares(problem)),
  ),
  call(
    "fitCurve with a function",
    () => ({ problem: { curve: (x, [a, b]) => a * Math.exp(-b * x), data: decay(), start: [1, 1], lower: [0, 0] } }),
    ({ problem }) => withErrors(karush.fitCurve(problem)),
  ),
  call(
    "fitCurve with a formula",
    () => ({
      problem: {
        curve: "a * exp(-b * x) + c",
        data: decay(),
        start: { a: 1, b: 1, c: 0 },
        lower: { b: 0 },
        size: { a: 2 },
        fixed: ["c"],
        loss: "cauchy",
      },
      options: { method: "levenberg-marquardt", initialRadius: 0.5, secondOrder: true },
    }),
    ({ problem, options }) => withErrors(karush.fitCurve(problem, options)),
  ),
];

export const CALLS = [...modelCalls, ...fitCalls, ...coneCalls, ...fileCalls, ...factorCalls, ...iterativeCalls];

/** A small solve by each method that takes a chain. */
export function methodCalls(): Call[] {
  return ["auto", ...NAMED_METHODS].flatMap((method) => {
    const model = chainFor(method, 7);
    const given = () => ({ problem: structuredClone(model!.toProblem()) });
    return model ? [call(method, given, ({ problem }) => karush.solve(problem, { method, maxIterations: 30 }))] : [];
  });
}

/** An answer as text that tells all bits apart, without its timings. */
export function fingerprint(answer: unknown): string {
  return JSON.stringify(answer, (key, value) => {
    if (key === "seconds") return undefined;
    return typeof value === "number" ? (Object.is(value, -0) ? "-0" : String(value)) : value;
  });
}
