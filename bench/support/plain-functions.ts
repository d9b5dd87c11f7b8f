// Turns a problem that was read from a file into the JavaScript that a user would write: straight-line code for each
// function and for its gradient.
import { Op, type Graph } from "../../src/model/graph.js";
import type { ExpressionProblem } from "../../src/model/problem.js";

interface PlainFunction {
  value(x: ArrayLike<number>): number;
  gradient(x: ArrayLike<number>): number[];
}

/** The code of an operation on the arguments `a`, and of its derivatives by each, given its own value `v`. */
type Rule = (a: string[], v: string) => [value: string, derivatives: string[]];

const comparison =
  (sign: string): Rule =>
  ([a, b]) => [`+(${a} ${sign} ${b})`, []];

const extreme =
  (name: string): Rule =>
  (a, v) => [`Math.${name}(${a})`, a.map((_, k) => `+([${a}].indexOf(${v}) === ${k})`)];

const weighted =
  (weights: ArrayLike<number>): Rule =>
  (a) => [a.map((term, k) => `(${weights[k]}) * ${term}`).join(" + ") || "0", a.map((_, k) => `${weights[k]}`)];

const RULES: Partial<Record<number, Rule>> = {
  [Op.Sum]: (a) => [a.join(" + "), a.map(() => "1")],
  [Op.Min]: extreme("min"),
  [Op.Max]: extreme("max"),
  [Op.If]: ([test, a, b]) => [`${test} ? ${a} : ${b}`, ["0", `+!!${test}`, `+!${test}`]],
  [Op.Subtract]: ([a, b]) => [`${a} - ${b}`, ["1", "-1"]],
  [Op.Multiply]: ([a, b]) => [`${a} * ${b}`, [b, a]],
  [Op.Divide]: ([a, b], v) => [`${a} / ${b}`, [`1 / ${b}`, `-${v} / ${b}`]],
  [Op.Power]: ([a, b], v) =>
    b === "(2)"
      ? [`${a} * ${a}`, [`2 * ${a}`]]
      : [`${a} ** ${b}`, [`${b} * ${a} ** (${b} - 1)`, `${v} && ${v} * Math.log(${a})`]],
  [Op.Less]: comparison("<"),
  [Op.LessEqual]: comparison("<="),
  [Op.Equal]: comparison("==="),
  [Op.And]: ([a, b]) => [`+!!(${a} && ${b})`, []],
  [Op.Negate]: ([a]) => [`-${a}`, ["-1"]],
  [Op.Abs]: ([a]) => [`Math.abs(${a})`, [`Math.sign(${a})`]],
  [Op.Sqrt]: ([a], v) => [`Math.sqrt(${a})`, [`0.5 / ${v}`]],
  [Op.Exp]: ([a], v) => [`Math.exp(${a})`, [v]],
  [Op.Log]: ([a]) => [`Math.log(${a})`, [`1 / ${a}`]],
  [Op.Sin]: ([a]) => [`Math.sin(${a})`, [`Math.cos(${a})`]],
  [Op.Cos]: ([a]) => [`Math.cos(${a})`, [`-Math.sin(${a})`]],
  [Op.Asin]: ([a]) => [`Math.asin(${a})`, [`1 / Math.sqrt(1 - ${a} * ${a})`]],
};

const argumentsOf = (graph: Graph, node: number) => [
  ...graph.argument.subarray(graph.argumentStart[node], graph.argumentStart[node + 1]),
];

/** The operations that `root` depends on, arguments first. */
function operationsUnder(graph: Graph, root: number): number[] {
  const reached = new Set(root < 0 ? [] : [root]);
  for (const node of reached) for (const argument of argumentsOf(graph, node)) reached.add(argument);
  return [...reached].filter((node) => graph.op[node] > Op.Parameter).sort((a, b) => a - b);
}

/** Row `row` of a problem, times `sign`. Row m is the objective. */
function plainFunction(problem: ExpressionProblem, row: number, sign = 1): PlainFunction {
  const { graph, linear } = problem;
  const root = problem.roots[row];
  const name = (node: number) => {
    if (graph.op[node] === Op.Constant) return `(${graph.value[node]})`;
    return graph.op[node] === Op.Variable ? `x[${graph.value[node]}]` : `v${node}`;
  };
  const adjoint = (node: number) => (graph.op[node] === Op.Variable ? `g${graph.value[node]}` : `d${node}`);

  const operations = operationsUnder(graph, root);
  const forward: string[] = [];
  const backward: string[] = [];
  for (const node of operations) {
    const rule =
      graph.op[node] === Op.Dot ? weighted(graph.weight?.subarray(graph.value[node]) ?? []) : RULES[graph.op[node]];
    if (!rule) throw new Error(`no rule for operation ${graph.op[node]}`);
    const inputs = argumentsOf(graph, node);
    const [value, derivatives] = rule(inputs.map(name), name(node));
    forward.push(`const ${name(node)} = ${value};`);
    derivatives.forEach((derivative, k) => {
      if (graph.op[inputs[k]] !== Op.Constant) backward.push(`${adjoint(inputs[k])} += d${node} * (${derivative});`);
    });
  }
  if (root >= 0 && graph.op[root] !== Op.Constant) backward.push(`${adjoint(root)} += ${sign};`);

  const slopes = Array.from(problem.start, () => 0);
  linear.row.forEach((i, k) => i === row && (slopes[linear.variable[k]] += linear.coefficient[k]));
  const terms = [root < 0 ? "0" : name(root), ...slopes.flatMap((slope, j) => (slope ? `${slope} * x[${j}]` : []))];
  const gradient = [
    ...forward,
    ...slopes.map((slope, j) => `let g${j} = ${sign * slope};`),
    ...operations.map((node) => `let d${node} = 0;`),
    ...backward.reverse(),
    `return [${slopes.map((_, j) => `g${j}`)}];`,
  ];
  return {
    value: new Function("x", `${forward.join("\n")} return ${sign} * (${terms.join(" + ")});`),
    gradient: new Function("x", gradient.join("\n")),
  } as PlainFunction;
}

export type PlainProblem = ReturnType<typeof plainProblem>;

/** The problem as `minimize` takes it, with gradients. Nothing is marked as linear. */
export function plainProblem(problem: ExpressionProblem) {
  const { start, lower, upper, constraintLower, constraintUpper, sense } = problem;
  const { value, gradient } = plainFunction(problem, constraintLower.length, sense === "maximize" ? -1 : 1);
  return {
    objective: value,
    gradient,
    start: [...start],
    lower: [...lower],
    upper: [...upper],
    constraints: Array.from(constraintLower, (low, i) => ({
      ...plainFunction(problem, i),
      lower: low,
      upper: constraintUpper[i],
    })),
  };
}
