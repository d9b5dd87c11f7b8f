// The direction of least curvature at a solution, among those that keep the constraints that hold it.
import { SymmetricEigen } from "../../linalg/dense/eigen.js";
import { leastEigenpair } from "../../linalg/krylov/lanczos.js";
import { operatorOf } from "../../linalg/krylov/map.js";
import { Ranges } from "../../linalg/bounds/ranges.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import type { Nlp } from "../../model/nlp.js";
import type { WarmStart } from "../../model/bounds.js";
import { FirstOrder } from "../../parts/first-order.js";
import { KktSystem } from "../../parts/kkt-system.js";
import { SlackForm } from "../../parts/slack-form.js";
import { LEAST_HOLD, reducedHessian } from "./reduced-hessian.js";

const LANCZOS_STEPS = 40;
/** Up to this many variables, and this many with the constraints, dense matrices are far cheaper than Lanczos. */
const DENSE = { variables: 20, all: 60 };
const ALIKE = 1e-10;
const HELD_WEIGHT = 1e12;

interface Curvature {
  readonly direction: Vector;
  readonly value: number;
  /** The largest curvature that was seen. */
  readonly norm: number;
}

/** The projection onto the directions that keep the rows and the held variables as they are. */
function tangentProjection(form: SlackForm, at: FirstOrder, z: Vector): ((v: Vector) => Vector) | undefined {
  const free = new Ranges(form.lower, form.upper).room(z.clone().scale(-1), at.x, new Vector(form.n));
  const [room, push] = [free.data, z.data];
  for (let j = 0; j < form.n; j++) room[j] = Math.abs(push[j]) > Math.max(LEAST_HOLD, room[j]) ? 0 : 1;
  if (free.normInf() === 0) return undefined;
  if (form.m === 0) return (v) => v.product(v, free);
  const kkt = new KktSystem(form);
  const [zero, multipliers] = [new Vector(form.m), new Vector(form.m)];
  kkt.primalDiagonal.affine(1 - HELD_WEIGHT, free, HELD_WEIGHT);
  if (kkt.factor(at.jacobian, 0, 1e-10) === "indefinite") return undefined;
  return (v) => {
    kkt.solve(v.product(v, free), zero, v, multipliers);
    return v.product(v, free);
  };
}

function byLanczos(nlp: Nlp): Curvature | undefined {
  const form = new SlackForm(nlp);
  const at = new FirstOrder(form);
  if (!form.warmStart || !at.differentiate()) return undefined;
  const { y, z } = form.warmStart;
  const project = tangentProjection(form, at, z);
  if (!project) return undefined;
  const [direction, work] = [new Vector(form.n), new Vector(form.n)];
  const reduced = operatorOf((v, out) => {
    form.hessianProduct(at.x, 1, y, project(work.copy(v)), out);
    project(out);
  });
  const { value, norm } = leastEigenpair(reduced, direction, { tolerance: 1e-3, maxIterations: LANCZOS_STEPS });
  return { direction: form.expand(project(direction).axpy(1, at.x)).clone().axpy(-1, nlp.start), value, norm };
}

/** Of the Lagrangian at `nlp.start`. Undefined if there is no such direction. */
export function leastCurvature(nlp: Nlp, multipliers: WarmStart): Curvature | undefined {
  if (nlp.n > DENSE.variables || nlp.n + nlp.m > DENSE.all) return byLanczos(nlp);
  const { basis, matrix } = reducedHessian(nlp, multipliers);
  const eigen = new SymmetricEigen(matrix.rows);
  if (matrix.rows === 0 || !eigen.factor(matrix)) return undefined;
  const [value, norm] = [eigen.values.data[0], eigen.values.normInf()];
  // Directions that are as flat as the flattest all take part, in irregular shares.
  const shares = fillSeeded(new Vector(matrix.rows));
  for (let k = 0, { data } = shares; k < data.length; k++) {
    data[k] = eigen.values.data[k] <= value + ALIKE * Math.max(1, norm) ? 1 + data[k] / 2 : 0;
  }
  const direction = basis.multiply(eigen.vectors.multiply(shares, new Vector(matrix.rows)), new Vector(nlp.n));
  return { direction: direction.scale(1 / shares.norm2()), value, norm };
}
