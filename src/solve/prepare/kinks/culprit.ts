// Names a kink that was left as it is, and on which a run has ended.
import { fillSeeded, Vector } from "../../../linalg/vectors/vector.js";
import { Evaluator } from "../../../model/builder/evaluator.js";
import { Op } from "../../../model/graph.js";
import { constraintName, variableName, type ExpressionProblem } from "../../../model/problem.js";
import { expressionNlp } from "../../../model/tape/index.js";
import { scoped } from "../../../wasm/arena.js";
import { findSizes } from "../sizes.js";
import { argumentsOf, weightOf } from "./outline.js";
import { useOf, type Plan, type Step } from "./plan.js";

/** A point is on a kink if a step of this share of the variables' sizes could cross it. */
const NEAR = 1e-4;
const SPELT = { depth: 5, terms: 3 };
const INFIX: Partial<Record<number, readonly [symbol: string, binding: number]>> = {
  [Op.Sum]: [" + ", 1],
  [Op.Dot]: [" + ", 1],
  [Op.Subtract]: [" - ", 1],
  [Op.Multiply]: [" * ", 2],
  [Op.Divide]: [" / ", 2],
  [Op.Power]: ["^", 3],
};

/** The top of a formula, with parameters as their values. It gets parentheses if it binds less than `binding`. */
function spell(problem: ExpressionProblem, node: number, depth = SPELT.depth, binding = 0): string {
  const { graph, parameters } = problem;
  const [op, value] = [graph.op[node], graph.value[node]];
  const number = (a: number) => String(Number(a.toPrecision(6)));
  if (op === Op.Variable) return variableName(problem, value);
  if (op === Op.Constant || op === Op.Parameter) return number(op === Op.Constant ? value : parameters[value]);
  if (depth === 0) return "…";
  const [symbol, own] = INFIX[op] ?? [", ", 0];
  const all = argumentsOf(graph, node);
  const terms = Array.from(all.subarray(0, SPELT.terms), (each, k) => {
    if (op === Op.Dot) return `${number(weightOf(graph, node, k))} * ${spell(problem, each, depth - 1, 2)}`;
    const tighter = op === Op.Power || (k > 0 && (op === Op.Subtract || op === Op.Divide));
    return spell(problem, each, depth - 1, op === Op.Negate ? 2 : own + Number(tighter));
  });
  const text = (all.length > terms.length ? [...terms, "…"] : terms).join(symbol);
  if (own === 0 && op !== Op.Negate) return `${Object.keys(Op)[op].toLowerCase()}(${text})`;
  const signed = op === Op.Negate ? `-${text}` : text;
  return (own || 1) < binding ? `(${signed})` : signed;
}

/** How far each term is from its kink at x. */
function gapsAt({ graph, parameters }: ExpressionProblem, steps: readonly Step[], x: Float64Array): number[] {
  const evaluator = new Evaluator(graph, x, parameters);
  return steps.map(({ node }) => {
    const op = graph.op[node];
    if (op !== Op.Min && op !== Op.Max) return evaluator.valueOf(node) as number;
    const values = Float64Array.from(argumentsOf(graph, node), (each) => evaluator.valueOf(each) as number).sort();
    const [one, other] = op === Op.Min ? values : values.subarray(-2);
    return other - one;
  });
}

function stepsAround(problem: ExpressionProblem, x: Float64Array): Float64Array[] {
  return scoped(() => {
    const nlp = expressionNlp(problem);
    const { variables } = findSizes({ problem, nlp, bounds: nlp, formsHessian: true });
    const at = Vector.from(x);
    const step = fillSeeded(at.clone());
    step.product(step, variables.larger(variables, at.clone().absolute(at)));
    return [NEAR, -NEAR].map((share) => at.clone().axpy(share, step).toArray());
  });
}

/** Says which of these terms x lies on, if any: `exactly`, or else near enough to have stopped a method. */
export function kinkUnder(plan: Plan, steps: readonly Step[], x: Float64Array, exactly: boolean): string | undefined {
  const { problem, owners } = plan;
  if (steps.length === 0) return undefined;
  const gaps = gapsAt(problem, steps, x);
  const around = exactly ? [] : stepsAround(problem, x).map((point) => gapsAt(problem, steps, point));
  const found = steps.filter((_, k) => gaps[k] === 0 || around.some((there) => gaps[k] <= there[k] - gaps[k]));
  if (found.length === 0) return undefined;
  const [{ node, side }] = found;
  const row = owners[useOf(node, side)] - 1;
  const place = row === problem.roots.length - 1 ? "the objective" : `constraint ${constraintName(problem, row)}`;
  const others = found.length > 1 ? `, and on ${found.length - 1} more` : "";
  return `the point lies on the kink of ${spell(problem, node)} in ${place}${others}`;
}
