import { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import { FirstOrder } from "../../../parts/first-order.js";

/** The functions are called no nearer than this to a bound, where their derivatives may be infinite. */
const MARGIN = 1e-9;

/** The same problem, with each function continued beyond the bounds by its tangent at the nearest point within them. */
export function extendedBeyondBounds(nlp: Nlp): Nlp {
  const { hessian } = nlp;
  const inside = new FirstOrder(nlp);
  const [nearest, excess] = [new Vector(nlp.n), new Vector(nlp.n)];
  const clip = (x: Vector) => nearest.copy(x).pushInside(nlp.lower, nlp.upper, MARGIN);
  const isOutside = (x: Vector) => excess.combine(1, x, -1, clip(x)).normInf() > 0;
  let known = false;
  const tangent = (x: Vector) => {
    if (!known || !inside.x.equals(clip(x))) {
      inside.x.copy(clip(x));
      inside.differentiate();
      known = true;
    }
    return inside;
  };

  const changes: Partial<Nlp> = {
    objective: (x) => nlp.objective(clip(x)) + (isOutside(x) ? tangent(x).gradient.dot(excess) : 0),
    constraints(x, out) {
      nlp.constraints(clip(x), out);
      if (isOutside(x)) tangent(x).jacobian.multiplyAdd(1, excess, out);
    },
    gradient: (x, out) => void out.copy(tangent(x).gradient),
    jacobian: (x, out) => void out.values.copy(tangent(x).jacobian.values),
    hessianProduct: (x, weight, y, v, out) => nlp.hessianProduct(clip(x), weight, y, v, out),
    hessian: hessian && {
      pattern: () => hessian.pattern(),
      evaluate: (x, weight, y, out) => hessian.evaluate(clip(x), weight, y, out),
    },
  };
  return Object.create(nlp, Object.getOwnPropertyDescriptors(changes)) as Nlp;
}
