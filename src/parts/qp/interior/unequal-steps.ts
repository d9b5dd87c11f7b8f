import type { PrimalDual, State } from "./state.js";

/**
 * The step lengths (16.64), at most `primal` and `dual`, that minimize ‖r_d‖² + ‖r_p‖² + sᵀλ at the new point among a
 * few: the longest equal ones, and those with the shorter held and the other lengthened.
 */
export function unequalSteps(state: State, step: PrimalDual, primal: number, dual: number): [number, number] {
  const { s, lambda, residual, slackResidual } = state;
  const bend = state.qp.P.multiply(step.xy.variables, state.scratch).product(state.scratch, state.inequalities.movable);
  const primalSquares = residual.rows.dot(residual.rows) + slackResidual.dot(slackResidual);
  const dualSquares = residual.variables.dot(residual.variables);
  const [mixed, bendSquares] = [bend.dot(residual.variables), bend.dot(bend)];
  const [bySlacks, byMultipliers, byBoth] = [step.s.dot(lambda), s.dot(step.lambda), step.s.dot(step.lambda)];
  const measure = (p: number, d: number) =>
    (1 - p) ** 2 * primalSquares + // (16.65a)
    ((1 - d) ** 2 * dualSquares + 2 * (1 - d) * (p - d) * mixed + (p - d) ** 2 * bendSquares) + // (16.65b)
    (p * bySlacks + d * byMultipliers + p * d * byBoth);

  const alpha = Math.min(primal, dual);
  let best: [number, number] = [alpha, alpha];
  for (const share of [1, 0.5, 0.25]) {
    const lengths: [number, number] = [alpha + share * (primal - alpha), alpha + share * (dual - alpha)];
    if (measure(...lengths) < measure(...best)) best = lengths;
  }
  return best;
}
