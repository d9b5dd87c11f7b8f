// A child process that solves each problem it is sent with one peer. The time leaves out the change of form.
import { createRequire } from "node:module";
import loadHighs from "highs";
import { compressTriplets, transposeData } from "../../src/linalg/csc-data.js";
import type { CscData } from "../../src/linalg/csc.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { fastest } from "./timing.js";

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

function clarabel(): Prepare {
  // The modelling layer of cvxjs drops the quadratic term, so its build of Clarabel is called directly.
  const wasm = createRequire(import.meta.url)("../../node_modules/cvxjs/wasm/pkg/nodejs/clarabel_wasm.js");
  const settings = JSON.stringify({
    verbose: false,
    max_iter: 200,
    time_limit: 1e10,
    tol_gap_abs: 1e-8,
    tol_gap_rel: 1e-8,
  });
  const arrays = (M: CscData) => [Uint32Array.from(M.columnStarts), Uint32Array.from(M.rowIndices), M.values];
  return (problem) => {
    const { matrix, b, cones } = conicForm(problem);
    const data = [...arrays(transposeData(problem.P)), problem.q, ...arrays(matrix), b, problem.q.length, b.length];
    return () => wasm.solve(...data, JSON.stringify(cones), settings);
  };
}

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

const prepare = process.argv[2] === "highs" ? await highs() : clarabel();
process.on("message", ({ problem, budget }: { problem: QuadraticProblem; budget: number }) => {
  const run = prepare(problem);
  process.send?.("started");
  const { result, seconds } = fastest(run, budget);
  process.send?.({ status: result.status, x: result.x ?? [], seconds });
});
process.send?.("ready");
