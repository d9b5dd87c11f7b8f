// A child process that solves each problem it is sent with one peer. The time leaves out the change of form.
// With `file PATH` it is a command that solves one file with Clarabel, which has no reader and so borrows ours.
import type { CscData } from "../../src/linalg/sparse/csc.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { readProblem } from "../../src/node/read-problem.js";
import { clarabel } from "../support/clarabel.js";
import { fastest } from "../support/timing.js";
import { conicForm } from "./conic-form.js";

type Prepare = (problem: QuadraticProblem) => () => { status: string; x: ArrayLike<number> };

const prepareClarabel: Prepare = (problem) => clarabel(conicForm(problem));

async function highs(): Promise<Prepare> {
  const solver = await (await import("highs")).default();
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

async function solveFile(path: string): Promise<void> {
  const started = performance.now();
  const { status, x } = prepareClarabel((await readProblem(path)) as QuadraticProblem)();
  const answer = JSON.stringify({ status, x: Array.from(x ?? []), seconds: (performance.now() - started) / 1000 });
  // Like the command, it does not wait for V8 to finish optimizing.
  process.stdout.write(answer, () => process.exit());
}

function serve(prepare: Prepare): void {
  process.on("message", ({ problem, budget }: { problem: QuadraticProblem; budget: number }) => {
    const run = prepare(problem);
    process.send?.("started");
    const { result, seconds } = fastest(run, budget);
    process.send?.({ status: result.status, x: result.x ?? [], seconds });
  });
  process.send?.("ready");
}

if (process.argv[2] === "file") await solveFile(process.argv[3]);
else serve(process.argv[2] === "highs" ? await highs() : prepareClarabel);
