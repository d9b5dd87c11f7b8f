// What is fuzzed. A new reader adds a row to `targets`.
import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { expr, Model, solve } from "../../src/index.js";
import { parseMatrixMarket, parseProblem } from "../../src/io/index.js";
import { readVector } from "../../src/io/matrix-market/vector.js";
import { lu, sparseMatrix } from "../../src/linalg/index.js";
import type { Problem } from "../../src/model/problem.js";
import { inflate } from "../../src/node/inflate.js";
import {
  LP,
  LP_DISC,
  MODEL_TEXT,
  MPS_DISC,
  NL_BODY,
  NL_SIZES,
  NL_SMALL,
  NL_TEXT,
  nlBinary,
  nlText,
  QPS_FIXED,
  QPS_FREE,
  SDPA,
} from "../support/sample-files.js";
import { mtx, SAMPLE_MATRICES } from "../support/sample-matrices.js";
import type { FuzzTarget } from "./fuzz.js";

const within = (indices: Int32Array, low: number, end: number) => indices.every((index) => index >= low && index < end);

/** The kernels trust their indices, so a problem must be sound before it reaches them, and then start to solve. */
function checkProblem(problem: Problem): void {
  const { start, lower, upper, constraintLower, constraintUpper } = problem;
  const [n, m] = [start.length, constraintLower.length];
  assert.deepEqual([lower.length, upper.length, constraintUpper.length], [n, n, m]);
  assert(start.every(Number.isFinite));
  assert(![lower, upper, constraintLower, constraintUpper].some((bounds) => bounds.includes(NaN)));
  if (problem.kind === "expression") {
    const { graph, roots, linear } = problem;
    assert(within(roots, -1, graph.op.length) && within(linear.row, 0, m + 1) && within(linear.variable, 0, n));
    assert(
      graph.op.every((_, k) =>
        within(graph.argument.subarray(graph.argumentStart[k], graph.argumentStart[k + 1]), 0, k),
      ),
    );
  } else {
    assert(within(problem.A.rowIndices, 0, m) && within(problem.P.rowIndices, 0, n));
    assert([problem.A.values, problem.P.values, problem.q].every((values) => values.every(Number.isFinite)));
  }
  // A few bytes can ask for a semidefinite block that takes seconds to factorize.
  if (problem.kind === "cone" && m > 10_000) return;
  assert.equal(solve(problem, { maxIterations: 2 }).x.length, n);
}

const readFile = (bytes: Uint8Array) => checkProblem(parseProblem(bytes, { relaxIntegers: true }));

function readMatrixFile(bytes: Uint8Array): void {
  const matrix = parseMatrixMarket(bytes);
  if (matrix.rows + matrix.columns > 10_000) return;
  assert.deepEqual(sparseMatrix(matrix), matrix);
  const factors = lu(matrix);
  assert.equal(factors.solve(new Float64Array(matrix.rows).fill(1)).length, matrix.columns);
  factors.dispose();
}

/** A and B stand for variables, P for a parameter and V for an array. */
function readTemplate(bytes: Uint8Array): void {
  const model = new Model();
  const V = model.variables("x", 2, { start: 0.5 });
  const values = { A: V[0], B: V[1], P: model.parameter("p", 2), V };
  const text = Buffer.from(bytes).toString("latin1");
  const strings = text.split(/[ABPV]/);
  const holes = (text.match(/[ABPV]/g) ?? []) as (keyof typeof values)[];
  const made = expr(Object.assign(strings, { raw: strings }), ...holes.map((hole) => values[hole]));
  if (text.includes("?") || !text.includes("=")) model.minimize(made);
  else model.constraint(made);
  checkProblem(model.toProblem());
}

export const targets: Record<string, FuzzTarget> = {
  "nl-text": {
    samples: [NL_TEXT, NL_SMALL, nlText({ n: 2, integers: 1 }, "O0 0|o0|o64|2|n-1|n1|n3|v0|o57|o6|v0|v1|n1|b|3|0 0 1")],
    read: readFile,
  },
  "nl-binary": {
    samples: [
      nlBinary(NL_SIZES, NL_BODY),
      nlBinary(NL_SIZES, NL_BODY, false),
      nlBinary(NL_SIZES, NL_BODY, true, "z"),
      nlBinary(NL_SIZES, NL_BODY, false, "h"),
    ],
    read: readFile,
  },
  "mps-free": {
    samples: [QPS_FREE, QPS_FREE.replace(" crème mix", " m 'MARKER' 'INTORG'\n$&"), MPS_DISC],
    read: readFile,
  },
  "mps-fixed": { samples: [QPS_FIXED], read: readFile },
  lp: { samples: [LP, LP_DISC], read: readFile },
  sdpa: {
    samples: [SDPA, `${SDPA}*INTEGER\n*2\n`, "1\n2\n3 1\n-1\n0,1,1,3,1\n1 1 2 2 1\n1 2 1 1 -2\n"],
    read: readFile,
  },
  model: { samples: [MODEL_TEXT], read: readFile },
  "matrix-market": { samples: Object.values(SAMPLE_MATRICES).map(([text]) => text), read: readMatrixFile },
  vector: {
    samples: ["# b\n1.5\n-2D1 3\n", mtx("array real general", "3 1|1|0|2.5")],
    read: (bytes) => assert(readVector(bytes, "b", 3).every(Number.isFinite)),
  },
  gzip: {
    samples: [
      gzipSync(NL_TEXT),
      gzipSync(QPS_FREE, { level: 0 }),
      Buffer.concat([gzipSync("* a\n"), gzipSync(QPS_FIXED)]),
    ],
    read(bytes) {
      const problem = parseProblem(bytes);
      assert.deepEqual(parseProblem(inflate(bytes, "zlib")), problem);
    },
  },
  expr: {
    samples: [
      "(1 - A)^2 + 100 * (B - A ** 2)^2 / P",
      "-P <= sin(A) * max(V, 3) + dot(V, V) <= 2.5e1",
      "A > 0 && !(B == 1) || A != B ? log(A) % 2 : atan2(-B, pi)",
    ],
    read: readTemplate,
  },
};
