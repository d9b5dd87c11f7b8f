import { describe, expect, it } from "vitest";
import * as karush from "../../src/index.js";
import { dot as inner, range } from "../support/plain-vector.js";
import { seededUniform } from "../support/random.js";
import {
  assertClose,
  checkDerivatives,
  gradientsAt,
  hessianAt,
  plainErf,
  productAt,
  valuesAt,
  withNlp,
} from "./tape/support.js";

const {
  Model,
  InputError,
  solve,
  expr,
  dot,
  sum,
  norm,
  sumSquares,
  quadraticForm,
  multiplyVector,
  residuals,
  logSumExp,
} = karush;

// prettier-ignore
const P = [[4, 1, 0], [1, 3, -1], [0, -1, 2]];
// prettier-ignore
const A = [[1, 0, 2], [0, 0, 0], [-3, 4, 5], [0, 7, 0]];
const POINT = [0.5, -2, 3];
const times = (matrix: number[][], x: number[]) => matrix.map((row) => inner(row, x));

/** A matrix in each form that `solveQP` takes. The triplets come in halves and out of order. */
function formsOf(dense: number[][]) {
  const [rows, columns] = [dense.length, dense[0].length];
  const entries = range(columns).flatMap((j) => range(rows).map((i) => [i, j, dense[i][j]]));
  const halves = [...entries, ...entries].reverse();
  return [
    dense,
    dense.map((row) => Float32Array.from(row)),
    {
      rows,
      columns,
      rowIndices: halves.map(([i]) => i),
      columnIndices: halves.map(([, j]) => j),
      values: halves.map(([, , a]) => a / 2),
    },
    {
      rows,
      columns,
      columnStarts: range(columns + 1).map((j) => j * rows),
      rowIndices: entries.map(([i]) => i),
      values: entries.map(([, , a]) => a),
    },
  ];
}

/** A model whose variables are fixed at a point, and its result. */
function fixedAt(point: number[]) {
  const model = new Model();
  const x = model.variables("x", point.length, { lower: point, upper: point });
  return { model, x, value: (terms) => solve(model).value(terms) };
}

function problemOf(n: number, objective: (x: karush.Variable[]) => karush.Expression) {
  const model = new Model();
  model.minimize(objective(model.variables("x", n)));
  return model.toProblem();
}

describe("functions of vectors and matrices", () => {
  it("have the plain values, whatever the matrix's form and whether the vector holds variables or numbers", () => {
    const { x, value } = fixedAt(POINT);
    for (const vector of [x, POINT, [x[0], POINT[1], expr`2 * ${x[2]} - 3`]]) {
      for (const form of formsOf(A)) {
        expect(value(multiplyVector(form, vector))).toEqual(times(A, POINT));
        expect(value(residuals(form, vector, [1, x[1], 0, 2]))).toEqual([5.5, 2, 5.5, -16]);
      }
      for (const form of formsOf(P)) expect(value(quadraticForm(vector, form))).toBe(inner(POINT, times(P, POINT)));
      const norms = [norm(vector, 1), norm(vector), norm([vector, [0]], Infinity), sumSquares(vector, 2)];
      expect(value(norms)).toEqual([5.5, Math.sqrt(13.25), 3, 17.25]);
    }
    const upper = P.map((row, i) => row.map((entry, j) => (j < i ? 0 : entry)));
    expect(value(quadraticForm(x, upper, { triangle: "upper" }))).toBe(41);
    expect(value([norm([]), norm([], 1), norm([], Infinity), quadraticForm([], []), dot([], [])])).toEqual([
      0, 0, 0, 0, 0,
    ]);
  });

  it("work in templates", () => {
    const { x, value } = fixedAt(POINT);
    const written = [
      expr`norm(${x})^2 - sumSquares(${x})`,
      expr`norm(${x}, 1) + norm(multiplyVector(${A}, ${x}), Infinity)`,
      expr`quadraticForm(${x}, ${formsOf(P)[2]})`,
      expr`logSumExp(${x}, 1) + erf(${x[0]}) + log1p(expm1(${x[1]}))`,
    ];
    const smooth = Math.log(inner([...POINT, 1].map(Math.exp), [1, 1, 1, 1])) + plainErf(0.5) - 2;
    assertClose("value", value(written), [0, 19.5, 41, smooth], 1e-14);
  });

  it("have exact derivatives", () => {
    const quadratic = problemOf(3, (x) => sum(quadraticForm(x, P), sumSquares(residuals(A, x, [1, 2, 3, 4]))));
    const gram = range(3).map((i) =>
      range(3).map((j) =>
        inner(
          A.map((row) => row[i]),
          A.map((row) => row[j]),
        ),
      ),
    );
    withNlp(quadratic, (nlp) => {
      expect(nlp.objectiveDegree).toBe(2);
      expect(hessianAt(nlp, POINT, [1])).toEqual(P.map((row, i) => row.map((entry, j) => 2 * (entry + gram[i][j]))));
    });
    checkDerivatives(quadratic, POINT);
    for (const order of [1, 2, Infinity]) {
      checkDerivatives(
        problemOf(3, (x) => norm(residuals(A, x.map(karush.sin), [1, 2, 3, 4]), order)),
        POINT,
      );
    }
  });

  it("store a matrix with a node for each row, and copy its numbers", () => {
    const random = seededUniform(1);
    const dense = range(50).map(() => range(40).map(random));
    const { graph } = problemOf(40, (x) => sum(multiplyVector(dense, x)));
    expect(graph.op.length).toBe(40 + 50 + 1);
    const entries = dense.flat();
    dense[0][0] = NaN;
    expect([...graph.weight!]).toEqual(entries);
  });

  it("follow parameters, and cross to a worker as plain data", () => {
    const model = new Model();
    const [x, centre] = [model.variables("x", 3), model.parameters("centre", [0, 0, 0])];
    model.minimize(sumSquares(residuals(A, x, multiplyVector(A, centre))));
    model.constraint(expr`${dot([1, 1, 1], x)} <= ${norm(centre, 1)} + quadraticForm(${centre}, ${P})`);
    for (const wanted of [POINT, [1, 2, 3], [-4, 0, 1]]) {
      centre.forEach((parameter, j) => (parameter.value = wanted[j]));
      assertClose("x", solve(model).value(x), wanted, 1e-6);
      assertClose("x", [...solve(structuredClone(model.toProblem())).x], wanted, 1e-6);
    }
  });

  it("take matrices of parameters", () => {
    const { model, x, value } = fixedAt(POINT);
    const changing = model.parameters("P", P);
    const terms = [...multiplyVector([changing[0], P[1]], x), quadraticForm(x, changing)];
    expect(value(terms)).toEqual([0, -8.5, 41]);
    changing[0][0].value += 4;
    expect(value(terms)).toEqual([2, -8.5, 42]);
  });

  it("name the cause of bad input", () => {
    const { x } = fixedAt(POINT);
    const other = fixedAt([1]).x[0];
    for (const [build, message] of [
      [() => multiplyVector(A, x.slice(1)), "multiplyVector A[0]: expected 2 entries, got 3"],
      [() => multiplyVector(formsOf(A)[2], x.slice(1)), "multiplyVector A: expected 2 columns, got 3"],
      [() => multiplyVector([[1, NaN, 1]], x), "multiplyVector A[0][1]: expected a finite number, got NaN"],
      [() => multiplyVector([[1, x[0]]], x), "multiplyVector A[0]: expected 3 entries, got 2"],
      [
        () =>
          quadraticForm(
            [x[0], 1],
            [
              [x[0], 1],
              [1, NaN],
            ],
          ),
        "quadraticForm P[1][1]: expected a finite number",
      ],
      [() => multiplyVector(A, [x[0], x[1], other]), "another model"],
      [() => multiplyVector(A, [x[0], "1", 2] as never), "multiplyVector x[1]: expected a number or an expression"],
      [() => multiplyVector(A, x[0] as never), "multiplyVector x: expected an array of terms"],
      [() => residuals(A, x, [1]), "residuals b: expected an array of length 4"],
      [() => quadraticForm(x, [A[0], A[1], A[2]]), "must be symmetric"],
      [() => quadraticForm(x, A), "quadraticForm P: expected 3 rows, got 4"],
      [() => quadraticForm(P as never, x as never), "quadraticForm x[0]"],
      [() => dot(new Array(3).fill(1, 1), x), "dot a[0]: expected a number or an expression, got undefined"],
      [() => norm(x, 3), "norm order: expected 1, 2 or Infinity"],
      [() => expr`norm(${x[0]}, ${x[1]})`, "after one array of terms"],
      [() => expr`norm(${x}, 1, 2)`, "norm takes 1 or 2 arguments"],
      [() => sumSquares([x[0], NaN]), "sumSquares[1]"],
      [() => logSumExp([]), "logSumExp: expected at least one term"],
    ] as const) {
      expect(build).toThrow(InputError);
      expect(build).toThrow(message);
    }
  });
});

describe("a problem that was stored before graphs had weights", () => {
  it("is solved as it was", () => {
    // (atanh(x) − 0.5)² + max(x, 2)
    const graph = {
      op: Uint8Array.of(1, 39, 0, 7, 8, 0, 5, 3),
      value: Float64Array.of(0, 0, 0.5, 0, 0, 2, 0, 0),
      argumentStart: Int32Array.of(0, 0, 1, 1, 3, 5, 5, 7, 9),
      argument: Int32Array.of(0, 1, 2, 3, 3, 0, 5, 4, 6),
    };
    const result = solve({ ...problemOf(1, ([x]) => x), graph, roots: Int32Array.of(7) });
    assertClose("solution", [result.x[0], result.objective], [Math.tanh(0.5), 2], 1e-6);
  });
});

describe("erf, log1p and expm1", () => {
  const points = [1e-300, 1e-9, ...range(260).map((k) => (k + 1) / 40)].flatMap((x) => [x, -x]);
  it.each([
    ["erf", plainErf, (x) => (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x), (x, slope) => -2 * x * slope],
    ["log1p", Math.log1p, (x) => 1 / (1 + x), (_, slope) => -slope * slope],
    ["expm1", Math.expm1, Math.exp, (_, slope) => slope],
  ] as const)("%s is right to its last digits, with its derivatives", (name, f, slope, bend) => {
    withNlp(
      problemOf(1, ([x]) => karush[name](x)),
      (nlp) => {
        for (const x of points.filter((x) => Number.isFinite(f(x)))) {
          const found = [valuesAt(nlp, [x])[0], gradientsAt(nlp, [x])[0][0], hessianAt(nlp, [x], [1])[0][0]];
          const wanted = [f(x), slope(x), bend(x, slope(x))];
          assertClose(
            `at ${x}`,
            found.map((value, k) => value / wanted[k]),
            [1, 1, 1],
            1e-14,
          );
        }
      },
    );
  });

  it("takes erf to its limits", () => {
    const { x, value } = fixedAt([1]);
    expect(value([0, 40, -Infinity].map(karush.erf))).toEqual([0, 1, -1]);
    expect(value(karush.erf(x[0]))).toBeCloseTo(0.8427007929497149, 15);
  });
});

describe("logSumExp", () => {
  it.each([2, 3, 20, 21, 77])("of %d terms has its value and derivatives far from 0", (n) => {
    const near = range(n).map((k) => 3 * Math.sin(k));
    const total = near.reduce((sum, a) => sum + Math.exp(a), 0);
    const shares = near.map((a) => Math.exp(a) / total);
    const hessian = shares.flatMap((p, i) => shares.map((q, j) => p * (Number(i === j) - q)));
    for (const shift of [0, 2 ** 12, -(2 ** 12)]) {
      const x = near.map((a) => a + shift);
      const fixed = fixedAt(x);
      withNlp(problemOf(n, logSumExp), (nlp) => {
        const values = [valuesAt(nlp, x)[0], fixed.value(logSumExp(fixed.x))];
        assertClose("value", values, new Array(2).fill(Math.log(total) + shift), 1e-14);
        assertClose("gradient", gradientsAt(nlp, x)[0], shares, 1e-11);
        assertClose("Hessian", hessianAt(nlp, x, [1]).flat(), hessian, 1e-11);
      });
    }
  });

  it("keeps a term that the largest dwarfs, and passes over −∞", () => {
    withNlp(
      problemOf(1, ([x]) => logSumExp(-Infinity, -Infinity, 0, x)),
      (nlp) => {
        const at = (x: number) => [valuesAt(nlp, [x])[0], gradientsAt(nlp, [x])[0][0], hessianAt(nlp, [x], [1])[0][0]];
        assertClose(
          "small",
          at(-100).map((value) => value * Math.exp(100)),
          [1, 1, 1],
          1e-13,
        );
        expect([at(1e4), at(-1e4)]).toEqual([
          [1e4, 1, 0],
          [0, 0, 0],
        ]);
      },
    );
  });

  it("is minimized over 5,000 terms, though its Hessian is dense", () => {
    const n = 5000;
    const model = new Model();
    const x = model.variables("x", n, { start: Math.sin });
    model.minimize(expr`logSumExp(${x}) + sumSquares(${x}) / ${2 * n}`);
    withNlp(model.toProblem(), (nlp) => {
      const product = productAt(
        nlp,
        new Array(n).fill(0),
        [n],
        range(n).map((k) => k % 2),
      );
      assertClose(
        "product",
        product,
        range(n).map((k) => 2 * (k % 2) - 0.5),
        1e-12,
      );
    });
    const result = solve(model);
    expect(result.status).toBe("optimal");
    assertClose("x", result.value(x), new Array(n).fill(-1), 1e-5);
  });

  it("bounds 15,000 terms, with the user's multiplier, warm starts and sensitivities", () => {
    // The most of cᵀx with logSumExp(x) ≤ p is at x = p + log(c/Σc), and the multiplier is Σc.
    const c = range(15_000).map((k) => 1.5 + Math.sin(k));
    const total = c.reduce((sum, each) => sum + each);
    const model = new Model();
    const [x, p] = [model.variables("x", c.length), model.parameter("p", 0)];
    const other = model.variable("other");
    model.maximize(expr`dot(${c}, ${x}) - (${other} + 1)^2`);
    const limit = model.constraint(expr`logSumExp(${x}) <= ${p}`);
    const cold = solve(model);
    p.value = 0.01;
    const warm = solve(model, { warmStart: cold });
    for (const [result, shift] of [
      [cold, 0],
      [warm, 0.01],
    ] as const) {
      expect([result.status, result.x.length, result.multipliers.length]).toEqual(["optimal", c.length + 1, 1]);
      assertClose("x", [...result.x], [...c.map((each) => shift + Math.log(each / total)), -1], 1e-6);
      assertClose("multiplier", [result.multiplier(limit)], [-total], 1e-6);
    }
    expect(warm.iterations).toBeLessThan(cold.iterations);
    assertClose("slopes", [...karush.sensitivity(model, warm, p).x], [...c.map(() => 1), 0], 1e-5);
  });
});
