import { GraphBuilder, Op } from "../../src/model/graph.js";
import type { ExpressionProblem, Problem } from "../../src/model/problem.js";
import {
  commonTargets,
  countSolved,
  listedProblems,
  rerunAll,
  timePerIteration,
  type Rerun,
} from "../support/paper-runs.js";
import type { Paper } from "../support/paper.js";
import { shareTarget } from "../support/report.js";
import type { Answer } from "../support/test-set.js";

const METHOD = "quadratic-penalty";

/** Adds the constraint g₁ − g₁² = 0, where g₁ = 0 is the first, so that the Jacobian is rank deficient everywhere. */
function degenerate(problem: Problem): Problem {
  const { graph, roots, linear, constraintLower, constraintUpper } = problem as ExpressionProblem;
  const m = constraintLower.length;
  const builder = new GraphBuilder();
  graph.op.forEach((op, k) => {
    if (op <= Op.Parameter) builder.leaf(op as typeof Op.Constant, graph.value[k]);
    else builder.list(op as Op, graph.argument, graph.argumentStart[k], graph.argumentStart[k + 1]);
  });
  const terms = [builder.leaf(Op.Constant, -constraintLower[0]), ...(roots[0] < 0 ? [] : [roots[0]])];
  linear.row.forEach((row, k) => {
    if (row !== 0) return;
    const factors = [builder.leaf(Op.Constant, linear.coefficient[k]), builder.leaf(Op.Variable, linear.variable[k])];
    terms.push(builder.list(Op.Multiply, factors));
  });
  const g = builder.list(Op.Sum, terms);
  const added = builder.binary(Op.Subtract, g, builder.binary(Op.Power, g, builder.leaf(Op.Constant, 2)));
  return {
    ...(problem as ExpressionProblem),
    graph: builder.graph(),
    roots: Int32Array.from([...roots.subarray(0, m), added, roots[m]]),
    linear: { ...linear, row: linear.row.map((row) => (row === m ? m + 1 : row)) },
    constraintLower: Float64Array.from([...constraintLower, 0]),
    constraintUpper: Float64Array.from([...constraintUpper, 0]),
  };
}

/** Where g₁ = 0 the added row has the gradient of g₁, so its multiplier belongs to the first. */
function withoutAddedRow({ status, objective, x, multipliers }: Answer): Answer {
  const y = Array.from(multipliers);
  y[0] += y.pop() ?? 0;
  return { status, objective, x, multipliers: y };
}

/** The paper counts gradients: one at the start, and one for each iteration. */
const iterationsOf =
  (kind: "std" | "deg") =>
  ({ paper }: Rerun) =>
    paper[`${kind}_error`] === "0" ? +paper[`${kind}_ng`] - 1 : NaN;

export default {
  citation: "Armand, Benoist, Omhenni and Pateloup (2014), Tables 2 to 4",
  async run(session) {
    const listed = listedProblems("armand-quadratic-penalty", session);
    // The tolerance is relative to terms that reach 1e3 here, and the checker's limit of 1e-6 is not.
    const options = { tolerance: 1e-8 };
    const standard = await rerunAll(METHOD, listed, session, { options });
    const deficient = await rerunAll(METHOD, listed, session, {
      options,
      change: degenerate,
      restore: withoutAddedRow,
    });
    const ours = ({ solved, result, outcome }: Rerun) => (solved ? result.iterations : outcome);
    session.print(
      "Iterations",
      standard.map((run, k) => ({
        problem: run.entry.name,
        standard: ours(run),
        paper: iterationsOf("std")(run),
        degenerate: ours(deficient[k]),
        "paper's": iterationsOf("deg")(run),
      })),
    );
    const theirs = (kind: string) => listed.filter(({ paper }) => paper[`${kind}_error`] === "0").length;
    return [
      shareTarget("solved", countSolved(standard), listed.length, 95, theirs("std")),
      ...commonTargets(standard, iterationsOf("std")),
      shareTarget("degenerate: solved", countSolved(deficient), listed.length, 85, theirs("deg")),
      ...commonTargets(deficient, iterationsOf("deg"), "degenerate: "),
      ...(await timePerIteration(METHOD, listed, session)),
    ];
  },
} satisfies Paper;
