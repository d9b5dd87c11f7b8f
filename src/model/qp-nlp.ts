// The ways between a quadratic program and a general problem.
import { Csc, SymmetricCsc } from "../linalg/sparse/csc.js";
import { Vector } from "../linalg/vectors/vector.js";
import { noEvaluations } from "./evaluations.js";
import type { Frame, Nlp, OriginalNlp } from "./nlp.js";
import { assembleQp, objectiveOf, type Qp } from "./qp.js";

/** The functions of a QP. They follow later changes to its values. */
export function qpAsNlp(qp: Qp, evaluations = noEvaluations(), frame?: Frame): OriginalNlp {
  const { n, m, start, lower, upper, constraintLower, constraintUpper, P, product, q, A } = qp;
  const work = new Vector(n);
  return {
    n,
    m,
    start,
    lower,
    upper,
    constraintLower,
    constraintUpper,
    qp,
    frame,
    warmStart: qp.warmStart,
    objectiveDegree: product || P.pattern.entries > 0 ? 2 : 1,
    linearRows: new Uint8Array(m).fill(1),
    jacobianPattern: A.pattern,
    differenced: false,
    evaluations,
    objective(x) {
      evaluations.objective++;
      return product
        ? product.multiply(x, work).combine(0.5, work, 1, q).dot(x) + qp.constant
        : objectiveOf(qp, x, work);
    },
    constraints(x, out) {
      evaluations.constraints++;
      A.multiply(x, out);
    },
    gradient(x, out) {
      evaluations.gradient++;
      if (product) product.multiply(x, out).axpy(1, q);
      else P.multiplyAdd(1, x, out.copy(q));
    },
    jacobian(_x, out) {
      evaluations.jacobian++;
      out.values.copy(A.values);
    },
    hessian: {
      pattern: () => P.pattern,
      evaluate(_x, weight, _y, out) {
        evaluations.hessian++;
        out.values.affine(weight, P.values);
      },
    },
    hessianProduct(_x, weight, _y, v, out) {
      evaluations.hessianProducts++;
      P.multiplyAdd(weight, v, out.fill(0));
    },
    raiseToGradientTerms(x, out) {
      out.larger(out, work.absolute(q));
      P.raiseToRowMaxima(out, x);
      P.raiseToColumnMaxima(out, x);
    },
  };
}

/**
 * The matrices of a problem whose structure is `quadraticProgram`, however it arrived. Treat them as read-only. They
 * are worked out in the current arena, unless the problem has them at hand.
 */
export function qpOf(nlp: Nlp): Qp {
  const qp = nlp.qp ?? expand(nlp);
  qp.warmStart = nlp.warmStart;
  return qp;
}

function expand(nlp: Nlp): Qp {
  const { n, m, start, lower, upper } = nlp;
  if (!nlp.hessian) throw new Error("a quadratic program always has an exact Hessian");
  const [origin, q, offset] = [new Vector(n), new Vector(n), new Vector(m)];
  const [P, A] = [new SymmetricCsc(nlp.hessian.pattern()), new Csc(nlp.jacobianPattern)];
  nlp.hessian.evaluate(origin, 1, offset, P);
  nlp.gradient(origin, q);
  nlp.jacobian(origin, A);
  nlp.constraints(origin, offset);
  const constraintLower = nlp.constraintLower.clone().axpy(-1, offset);
  const constraintUpper = nlp.constraintUpper.clone().axpy(-1, offset);
  return assembleQp({ n, m, start, lower, upper, constraintLower, constraintUpper }, P, q, nlp.objective(origin), A);
}
