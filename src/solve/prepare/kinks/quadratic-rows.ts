// Writes rows ‖a‖² ≤ u as ‖a‖ ≤ √u, where the cone methods will be faster. That is so for a few long terms, as in a
// factor model of risk, whose dense Hessian a cone does without. Otherwise `interior-point` is several times faster.
import { GraphBuilder, Op, type Graph } from "../../../model/graph.js";
import type { ExpressionProblem } from "../../../model/problem.js";
import { Intervals } from "./intervals.js";
import { argumentsOf, baseOf, findTraits } from "./outline.js";
import { Squares } from "./squares.js";

/** The longest term must have so many entries, and its square so many times those of all terms together. */
const WORTH = { width: 100, ratio: 8 };

export interface Rooted {
  readonly problem: ExpressionProblem;
  /** What turns each of its multipliers into the user's. */
  readonly factors: Float64Array;
  /** Those of the user's graph. */
  readonly traits: Uint8Array;
}

/** About how many variables a term has. */
function widthOf({ argument, argumentStart: start }: Graph, node: number): number {
  let width = 1;
  for (let k = start[node]; k < start[node + 1]; k++) width += Math.max(1, start[argument[k] + 1] - start[argument[k]]);
  return width;
}

function hasLongSquare(graph: Graph): boolean {
  for (let node = graph.op.indexOf(Op.Power); node >= 0; node = graph.op.indexOf(Op.Power, node + 1))
    if (baseOf(graph, node, 2) >= 0 && widthOf(graph, argumentsOf(graph, node)[0]) >= WORTH.width) return true;
  return false;
}

/** By a model's `roots`, so that the new functions stay the same objects and keep their tapes. */
const kept = /* @__PURE__ */ new WeakMap<Int32Array, { rows: string } & Pick<ExpressionProblem, "graph" | "roots">>();

/** Undefined if there is no such row, or if it does not pay and is not wanted `always`. */
export function withRootsTaken(problem: ExpressionProblem, always: boolean): Rooted | undefined {
  const { graph, roots, linear, start, constraintLower: lower, constraintUpper: upper } = problem;
  const isCapped = (u: number, i: number) => u > 0 && u < Infinity && lower[i] <= 0 && roots[i] >= 0;
  if (!always && (start.length < WORTH.width || !upper.some(isCapped) || !hasLongSquare(graph))) return undefined;
  const traits = findTraits(graph);
  const squares = new Squares(graph, traits, new Intervals(problem, traits));
  const mixed = new Set(linear.row.filter((_, k) => linear.coefficient[k] !== 0));
  let [longest, total] = [0, 0];
  const rows = Array.from(upper.keys()).filter((i) => {
    const terms = isCapped(upper[i], i) && !mixed.has(i) && squares.ofSum(roots[i]);
    for (const { base } of terms || []) {
      const width = base < 0 ? 0 : widthOf(graph, base);
      [longest, total] = [Math.max(longest, width), total + width];
    }
    return terms;
  });
  if (always ? rows.length === 0 : longest < WORTH.width || longest ** 2 < WORTH.ratio * total) return undefined;

  let functions = kept.get(roots);
  if (functions?.rows !== rows.join()) {
    const [builder, own] = [GraphBuilder.continuing(graph), roots.slice()];
    for (const i of rows) own[i] = builder.unary(Op.Sqrt, roots[i]);
    kept.set(roots, (functions = { rows: rows.join(), graph: builder.graph(), roots: own }));
  }
  const [constraintUpper, factors] = [upper.slice(), upper.map(() => 1)];
  const constraintSizes = problem.constraintSizes?.slice();
  for (const i of rows) {
    constraintUpper[i] = Math.sqrt(upper[i]);
    factors[i] = 0.5 / constraintUpper[i];
    if (constraintSizes) constraintSizes[i] = Math.sqrt(constraintSizes[i]);
  }
  const changes = { graph: functions.graph, roots: functions.roots, constraintUpper, constraintSizes };
  return { problem: { ...problem, ...changes }, factors, traits };
}
