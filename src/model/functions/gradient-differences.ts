// Second derivatives from differences of gradients.
import { Csc } from "../../linalg/sparse/csc.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Nlp } from "../nlp.js";

/** The first step for a curvature, as a share of x or for x = 0, and how it grows while the slope does not change. */
const FIRST_SHARE = 1e-11;
const FIRST_STEP = 1e-19;
const GROWTH = 1e6;
const MOST_TRIALS = 5;

/** out ← the diagonal of the objective's Hessian, to a digit or two, from the shortest steps that show it. */
export function differencedCurvatures(nlp: Nlp, x: Vector, out: Vector): void {
  const [moved, here, there] = [x.clone(), new Vector(nlp.n), new Vector(nlp.n)];
  nlp.gradient(x, here);
  for (let j = 0; j < nlp.n; j++) {
    const [origin, slope, lower, upper] = [x.data[j], here.data[j], nlp.lower.data[j], nlp.upper.data[j]];
    let step = (upper - origin < origin - lower ? -1 : 1) * (FIRST_SHARE * Math.abs(origin) || FIRST_STEP);
    let curvature = 0;
    for (let trial = 0; trial < MOST_TRIALS && curvature === 0; trial++, step *= GROWTH) {
      if (!(lower <= origin + step && origin + step <= upper) || Math.abs(step) > 1e5 * Math.max(1, Math.abs(origin)))
        break;
      moved.data[j] = origin + step;
      nlp.gradient(moved, there);
      const change = there.data[j] - slope;
      if (!(Math.abs(change) <= 1e-13 * Math.abs(slope))) curvature = change / step;
    }
    moved.data[j] = origin;
    out.data[j] = curvature;
  }
}

/** Products from the change in the Lagrangian's gradient over a short step, split in two if a bound is in its way. */
export function differencedProduct(nlp: Nlp): Nlp["hessianProduct"] {
  const { n, m, lower, upper, differenced } = nlp;
  const jacobian = new Csc(nlp.jacobianPattern);
  const [ahead, behind, base, back] = [new Vector(n), new Vector(n), new Vector(n), new Vector(n)];
  const last = { x: new Vector(n), weight: NaN, y: new Vector(m) };
  const gradientAt = (x: Vector, weight: number, y: Vector, out: Vector) => {
    nlp.gradient(x, out);
    if (m > 0) nlp.jacobian(x, jacobian);
    return jacobian.transposeMultiplyAdd(1, y, out.scale(weight));
  };
  return (x, weight, y, v, out) => {
    const size = v.normInf();
    if (size === 0) return void out.fill(0);
    const h = ((differenced ? 1e-5 : 1e-8) * Math.max(1, x.normInf())) / size;
    behind.combine(1, x, h, v);
    ahead.project(behind, lower, upper);
    if (ahead.equals(behind)) {
      if (weight !== last.weight || !last.x.equals(x) || !last.y.equals(y)) {
        gradientAt(last.x.copy(x), (last.weight = weight), last.y.copy(y), base);
      }
      back.copy(base);
    } else {
      gradientAt(behind.combine(1, ahead, -h, v).project(behind, lower, upper), weight, y, back);
    }
    gradientAt(ahead, weight, y, out).combine(1 / h, out, -1 / h, back);
  };
}
