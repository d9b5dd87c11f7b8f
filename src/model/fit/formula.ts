// A curve given as a formula: one expression, for one point, whose tape runs over the columns of the data.
import { InputError } from "../../errors.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { problemOf } from "../algebra/subgraphs.js";
import { runSteps } from "../builder/expr.js";
import { apply, Comparison, Expression, nodeIn } from "../builder/expression.js";
import { Store } from "../builder/store.js";
import { parseTemplate } from "../builder/template.js";
import { Op } from "../graph.js";
import { overData } from "../tape/over-data.js";
import { densePattern, type Fit } from "./read.js";

/**
 * `parameters` are their names, or their number if they are written like b[0]. Several predictors are x[0], x[1] and
 * so on, or x1, x2 and so on.
 */
export function readFormula(
  text: string,
  parameters: readonly string[] | number,
  points: Float64Array | Float64Array[],
  y: Float64Array,
  weights: Float64Array | undefined,
): Fit["load"] {
  const store = new Store();
  const leaf = (op: typeof Op.Variable | typeof Op.Parameter, index: number) =>
    new Expression(store, store.graph.leaf(op, index), op === Op.Variable);
  const predictors = Array.isArray(points) ? points[0].length : 1;
  const known = new Map<string, Expression>();
  for (let k = 0; k < predictors; k++) {
    const column = leaf(Op.Parameter, k);
    known.set(`x[${k}]`, column).set(`x${k + 1}`, column);
    if (predictors === 1) known.set("x", column);
  }
  const array = /([\p{L}_][\p{L}\w]*)\[\d+\]/u.exec(text.replace(/\bx\[/g, "["))?.[1] ?? "p";
  const names =
    typeof parameters === "number" ? Array.from({ length: parameters }, (_, j) => `${array}[${j}]`) : parameters;
  if (names.includes("x"))
    throw new InputError("start.x", "x stands for the data in a formula; give the parameter another name");
  names.forEach((name, j) => known.set(name, leaf(Op.Variable, j)));

  const offered = [...names, ...(predictors === 1 ? ["x"] : Array.from({ length: predictors }, (_, k) => `x[${k}]`))];
  const curve = runSteps(parseTemplate([text], { field: "curve", known, offered }), []);
  if (curve instanceof Comparison) throw new InputError("curve", "expected the formula alone, with no `y =` before it");
  const miss = apply("curve", Op.Subtract, [curve, leaf(Op.Parameter, predictors)]);
  const residual = weights ? apply("curve", Op.Multiply, [miss, leaf(Op.Parameter, predictors + 1)]) : miss;
  const [m, n, columns] = [y.length, names.length, predictors + (weights ? 2 : 1)];
  const root = nodeIn(store, "curve", residual);
  const source = { graph: store.graph.graph(), parameters: new Float64Array(columns), start: new Float64Array(n) };

  return (evaluations) => {
    const pattern = densePattern(m, n);
    const table = new Vector(m * columns);
    const { data } = table;
    if (Array.isArray(points)) points.forEach((row, i) => row.forEach((value, k) => (data[i + k * m] = value)));
    else data.set(points);
    data.set(y, predictors * m);
    if (weights) data.set(weights, (predictors + 1) * m);
    const run = overData(problemOf(source, [], root), table);
    return {
      pattern,
      values(x, out) {
        evaluations.objective++;
        run(x, false, out);
      },
      jacobian: (x, _, out) => run(x, true, out.values),
    };
  };
}
