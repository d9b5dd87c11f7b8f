// Problems that are written twice: as a model, and as matrices. Each way starts from the same data and ends solved.
import { seededUniform } from "../../test/support/random.js";
import * as karush from "../../src/index.js";

type Library = typeof karush;
export type Way = () => karush.ResultData;

export interface Comparison {
  readonly model: Way;
  readonly matrices: Record<string, Way>;
}

const { Model, solve, solveQP, solveConeQP } = karush;
const list = <T>(length: number, entry: (k: number) => T) => Array.from({ length }, (_, k) => entry(k));
const randomRows = (m: number, n: number, random: () => number) => list(m, () => new Float64Array(n).map(random));

function inner(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let k = 0; k < a.length; k++) total += a[k] * b[k];
  return total;
}

/** Collects at most `capacity` entries of a sparse matrix. */
function triplets(rows: number, columns: number, capacity: number, write: (add: Add) => void) {
  const [rowIndices, columnIndices] = [new Int32Array(capacity), new Int32Array(capacity)];
  const values = new Float64Array(capacity);
  let count = 0;
  write((i, j, value) => {
    rowIndices[count] = i;
    columnIndices[count] = j;
    values[count++] = value;
  });
  const [i, j] = [rowIndices.subarray(0, count), columnIndices.subarray(0, count)];
  return { rows, columns, rowIndices: i, columnIndices: j, values: values.subarray(0, count) };
}
type Add = (i: number, j: number, value: number) => void;

/** Minimize ‖Ax − b‖² + λ‖x‖₁. */
export function lasso(m: number, n: number): Comparison {
  const random = seededUniform(1);
  const A = randomRows(m, n, random);
  const planted = new Float64Array(n).map((_, j) => (j % 10 ? 0 : random()));
  const b = Float64Array.from(A, (row) => inner(row, planted) + 0.1 * random());
  const lambda = m / 50;
  /** The rows t − x ≥ 0 and t + x ≥ 0, where t follows x. */
  const addMagnitudes = (add: Add) => {
    for (let row = 0; row < 2 * n; row++) {
      add(row, row >> 1, row % 2 ? 1 : -1);
      add(row, n + (row >> 1), 1);
    }
  };
  return {
    model() {
      const model = new Model();
      const x = model.variables("x", n);
      model.minimize(karush.expr`sumSquares(residuals(${A}, ${x}, ${b})) + ${lambda} * norm(${x}, 1)`);
      return solve(model);
    },
    matrices: {
      "P = 2AᵀA"() {
        const columns = list(n, () => new Float64Array(m));
        for (let i = 0; i < m; i++) for (let j = 0; j < n; j++) columns[j][i] = A[i][j];
        const P = triplets(2 * n, 2 * n, n * n, (add) => {
          for (let j = 0; j < n; j++) for (let i = j; i < n; i++) add(i, j, 2 * inner(columns[i], columns[j]));
        });
        const q = list(2 * n, (j) => (j < n ? -2 * inner(columns[j], b) : lambda));
        const rows = triplets(2 * n, 2 * n, 4 * n, addMagnitudes);
        return solveQP({ P, triangle: "lower", q, constant: inner(b, b), A: rows, l: 0 });
      },
      "variables for Ax − b"() {
        const P = triplets(2 * n + m, 2 * n + m, m, (add) => A.forEach((_, i) => add(2 * n + i, 2 * n + i, 2)));
        const rows = triplets(2 * n + m, 2 * n + m, 4 * n + m * (n + 1), (add) => {
          addMagnitudes(add);
          for (let i = 0; i < m; i++) {
            for (let j = 0; j < n; j++) add(2 * n + i, j, A[i][j]);
            add(2 * n + i, 2 * n + i, -1);
          }
        });
        const q = new Float64Array(2 * n + m).fill(lambda, n, 2 * n);
        const side = (first: number) => list(2 * n + m, (i) => (i < 2 * n ? first : b[i - 2 * n]));
        return solveQP({ P, q, A: rows, l: side(0), u: side(Infinity) });
      },
    },
  };
}

/** Minimize ½wᵀΣw − μᵀw over the simplex, with a dense Σ. */
export function portfolio(n: number): Comparison {
  const random = seededUniform(2);
  const loadings = randomRows(n, 30, () => 0.05 * random());
  const risk = list(n, (i) => Float64Array.from(loadings, (row, j) => inner(row, loadings[i]) + (i === j ? 0.02 : 0)));
  const gain = list(n, () => 0.05 + 0.02 * random());
  return {
    model() {
      const model = new Model();
      const w = model.variables("w", n, { lower: 0 });
      model.minimize(karush.expr`quadraticForm(${w}, ${risk}) / 2 - dot(${gain}, ${w})`);
      model.constraint(karush.expr`sum(${w}) == 1`);
      return solve(model);
    },
    matrices: {
      solveQP: () => solveQP({ P: risk, q: gain.map((g) => -g), A: [gain.map(() => 1)], l: 1, u: 1, lower: 0 }),
    },
  };
}

/** Join a chain of facilities in the plane to each other and to a client each, at the least weighted length. */
export function sumOfNorms(count: number): Comparison {
  const random = seededUniform(3);
  const sites = count / 2;
  const clients = list(sites, (k) => [k / 10 + random(), random()]);
  const weights = list(count, () => 1.5 + random());
  return {
    model() {
      const model = new Model();
      const p = model.variables("p", [sites, 2]);
      const length = (k: number) => {
        const [from, to] = k < sites ? [p[k], clients[k]] : [p[k - sites], p[k - sites + 1] ?? [0, 0]];
        return karush.norm([karush.subtract(from[0], to[0]), karush.subtract(from[1], to[1])]);
      };
      model.minimize(karush.dot(weights, list(count, length)));
      return solve(model);
    },
    matrices: {
      // Cone k holds a length and its vector. Facility k is at clients[k] plus the vector of cone k.
      solveConeQP() {
        const A = triplets(count, 3 * count, 3 * count, (add) => {
          for (let row = 0; row < count; row++) {
            const [k, place] = [row >> 1, 1 + (row % 2)];
            add(row, 3 * (sites + k) + place, 1);
            add(row, 3 * k + place, -1);
            if (k + 1 < sites) add(row, 3 * (k + 1) + place, 1);
          }
        });
        const b = list(count, (row) => clients[row >> 1][row % 2] - (clients[(row >> 1) + 1]?.[row % 2] ?? 0));
        const q = list(3 * count, (j) => (j % 3 ? 0 : weights[j / 3]));
        return solveConeQP({ q, A, b, cones: list(count, () => ({ type: "second-order", size: 3 })) });
      },
    },
  };
}

/** Ridge logistic regression: with the functions of matrices, and with the `dot` of each row that any release has. */
export function logistic(m: number, n: number): { model: Way; byRows: (library: Library) => karush.ResultData } {
  const random = seededUniform(4);
  const planted = new Float64Array(n).map(() => (6 * random()) / Math.sqrt(n));
  // Each row is a sample times minus its label.
  const A = randomRows(m, n, random).map((row) =>
    inner(row, planted) + 2 * random() > 0 ? row.map((entry) => -entry) : row,
  );
  return {
    model() {
      const model = new Model();
      const x = model.variables("x", n);
      const losses = karush.multiplyVector(A, x).map((z) => karush.logSumExp(0, z));
      model.minimize(karush.sum(losses, karush.sumSquares(x)));
      return solve(model);
    },
    byRows({ Model, dot, expr, solve, sum }) {
      const model = new Model();
      const x = model.variables("x", n);
      const loss = sum(A, (row) => expr`log(1 + exp(${dot(row, x)}))`);
      model.minimize(sum(loss, dot(x, x)));
      return solve(model);
    },
  };
}
