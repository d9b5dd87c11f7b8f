// Finds the multipliers of the kinks' rows, which a result does not hold, from those that it does.
import { Ldl } from "../../../linalg/factor/ldl.js";
import { diagonalBlock, symmetricSum } from "../../../linalg/sparse/blocks.js";
import { indicesWhere, Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp, TypicalSizes } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";
import { scoped } from "../../../wasm/arena.js";

/** Keeps the multipliers of dependent rows short. */
const DAMPING = 1e-14;

/**
 * Completes y in rows `from` to `to` − 1, and z after the user's n variables. It takes those that best meet stationarity
 * and complementarity in least squares, so nothing has to be called active or not. Multipliers of the wrong sign become 0.
 */
export function liftMultipliers(
  nlp: Nlp,
  sizes: TypicalSizes,
  { x, y, z }: Record<"x" | "y" | "z", Float64Array>,
  n: number,
  [from, to]: readonly [number, number],
): void {
  scoped(() => {
    const at = new FirstOrder(nlp);
    at.x.load(x);
    if (!at.evaluate() || !at.differentiate()) return;
    const count = to - from;
    const unbalanced = () => at.lagrangianGradient(Vector.from(y), new Vector(nlp.n));

    // What a variable's slope or a row's multiplier costs is its product with how far that may move.
    const [reach, gaps] = [sizes.variables.clone(), at.constraints.slice(from, to).clone()];
    const [own, rowSizes] = [reach.slice(n), sizes.rows.slice(from, to)];
    own.smaller(own, own.clone().combine(1, at.x.slice(n), -1, nlp.lower.slice(n)));
    own.smaller(own, own.clone().combine(1, nlp.upper.slice(n), -1, at.x.slice(n)));
    gaps.quotient(gaps, rowSizes).product(gaps, gaps).affine(-1, gaps, -DAMPING);
    const perRow = new Vector(count).reciprocal(1, rowSizes);
    const rows = Int32Array.from({ length: count }, (_, k) => from + k);
    const J = at.jacobian
      .select(
        rows,
        indicesWhere(nlp.n, () => true),
      )
      .scale(perRow, reach);
    const K = symmetricSum(nlp.n + count, [
      diagonalBlock(new Vector(nlp.n).fill(1), 0),
      { matrix: J, down: nlp.n },
      diagonalBlock(gaps, nlp.n),
    ]);
    const [right, solution] = [new Vector(K.rows), new Vector(K.rows)];
    const slopes = unbalanced().axpy(-1, Vector.from(z));
    right.slice(0, nlp.n).product(slopes, reach).scale(-1);
    const ldl = new Ldl(K.pattern);
    ldl.factor(K);
    ldl.solveAccurately(K, right, solution);
    if (!solution.isFinite()) return;

    const found = perRow.product(perRow, solution.slice(nlp.n)).toArray();
    const slope = (lower: number, upper: number, value: number) =>
      (value > 0 ? lower > -Infinity : upper < Infinity) ? value : 0;
    const [rowLower, rowUpper] = [nlp.constraintLower.data, nlp.constraintUpper.data];
    for (let i = from; i < to; i++) y[i] = -slope(rowLower[i], rowUpper[i], -found[i - from]);
    const left = unbalanced().data;
    for (let j = n, lower = nlp.lower.data, upper = nlp.upper.data; j < nlp.n; j++)
      z[j] = slope(lower[j], upper[j], left[j]);
  });
}
