// Some methods promise to call functions only where the linear constraints hold, and the solve around them keeps that.
import { Csc } from "../../linalg/sparse/csc.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { OriginalNlp } from "../../model/nlp.js";

const ROUNDING = 1e-13;

/** The problem with functions that are not called where a linear row fails, and are NaN there. */
export function withinLinearRows(nlp: OriginalNlp): OriginalNlp {
  const { m, linearRows, constraintLower, constraintUpper } = nlp;
  const linearOnly = { rows: Vector.from(linearRows) };
  const [values, terms, jacobian] = [new Vector(m), new Vector(m), new Csc(nlp.jacobianPattern)];
  const holds = (x: Vector) => {
    nlp.constraints(x, values, linearOnly);
    nlp.jacobian(x, jacobian, linearOnly);
    const [c, size] = [values.data, jacobian.raiseToRowMaxima(terms.absolute(values), x).data];
    const [lower, upper] = [constraintLower.data, constraintUpper.data];
    return linearRows.every((linear, i) => !linear || Math.max(lower[i] - c[i], c[i] - upper[i]) <= ROUNDING * size[i]);
  };
  return {
    ...nlp,
    objective: (x) => (holds(x) ? nlp.objective(x) : NaN),
    gradient: (x, out) => (holds(x) ? nlp.gradient(x, out) : void out.fill(NaN)),
    constraints: (x, out) => nlp.constraints(x, out, holds(x) ? undefined : linearOnly),
    jacobian: (x, out) => nlp.jacobian(x, out, holds(x) ? undefined : linearOnly),
  };
}
