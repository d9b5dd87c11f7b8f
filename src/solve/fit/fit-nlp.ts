import { Pattern } from "../../linalg/sparse/pattern.js";
import { descend } from "../../methods/nlp/levenberg-marquardt/descent.js";
import type { Fittable } from "../../methods/nlp/levenberg-marquardt/index.js";
import { loadBounds } from "../../model/bounds.js";
import { noEvaluations } from "../../model/evaluations.js";
import { areAffine, squaredTerms, tapeResiduals, typicalWidth, type SquaredTerms } from "../../model/fit/recognize.js";
import type { OriginalNlp } from "../../model/nlp.js";
import type { ExpressionProblem } from "../../model/problem.js";
import { findFault } from "../../model/tape/fault.js";
import { squaresNlp, type Constrained } from "../../parts/fit/squares-nlp.js";
import { SumOfSquares } from "../../parts/fit/sum-of-squares.js";

/** The most that `auto` lets one Gauss–Newton model cost, in multiplications for each entry of the Jacobian. */
const MOST_PRODUCTS = 200;
/** Variables in a small problem, and in a wide residual. */
const SMALL = 150;
const WIDE = 6;

/** `rest` with the sum of squares as its objective, and with the method that fits it. */
export function fitNlp(squares: SumOfSquares, rest: Constrained): OriginalNlp {
  const method: Fittable = { fit: (nlp, monitor, settings) => descend(squares, rest, nlp, monitor, settings) };
  return squaresNlp(squares, rest, method);
}

/**
 * Linear residuals are for the methods of quadratic programs. In a large problem whose residuals have few variables
 * each, the whole Hessian costs no more than JᵀJ, and Newton's method needs fewer factorizations.
 */
function pays(problem: ExpressionProblem, { nodes }: SquaredTerms): boolean {
  const n = problem.start.length;
  return (n <= SMALL || (nodes.length > n && typicalWidth(problem, nodes) >= WIDE)) && !areAffine(problem, nodes);
}

/** Whether the problem is to keep its form. A rewrite of a large fit's norms would bury its residuals under constraints. */
export function staysFit(problem: ExpressionProblem, method: string): boolean {
  if (method !== "auto") return method === "levenberg-marquardt";
  const terms = problem.roots.length === 1 && problem.start.length > SMALL && squaredTerms(problem);
  return !!terms && pays(problem, terms);
}

/** A model or file as a sum of squares, if it has no constraints, its objective is one, and the method wants that. */
export function recognizedNlp(problem: ExpressionProblem, method: string): OriginalNlp | undefined {
  const auto = method === "auto";
  const terms = (auto || method === "levenberg-marquardt") && problem.roots.length === 1 && squaredTerms(problem);
  if (!terms || problem.start.length === 0 || (auto && !pays(problem, terms))) return undefined;
  const evaluations = noEvaluations();
  const squares = new SumOfSquares(tapeResiduals(problem, terms, evaluations), evaluations, undefined, terms.constant);
  if (auto && squares.equations.products > MOST_PRODUCTS * squares.J.values.length) return undefined;
  const bounds = loadBounds(problem);
  const nothing = () => undefined;
  return fitNlp(squares, {
    ...bounds,
    linearRows: new Uint8Array(0),
    jacobianPattern: Pattern.empty(0, bounds.n),
    differenced: false,
    evaluations,
    constraints: nothing,
    jacobian: nothing,
    findFault: (x) => findFault(problem, problem.parameters, x),
  });
}
