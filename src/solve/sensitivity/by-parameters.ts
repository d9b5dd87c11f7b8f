// Derivatives of a model's functions by its parameters, from a tape on which they are variables.
import { Vector } from "../../linalg/vectors/vector.js";
import { Op } from "../../model/graph.js";
import type { Nlp } from "../../model/nlp.js";
import type { ExpressionProblem } from "../../model/problem.js";
import { expressionNlp } from "../../model/tape/index.js";
import { FirstOrder } from "../../parts/first-order.js";

/** What a unit of one parameter does while x and y stay. */
export interface Disturbance {
  /** To the Lagrangian's gradient, and then to each row less its bound. */
  readonly r: Vector;
  /** To the Lagrangian, and so to the least objective. */
  readonly objective: number;
}

/** The functions of `problem` at x, with the `chosen` parameters as further variables. */
function freed(problem: ExpressionProblem, roots: Int32Array, chosen: readonly number[], x: Float64Array): Nlp {
  const places = new Map(chosen.map((parameter, k) => [parameter, x.length + k]));
  const [op, value] = [problem.graph.op.slice(), problem.graph.value.slice()];
  for (let node = 0; node < op.length; node++) {
    const place = op[node] === Op.Parameter ? places.get(value[node]) : undefined;
    if (place !== undefined) [op[node], value[node]] = [Op.Variable, place];
  }
  const start = new Float64Array(x.length + chosen.length);
  start.set(x);
  chosen.forEach((parameter, k) => (start[x.length + k] = problem.parameters[parameter]));
  const rows = new Float64Array(roots.length - 1);
  const { kind, sense, linear, parameters } = problem;
  const bounds = { start, lower: start, upper: start, constraintLower: rows, constraintUpper: rows };
  return expressionNlp({ kind, sense, linear, parameters, roots, graph: { ...problem.graph, op, value }, ...bounds });
}

/**
 * Gives the disturbance of each of the `chosen` parameters, by its place among them. `boundNodes` has the node of each
 * row's bound, or −1 where that is a number.
 */
export function disturbances(
  problem: ExpressionProblem,
  boundNodes: Int32Array,
  chosen: readonly number[],
  { x, y }: { x: Vector; y: Vector },
): (place: number) => Disturbance {
  const [n, m] = [x.length, y.length];
  // The bounds follow the rows, and the objective comes last.
  const roots = new Int32Array(2 * m + 1).fill(-1);
  roots.set(problem.roots.subarray(0, m));
  roots.set(boundNodes, m);
  roots[2 * m] = problem.roots[m];
  const row = problem.linear.row.map((i) => (i === m ? 2 * m : i));
  const nlp = freed({ ...problem, linear: { ...problem.linear, row } }, roots, chosen, x.toArray());
  const at = new FirstOrder(nlp);
  at.differentiate();
  const multipliers = new Vector(2 * m);
  multipliers.slice(0, m).copy(y);
  const [unit, product] = [new Vector(nlp.n), new Vector(nlp.n)];
  return (place) => {
    const r = new Vector(n + m);
    unit.fill(0).data[n + place] = 1;
    nlp.hessianProduct(at.x, 1, multipliers, unit, product);
    r.slice(0, n).copy(product.slice(0, n));
    const [start, rows, values] = [
      at.jacobian.pattern.start.data,
      at.jacobian.pattern.row.data,
      at.jacobian.values.data,
    ];
    for (let k = start[n + place], { data } = r; k < start[n + place + 1]; k++) {
      data[n + (rows[k] % m)] += rows[k] < m ? values[k] : -values[k];
    }
    return { r, objective: at.gradient.data[n + place] + y.dot(r.slice(n)) };
  };
}
