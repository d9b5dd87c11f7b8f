import { workspaceOf, type Qp } from "../../../model/qp.js";
import { Monitor } from "../../../parts/monitor.js";
import { readSettings } from "../../../settings.js";
import { currentArena, scoped } from "../../../wasm/arena.js";
import { leastViolationQp, recessionQp } from "../auxiliary.js";
import { stopOnRay } from "../ray.js";
import { NormalEquations, ProjectedConjugateGradients } from "./alternatives.js";
import { Divergence } from "./divergence.js";
import { Guessing } from "./guessing.js";
import { Inequalities } from "./inequalities.js";
import { NewtonSystem } from "./newton-system.js";
import { PredictorCorrector } from "./predictor-corrector.js";
import { ScaledQp } from "../scaled-qp.js";
import { interiorSettings, type InteriorSettings } from "./settings.js";
import { State } from "./state.js";

const CONFLICT = "the multipliers prove that the constraints conflict";
/** The first try leaves out bounds beyond this. They are seldom active, and would draw the iterates far out. */
const DISTANT = 1e6;
const NEARLY_SOLVED = 1e-6;
const AUXILIARY = { tolerance: 1e-11, maxIterations: 200 };

/** The interior-point method for a convex QP. It keeps its analysis while the QP's values change. */
class InteriorSolver {
  private readonly scaled: ScaledQp;
  private readonly system: NewtonSystem;
  private readonly inArena = currentArena();
  private madeGuessing: Guessing | undefined;
  private loaded = false;

  constructor(
    private readonly qp: Qp,
    { equilibrate, linearSolver }: InteriorSettings,
  ) {
    this.scaled = new ScaledQp(qp, equilibrate);
    const Alternative = linearSolver === "normal" ? NormalEquations : ProjectedConjugateGradients;
    this.system = new NewtonSystem(
      this.scaled,
      linearSolver === "augmented" ? undefined : new Alternative(this.scaled),
    );
  }

  matricesChanged(): void {
    this.loaded = false;
  }

  run(monitor: Monitor, settings: InteriorSettings, solvable: boolean): void {
    const { qp, scaled, system } = this;
    if (!this.loaded) {
      scaled.loadMatrices();
      system.loadMatrices();
      this.loaded = true;
    }
    scaled.loadVectors();
    system.stopPivoting();
    if (qp.warmStart) {
      const { guessing } = this;
      scaled.loadWarmStart(guessing.x, guessing.multipliers);
      guessing.run(monitor.through(scaled));
    }
    for (const reach of [DISTANT, Infinity]) {
      if (!monitor.ended) scoped(() => this.followPath(monitor, settings, solvable, reach));
    }
  }

  private get guessing(): Guessing {
    return (this.madeGuessing ??= this.inArena(() => new Guessing(this.scaled, this.system)));
  }

  /** Ends the run, unless it fails with bounds left out. */
  private followPath(monitor: Monitor, settings: InteriorSettings, solvable: boolean, reach: number): void {
    const { qp, scaled, system } = this;
    const inner = monitor.through(scaled);
    const state = new State(scaled, new Inequalities(scaled, reach));
    const method = new PredictorCorrector(state, system, settings);
    method.start(qp.warmStart !== undefined);
    let suspicion = method.iterate(inner, new Divergence(state, solvable));
    if (suspicion && state.inequalities.nearestOmitted < Infinity) return;
    const near = Math.max(state.violation, state.stationarity) < NEARLY_SOLVED;
    if (!suspicion || (!solvable && (!near || suspicion !== "stuck") && explain(qp, monitor))) return;
    if (suspicion !== "stuck") suspicion = method.iterate(inner, new Divergence(state, true));
    if (!suspicion) return;
    const { guessing } = this;
    guessing.x.copy(state.x);
    state.inequalities.spread(state.lambda, guessing.multipliers).rows.copy(state.y);
    guessing.run(inner);
    monitor.stop("no-headway", "the residuals have stopped falling");
  }
}

let defaults: InteriorSettings | undefined;

/** For a convex QP. `solvable` says that it is known to be feasible and bounded. */
export function runInteriorPoint(
  qp: Qp,
  monitor: Monitor,
  settings = (defaults ??= readSettings("options", interiorSettings)),
  solvable = false,
): void {
  monitor.sawCurvature(true);
  const key = `interior ${settings.linearSolver} ${settings.equilibrate}`;
  workspaceOf(qp, key, () => new InteriorSolver(qp, settings)).run(monitor, settings, solvable);
}

/** The solution of a problem that has one, or the nearest that the method came. */
function solveAuxiliary(qp: Qp) {
  const run = (monitor: Monitor) => scoped(() => runInteriorPoint(qp, monitor, undefined, true));
  return Monitor.over({ x: qp.start, y: qp.constraintLower }, AUXILIARY, run).closest;
}

/**
 * Ends the run if a convex problem is infeasible or unbounded. Two linear programs that always have solutions decide:
 * the least violation, and then the steepest ray of the feasible set without curvature.
 */
export function explain(qp: Qp, monitor: Monitor): boolean {
  return scoped(() => {
    const nearest = solveAuxiliary(leastViolationQp(qp));
    if (!nearest) return false;
    const x = nearest.x.slice(0, qp.n);
    if (nearest.x.slice(qp.n).normInf() > 1e-9 * Math.max(10, x.normInf())) {
      monitor.stop("conflict", CONFLICT, { x, y: nearest.y });
      return true;
    }
    const ray = solveAuxiliary(recessionQp(qp))?.x;
    if (!ray || !(qp.q.dot(ray) < -1e-8 * qp.q.normInf()) || ray.normInf() < 0.5) return false;
    stopOnRay(monitor, qp, x, ray, 1e-8);
    return true;
  });
}
