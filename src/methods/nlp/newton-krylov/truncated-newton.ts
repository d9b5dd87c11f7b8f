/**
 * Truncated Newton with a preconditioner that is built from the first steps on the current Newton equation.
 * Fasano and Roma, Preconditioning Newton-Krylov methods in nonconvex large scale optimization, section 5.
 */
import { Control } from "../../../linalg/krylov/control.js";
import { KrylovPreconditioner } from "../../../linalg/krylov/krylov-preconditioner.js";
import { descentCg } from "../../../linalg/krylov/recurrences.js";
import { BlockFactors } from "../../../linalg/krylov/tridiagonal.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import { choice, numeric, type Settings } from "../../../settings.js";
import { scoped } from "../../../wasm/arena.js";
import { defineMethod } from "../../method.js";
import { unlessUnconstrained } from "../../refusals.js";
import { Descent } from "./descent.js";
import { InnerSolve, innerSettings } from "./inner-solve.js";

const settingTable = () => ({
  ...innerSettings,
  /** When the preconditioner is used: if h trial steps with it beat the h steps that built it, always, or never. */
  preconditioning: choice("adaptive", "always", "never"),
  /** h */
  preconditionerSteps: numeric(7, { min: 1, max: 50, integer: true }),
});

/** Plain steps that shrink the residual to this fraction within h need no help. */
const BRISK = 0.01;

/** Makes the function that gives the direction at the current point (section 5.1). */
function directionFinder(descent: Descent, settings: Settings<ReturnType<typeof settingTable>>, tolerance: number) {
  const n = descent.at.x.length;
  const { preconditioning, preconditionerSteps: h } = settings;
  const preconditioner = preconditioning === "never" || h >= n ? undefined : new KrylovPreconditioner(n, h);
  const inner = new InnerSolve(descent, settings, tolerance, { basis: preconditioner?.basis });
  const { control, limit } = inner;
  const [r, s] = [new Vector(preconditioner ? n : 0), new Vector(preconditioner ? n : 0)];
  const restarted = new Control();

  /**
   * Whether Prec-CG, started anew, has left a direction in s. The paper gives no adaptive rule. Ours drops the trial
   * if h steps of it have not brought the model below `rival`.
   */
  const precondition = (built: KrylovPreconditioner, rival: number): boolean => {
    const M = built.fromPlanarCg(new BlockFactors(control.factors.toArray()));
    const adaptive = preconditioning === "adaptive";
    const behind = () => restarted.get("model") > rival;
    const trial = () => restarted.get("iterations") !== 2 * h || !behind();
    inner.begin(r, s, restarted);
    // Its first step stands for h plain ones (Proposition 5.2). Unless they are counted, (5.2) stops it at the second.
    if (adaptive) restarted.set({ iterations: h });
    restarted
      .set({ limit })
      .watched(adaptive ? trial : undefined, () => descentCg(descent.hessian, M)(r, s, restarted));
    return adaptive ? !behind() : restarted.get("model") < 0;
  };

  return (): Vector => {
    inner.start();
    if (preconditioner && h < limit) {
      const half = h >> 1;
      if (half > 0 && inner.advance(half) !== "iteration-limit") return inner.finish();
      const midway = control.get("model");
      if (control.get("iterations") < h && inner.advance(h) !== "iteration-limit") return inner.finish();
      // Where h more planar steps would take the model, at the pace of the last ones.
      const rival = control.get("model") + ((control.get("model") - midway) * h) / (h - half);
      const needless = preconditioning === "adaptive" && control.get("residual") < BRISK;
      if (!needless && scoped(() => precondition(preconditioner, rival))) return inner.finish(s, restarted);
    }
    inner.advance();
    return inner.finish();
  };
}

export const truncatedNewton = /* @__PURE__ */ defineMethod({
  summary: "very large problems with no constraints; needs only Hessian-vector products",
  settings: /* @__PURE__ */ settingTable(),
  refusal: unlessUnconstrained,

  run(nlp, monitor, settings) {
    const descent = new Descent(nlp, monitor, settings.steepestDescent);
    const direction = directionFinder(descent, settings, monitor.tolerance);

    while (descent.continues()) {
      const s = direction();
      if (descent.stagnant || !descent.searchLine(s)) descent.giveUp();
    }
  },
});
