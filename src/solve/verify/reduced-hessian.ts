import { DenseMatrix } from "../../linalg/dense/matrix.js";
import { Qr } from "../../linalg/dense/qr.js";
import { Ranges } from "../../linalg/bounds/ranges.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Nlp } from "../../model/nlp.js";
import type { WarmStart } from "../../model/bounds.js";
import { FirstOrder } from "../../parts/first-order.js";

/** A bound holds its variable or row when the multiplier exceeds both this and the distance to it. */
export const LEAST_HOLD = 1e-4;
/** A normal that is shorter than this, or has no more than this share outside the span of the others, is left out. */
const FAINT = 1e-4;

/** 1 for each value that is fixed, or that `push` holds at a bound, and 0 for the others. */
function held(lower: Vector, upper: Vector, value: Vector, push: Vector): Vector {
  const marks = new Ranges(lower, upper).room(push, value, new Vector(value.length));
  const [room, force, low, high] = [marks.data, push.data, lower.data, upper.data];
  for (let k = 0; k < room.length; k++) {
    room[k] = low[k] === high[k] || Math.abs(force[k]) > Math.max(LEAST_HOLD, room[k]) ? 1 : 0;
  }
  return marks;
}

/**
 * The Lagrangian's Hessian at `nlp.start`, on an orthonormal basis of the directions that keep what is held. It is
 * dense, and costs one product for each direction: none at a vertex.
 */
export function reducedHessian(nlp: Nlp, { y, z }: WarmStart): { basis: DenseMatrix; matrix: DenseMatrix } {
  const { n, m, start: x } = nlp;
  const { constraints, jacobian } = new FirstOrder(nlp);
  const normals = new DenseMatrix(n, m + n);
  normals.block(0, m, n, n).addDiagonal(1, held(nlp.lower, nlp.upper, x, z.clone().scale(-1)));
  if (m > 0) {
    nlp.constraints(x, constraints);
    nlp.jacobian(x, jacobian);
    const weights = held(nlp.constraintLower, nlp.constraintUpper, constraints, y);
    const [size, weight] = [jacobian.raiseToRowMaxima(constraints.fill(0)).data, weights.data];
    for (let i = 0; i < m; i++) weight[i] = size[i] > FAINT ? weight[i] / size[i] : 0;
    normals.block(0, 0, n, m).loadTransposed(jacobian).scale(undefined, weights);
  }
  const qr = new Qr(n, m + n);
  const directions = n - qr.factor(normals, FAINT);
  const Z = qr.formQ(new DenseMatrix(n, directions), qr.rank);
  const HZ = new DenseMatrix(n, directions);
  for (let k = 0; k < directions; k++) nlp.hessianProduct(x, 1, y, Z.column(k), HZ.column(k));
  return { basis: Z, matrix: new DenseMatrix(directions, directions).product(Z, HZ, "AtB") };
}
