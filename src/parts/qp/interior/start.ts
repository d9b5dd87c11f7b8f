// Starting points. Each leaves the state measured.
import type { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { Newton } from "./newton.js";
import type { PrimalDual, State } from "./state.js";

/** A bound further from the origin than this, after scaling, has less and less say in the start. */
const FAR = 30;
const LEAST_SHIFT = 1;
const GROWTH = 100;
const LEAST_WARM_BARRIER = 1e-6;

/** The user's x, with slacks and multipliers of 1. */
export function startFromOnes(state: State): void {
  const { original, unit } = state.qp;
  state.x.quotient(original.start, unit.variables);
  state.s.fill(1);
  state.lambda.fill(1);
  state.measure();
}

/** The book's heuristic: one affine step from `startFromOnes` sets the sizes of the slacks and multipliers. */
export function startByAffineStep(state: State, newton: Newton, step: PrimalDual): void {
  startFromOnes(state);
  newton.factor();
  newton.complementarity.fill(-1);
  newton.solve(step);
  state.s.absolute(state.s.axpy(1, step.s)).clamp(1, Infinity);
  state.lambda.absolute(state.lambda.axpy(1, step.lambda)).clamp(1, Infinity);
  state.measure();
}

/**
 * Minimizes the objective plus the squared slacks on the equalities, then shifts slacks and multipliers to be positive.
 * Mehrotra, On the implementation of a primal-dual interior point method, SIAM J. Optim. 2 (1992), Section 7. His second
 * shift is left out: it lifts every slack to the mean of all, and from far out a QP's μ falls only sevenfold a step.
 */
export function startByLeastSquares(state: State, newton: Newton, step: PrimalDual): void {
  const { s, lambda, inequalities } = state;
  const weight = new Vector(s.length).affine(-1 / FAR, inequalities.level).clamp(1, Infinity);
  s.copy(weight);
  lambda.reciprocal(1, weight);
  state.measure();
  newton.factor();
  newton.complementarity.fill(-2); // so that the new λ is −s/weight²
  newton.solve(step, true);
  state.advance(step, 1, 1);
  state.step = undefined;

  s.quotient(s, weight);
  lambda.product(lambda, weight);
  s.affine(1, s, Math.max(-1.5 * s.min(), LEAST_SHIFT)).product(s, weight);
  lambda.affine(1, lambda, Math.max(-1.5 * lambda.min(), LEAST_SHIFT)).quotient(lambda, weight);
  state.measure();
}

/** The earlier solution, moved off the boundary as far as its residuals call for. `multipliers` is workspace. */
export function startWarm(state: State, multipliers: Stacked): void {
  const { qp, s, lambda, inequalities } = state;
  qp.loadWarmStart(state.x, multipliers);
  state.y.copy(multipliers.rows);
  inequalities.pick(multipliers, lambda).scale(-1);
  inequalities.pick(state.evaluateRows(), s).axpy(-1, inequalities.level);
  s.clamp(0, Infinity);
  lambda.clamp(0, Infinity);
  const { primalError, dualError } = state.measure();
  const mu = Math.max(primalError, dualError, LEAST_WARM_BARRIER);
  const least = new Vector(s.length).larger(s, lambda).clamp(Math.sqrt(mu), Infinity);
  least.reciprocal(mu, least);
  s.larger(s, least);
  lambda.larger(lambda, least);
  state.measure();
}

/**
 * Keeps x and y, and centres the slacks and multipliers at a size well above the present one and the `last`, which it
 * returns. An infeasible method takes long steps only from a start that dominates the solution.
 */
export function restartFurtherInside(state: State, last: number): number {
  const { x, s, lambda } = state;
  const size = GROWTH * Math.max(last, x.normInf(), lambda.normInf());
  lambda.reciprocal(size * size, s.clamp(size, Infinity));
  state.measure();
  return size;
}
