// Stands in for the independent check where that is absent. It shares the solver's readers and derivatives.
import { Vector } from "../../src/linalg/vectors/vector.js";
import { loadQp } from "../../src/model/qp.js";
import { qpAsNlp } from "../../src/model/qp-nlp.js";
import { expressionNlp } from "../../src/model/tape/index.js";
import { readProblem } from "../../src/node/index.js";
import { FirstOrder } from "../../src/parts/first-order.js";
import { scoped } from "../../src/wasm/arena.js";

/** The objective, and the largest violation and first-order error relative to max(1, the size of their terms). */
export async function evaluateFile(path: string, point: ArrayLike<number>, multipliers: ArrayLike<number> = []) {
  const problem = await readProblem(path);
  const sign = problem.sense === "maximize" ? -1 : 1;
  return scoped(() => {
    const nlp = problem.kind === "expression" ? expressionNlp(problem) : qpAsNlp(loadQp(problem));
    const at = new FirstOrder(nlp);
    const y = new Vector(nlp.m).load(multipliers).scale(sign);
    at.x.load(point);
    at.evaluate();
    at.differentiate();
    const terms = at.jacobian.raiseToColumnMaxima(new Vector(nlp.n).fill(1), y);
    nlp.raiseToGradientTerms?.(at.x, terms);
    const largest = Math.max(1, terms.normInf());
    let [violation, error] = [0, 0];
    const measure = (values: Vector, lower: Vector, upper: Vector, pushes: Vector, sizes: Vector) =>
      values.data.forEach((value, k) => {
        const [size, push] = [Math.max(1, Math.abs(value), sizes.data[k]), pushes.data[k]];
        const [below, above] = [(value - lower.data[k]) / size, (upper.data[k] - value) / size];
        violation = Math.max(violation, -below, -above);
        error = Math.max(error, Math.min(Math.abs(push) / largest, push > 0 ? above : below));
      });
    measure(at.x, nlp.lower, nlp.upper, at.lagrangianGradient(y, new Vector(nlp.n)).scale(-1), at.x);
    const rowTerms = at.jacobian.raiseToRowMaxima(new Vector(nlp.m), at.x);
    measure(at.constraints, nlp.constraintLower, nlp.constraintUpper, y, rowTerms);
    return { objective: sign * at.objective, violation, error };
  });
}
