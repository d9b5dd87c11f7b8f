// Reads affine and quadratic forms off a graph, as sparse matrices of plain data. The tape does the work: its degrees
// say what is affine or quadratic, and its derivatives at the origin are the coefficients. Parameters count as the
// numbers that they are now. Each call takes a few passes over the graph, so ask about many nodes at once.
import { Csc, type CscData } from "../../linalg/sparse/csc.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { scoped } from "../../wasm/arena.js";
import type { ExpressionProblem, QuadraticProblem } from "../problem.js";
import { qpOf } from "../qp-nlp.js";
import { isQuadratic } from "../structure.js";
import { expressionNlp } from "../tape/index.js";
import { problemOf, Subgraphs, type Expressions } from "./subgraphs.js";

export { Subgraphs, type Expressions };

/** A·x + constant, with a row for each node and a column for each variable. */
export interface AffineForms {
  readonly A: CscData;
  readonly constant: Float64Array;
}

/** ½uᵀPu + qᵀu + constant in u = x[variables], which ascend. P is the lower triangle. */
export interface QuadraticForm extends Pick<QuadraticProblem, "P" | "q" | "constant"> {
  readonly variables: Int32Array;
}

function areFinite(...arrays: ArrayLike<number>[]): boolean {
  for (const array of arrays) for (let k = 0; k < array.length; k++) if (!Number.isFinite(array[k])) return false;
  return true;
}

/** For each node, 1 if it is affine in the variables, and otherwise 0. */
export function whichAreAffine(source: Expressions, nodes: ArrayLike<number>): Uint8Array {
  return scoped(() => expressionNlp(problemOf(source, nodes, -1)).linearRows);
}

/** Undefined unless all the nodes are affine, with finite coefficients. −1 stands for zero. */
export function affineForms(source: Expressions, nodes: ArrayLike<number>): AffineForms | undefined {
  return scoped(() => {
    const nlp = expressionNlp(problemOf(source, nodes, -1));
    if (nlp.linearRows.includes(0)) return undefined;
    const [A, constant] = [new Csc(nlp.jacobianPattern), new Vector(nlp.m)];
    nlp.jacobian(nlp.start, A);
    nlp.constraints(nlp.start, constant);
    const forms = { A: A.toData(), constant: constant.toArray() };
    return areFinite(forms.A.values, forms.constant) ? forms : undefined;
  });
}

/**
 * A linear or quadratic program as matrices, with the same variables, rows, sense, names and sizes. A row's constant
 * moves into its bounds. Undefined for any other problem, or if a coefficient is not finite. Throws a LimitError if P
 * is too large to form.
 */
export function quadraticProblemOf(problem: ExpressionProblem): QuadraticProblem | undefined {
  return scoped(() => {
    const nlp = expressionNlp(problem);
    if (!isQuadratic(nlp)) return undefined;
    const qp = qpOf(nlp);
    const sign = problem.sense === "maximize" ? -1 : 1;
    const offsets = new Vector(nlp.m);
    nlp.constraints(new Vector(nlp.n), offsets);
    qp.P.values.scale(sign);
    const [P, q, constant, A] = [qp.P.toData(), qp.q.scale(sign).toArray(), sign * qp.constant, qp.A.toData()];
    if (!areFinite(P.values, q, [constant], A.values, offsets.data)) return undefined;
    const { sense, start, lower, upper, variableSizes, constraintSizes, objectiveSize, warnings } = problem;
    // prettier-ignore
    return {
      kind: "quadratic", sense, start, lower, upper, variableSizes, constraintSizes, objectiveSize, warnings, P, q, constant, A,
      constraintLower: qp.constraintLower.toArray(),
      constraintUpper: qp.constraintUpper.toArray(),
      get variableNames() { return problem.variableNames; },
      get constraintNames() { return problem.constraintNames; },
    };
  });
}

/** Undefined for each node that is not at most quadratic. Each costs only as much as what lies below it. */
export function quadraticForms(source: Expressions, nodes: ArrayLike<number>): (QuadraticForm | undefined)[] {
  const subgraphs = new Subgraphs(source);
  return Array.from(nodes, (node) => {
    const { problem, variables } = subgraphs.below(node);
    const matrices = quadraticProblemOf(problem);
    return matrices && { variables, P: matrices.P, q: matrices.q, constant: matrices.constant };
  });
}
