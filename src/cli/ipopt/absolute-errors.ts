// Ipopt states errors in the problem's own units, where Karush's check gives relative ones.
import { Ranges } from "../../linalg/bounds/ranges.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { ExpressionProblem } from "../../model/problem.js";
import { expressionNlp } from "../../model/tape/index.js";
import { FirstOrder } from "../../parts/first-order.js";
import { inSense } from "../../solve/prepare/task.js";
import type { Residuals, ResultData } from "../../solve/result.js";
import { scoped } from "../../wasm/arena.js";

export interface Measured extends ResultData {
  readonly absolute: Residuals;
}

/** The largest product of a multiplier and the distance to its bound. A positive push is on an upper bound. */
function largestProduct(ranges: Ranges, push: Vector, value: Vector): number {
  const room = ranges.room(push, value, push.clone()).toArray();
  return push.toArray().reduce((most, each, k) => (each === 0 ? most : Math.max(most, Math.abs(each) * room[k])), 0);
}

function absoluteErrors(problem: ExpressionProblem, result: ResultData): Residuals {
  if (Number.isNaN(result.objective)) return result.residuals;
  return scoped(() => {
    const nlp = expressionNlp(problem);
    const at = new FirstOrder(nlp);
    at.x.load(result.x);
    at.evaluate();
    at.differentiate();
    const [y, z] = [result.multipliers, result.boundMultipliers].map((each) => Vector.from(inSense(problem, each)));
    const rows = new Ranges(nlp.constraintLower, nlp.constraintUpper);
    return {
      violation: rows.violation(at.constraints, y.clone().fill(1)),
      stationarity: at.lagrangianGradient(y, z.clone()).axpy(-1, z).normInf(),
      complementarity: Math.max(
        largestProduct(rows, y, at.constraints),
        largestProduct(new Ranges(nlp.lower, nlp.upper), z.clone().scale(-1), at.x),
      ),
    };
  });
}

export function measured(problem: ExpressionProblem, result: ResultData): Measured {
  return { ...result, absolute: absoluteErrors(problem, result) };
}
