// A child process that solves each problem it is sent with one peer. The time leaves out the change of form.
import loadHighs from "highs";
import { compressTriplets, transposeData } from "../../src/linalg/sparse/csc-data.js";
import type { CscData } from "../../src/linalg/sparse/csc.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { clarabel } from "../support/clarabel.js";
import { fastest } from "../support/timing.js";

type Prepare = (problem: QuadraticProblem) => () => { status: string; x: ArrayLike<number> };

/** Ax + s = b with s in a zero cone and then a nonnegative one. */
function conicForm({ A, q, lower, upper, constraintLower, constraintUpper }: QuadraticProblem) {
  const byRows = transposeData(A);
  const [rowIndices, columnIndices, values, b]: number[][] = [[], [], [], []];
  const low = [...constraintLower, ...lower];
  const high = [...constraintUpper, ...upper];
  const add = (k: number, sign: number, bound: number) => {
    const entry = (j: number, value: number) => [
      rowIndices.push(b.length),
      columnIndices.push(j),
      values.push(sign * value),
    ];
    if (k >= A.rows) entry(k - A.rows, 1);
    for (let e = byRows.columnStarts[k]; e < byRows.columnStarts[k + 1]; e++)
      entry(byRows.rowIndices[e], byRows.values[e]);
    b.push(sign * bound);
  };
  low.forEach((bound, k) => bound === high[k] && add(k, 1, bound));
  const zero = b.length;
  low.forEach((bound, k) => {
    if (bound < high[k] && bound > -Infinity) add(k, -1, bound);
    if (bound < high[k] && high[k] < Infinity) add(k, 1, high[k]);
  });
  const matrix = compressTriplets({
    rows: b.length,
    columns: q.length,
    rowIndices: Int32Array.from(rowIndices),
    columnIndices: Int32Array.from(columnIndices),
    values: Float64Array.from(values),
  });
  return { matrix, b: Float64Array.from(b), cones: { zero, nonneg: b.length - zero, soc: [], exp: 0, power: [] } };
}

const prepareClarabel: Prepare = (problem) => {
  const { matrix, b, cones } = conicForm(problem);
  return clarabel({ P: transposeData(problem.P), q: problem.q, A: matrix, b, cones });
};

async function highs(): Promise<Prepare> {
  const solver = await loadHighs();
  const columns = ({ columnStarts, rowIndices, values }: CscData) => ({
    starts: columnStarts,
    indices: rowIndices,
    values,
  });
  return ({ P, q, A, lower, upper, constraintLower, constraintUpper }) => {
    const sizes = { numCols: A.columns, numRows: A.rows };
    const data = {
      ...{
        ...sizes,
        colCost: q,
        colLower: lower,
        colUpper: upper,
        rowLower: constraintLower,
        rowUpper: constraintUpper,
      },
      matrix: { format: "csc" as const, ...sizes, ...columns(A) },
      hessian: { format: "triangular" as const, dimension: A.columns, ...columns(P) },
    };
    return () =>
      solver.withModel(data, (model) => {
        model.options.set({ output_flag: false, time_limit: Number(process.argv[3]) });
        model.run();
        const optimal = model.getModelStatus() === solver.constants.modelStatus.optimal;
        return { status: optimal ? "optimal" : "failed", x: model.getSolution().colValue };
      });
  };
}

const prepare = process.argv[2] === "highs" ? await highs() : prepareClarabel;
process.on("message", ({ problem, budget }: { problem: QuadraticProblem; budget: number }) => {
  const run = prepare(problem);
  process.send?.("started");
  const { result, seconds } = fastest(run, budget);
  process.send?.({ status: result.status, x: result.x ?? [], seconds });
});
process.send?.("ready");
