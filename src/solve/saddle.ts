// The curvature check: a point that satisfies the first-order conditions may still be a saddle or a maximum.
import { Cholesky } from "../linalg/dense/cholesky.js";
import { leastEigenpair } from "../linalg/krylov/lanczos.js";
import { operatorOf } from "../linalg/krylov/map.js";
import { Ranges } from "../linalg/ranges.js";
import { Vector } from "../linalg/vector.js";
import type { Nlp } from "../model/nlp.js";
import { FirstOrder } from "../parts/first-order.js";
import { KktSystem } from "../parts/kkt-system.js";
import { backtrack } from "../parts/line-search.js";
import { SlackForm } from "../parts/slack-form.js";
import { scoped } from "../wasm/arena.js";
import type { Attempts, Outcome, Runner } from "./attempts.js";
import { LEAST_HOLD, reducedHessian } from "./reduced-hessian.js";
import { isSolved } from "./result.js";
import { pastTangency } from "./tangency.js";

const LANCZOS_STEPS = 40;
/** Curvature counts as none within this times the largest that was seen. */
const FLAT = 1e-6;
/** Up to this many variables and constraints, a dense test comes first: it clears most points far more cheaply. */
const LARGEST_DENSE = 60;
const HELD_WEIGHT = 1e12;
const MOST_ESCAPES = 5;
/** Without second derivatives, each product costs a gradient, so only problems up to this size are checked. */
const LARGEST_DIFFERENCED = 20;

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

/** Whether a small problem's reduced Hessian leaves `wayDown` nothing to look for. */
function isClear(nlp: Nlp): boolean {
  if (!nlp.warmStart || nlp.n > LARGEST_DIFFERENCED || nlp.n + nlp.m > LARGEST_DENSE) return false;
  const reduced = reducedHessian(nlp, nlp.warmStart);
  const flat = FLAT * Math.max(1, reduced.values.normInf());
  return new Cholesky(reduced.rows).factor(reduced, nlp.linearRows.includes(0) ? flat : -flat);
}

/** A point near `nlp.start`, along negative curvature, where the Lagrangian is clearly lower; if there is one. */
function wayDown(nlp: Nlp): Float64Array | undefined {
  const form = new SlackForm(nlp);
  const at = new FirstOrder(form);
  if (!form.warmStart || !at.evaluate() || !at.differentiate()) return undefined;
  const { y, z } = form.warmStart;
  const project = tangentProjection(form, at, z);
  if (!project) return undefined;

  const [direction, work] = [new Vector(form.n), new Vector(form.n)];
  const reduced = operatorOf((v, out) => {
    form.hessianProduct(at.x, 1, y, project(work.copy(v)), out);
    project(out);
  });
  const { value, norm } = leastEigenpair(reduced, direction, { tolerance: 1e-3, maxIterations: LANCZOS_STEPS });
  // With no curvature either way, as at an inflection, the values decide, provided that straight steps stay feasible.
  const flat = FLAT * Math.max(1, norm);
  if (!(value < (form.linearRows.includes(0) ? -flat : flat))) return undefined;
  project(direction);

  const trial = new FirstOrder(form);
  const lagrangian = (point: FirstOrder) => point.objective + y.dot(point.constraints);
  const noticeable = 1e-7 * Math.max(1, Math.abs(at.objective));
  const descends = (alpha: number) => {
    trial.x.project(work.combine(1, at.x, alpha, direction), form.lower, form.upper);
    // A step that a bound has cut has left the tangent space, where the Lagrangian says nothing.
    const cut = work.axpy(-1, trial.x).norm2();
    if ((form.m > 0 && cut > 1e-3 * Math.abs(alpha)) || !trial.evaluate()) return false;
    return lagrangian(at) - lagrangian(trial) >= Math.max(noticeable, -0.25 * value * alpha * alpha);
  };
  const smallest = value < -flat ? Math.sqrt((4 * noticeable) / -value) : 0.05;
  const search = { first: Math.max(1, at.x.normInf()), smallest, shrink: 0.25 };
  const alpha = backtrack(search, (alpha) => descends(alpha) || descends(-alpha));
  return alpha >= smallest ? form.expand(trial.x).toArray() : undefined;
}

function needsCheck({ nlp, firstObjective, options }: Attempts, outcome: Outcome): boolean {
  const linear = nlp.objectiveDegree <= 1 && (!nlp.linearRows.includes(0) || outcome.y.every((y) => y === 0));
  // Factors that show no negative curvature say nothing of an inflection, on which a run may have started and stayed.
  const stayed = outcome.objective === firstObjective && nlp.objectiveDegree > 2 && !options.warmStart;
  return (!outcome.curvatureChecked || stayed) && !linear && (!!nlp.hessian || nlp.n <= LARGEST_DIFFERENCED);
}

/**
 * While the best outcome is a saddle point or a mere tangency, steps off it and runs `method` again from there.
 * Without `curvature`, only tangencies are looked for.
 */
export function leaveSaddles(attempts: Attempts, method: string, runner: Runner, curvature = true): void {
  const { nlp, options } = attempts;
  for (let count = 0; count < MOST_ESCAPES && attempts.best && isSolved(attempts.best); count++) {
    const saddle = attempts.best;
    let lower = scoped(() => pastTangency(nlp, saddle, options.tolerance));
    const tangent = lower !== undefined;
    if (!tangent && curvature && needsCheck(attempts, saddle)) {
      attempts.startFrom(saddle.x, saddle);
      lower = scoped(() => (isClear(nlp) ? undefined : wayDown(nlp)));
    }
    if (!lower) return;
    attempts.startFrom(lower, tangent ? undefined : saddle);
    const next = attempts.run(method, runner);
    const margin = 1e-6 * Math.max(1, Math.abs(saddle.objective));
    if (next.feasible && next.objective < saddle.objective - margin) attempts.best = next;
    else {
      // A lower feasible point is known, so the claim cannot stand.
      if (tangent)
        attempts.best = {
          ...saddle,
          status: "stalled",
          message: "constraints touch here, and a lower point lies beyond",
        };
      return;
    }
  }
}
