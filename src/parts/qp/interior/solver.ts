import { workspaceOf, type Qp } from "../../../model/qp.js";
import { readSettings } from "../../../settings.js";
import { currentArena, scoped } from "../../../wasm/arena.js";
import type { Monitor } from "../../monitor.js";
import { ScaledQp } from "../scaled-qp.js";
import { SignedBounds } from "../signed-bounds.js";
import { NormalEquations, ProjectedConjugateGradients } from "./alternatives.js";
import { FailureSigns } from "./failure-signs.js";
import { Guessing } from "./guessing.js";
import { PredictorCorrector } from "./predictor-corrector.js";
import { RegularizedKkt } from "./regularized-kkt.js";
import { interiorSettings, type InteriorSettings } from "./settings.js";
import { State } from "./state.js";

/** The first try leaves out bounds beyond this. They are seldom active, and would draw the iterates far out. */
const DISTANT = 1e6;
const NEARLY_SOLVED = 1e-6;

/** Ends the run if the problem has no solution, and tells whether it did. */
type Explain = (qp: Qp, monitor: Monitor) => boolean;

/** The interior-point method for a convex QP. It keeps its analysis while the QP's values change. */
class InteriorSolver {
  private readonly scaled: ScaledQp;
  private readonly system: RegularizedKkt;
  private readonly inArena = currentArena();
  private madeGuessing: Guessing | undefined;
  private loaded = false;

  constructor(
    private readonly qp: Qp,
    { equilibrate, linearSolver }: InteriorSettings,
  ) {
    this.scaled = new ScaledQp(qp, equilibrate);
    const Alternative = linearSolver === "normal" ? NormalEquations : ProjectedConjugateGradients;
    this.system = new RegularizedKkt(
      this.scaled,
      linearSolver === "augmented" ? undefined : new Alternative(this.scaled),
    );
  }

  matricesChanged(): void {
    this.loaded = false;
  }

  run(monitor: Monitor, settings: InteriorSettings, explain: Explain | undefined): void {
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
      if (!monitor.ended) scoped(() => this.followPath(monitor, settings, explain, reach));
    }
  }

  private get guessing(): Guessing {
    return (this.madeGuessing ??= this.inArena(() => new Guessing(this.scaled, this.system)));
  }

  /** Ends the run, unless it fails with bounds left out. */
  private followPath(monitor: Monitor, settings: InteriorSettings, explain: Explain | undefined, reach: number): void {
    const { qp, scaled, system } = this;
    const inner = monitor.through(scaled);
    if (reach > DISTANT) monitor.helpedBy("a restart");
    const state = new State(scaled, new SignedBounds(scaled, reach));
    const method = new PredictorCorrector(state, system, settings);
    method.start(qp.warmStart !== undefined);
    let suspicion = method.iterate(inner, new FailureSigns(state, !explain));
    if (suspicion && state.inequalities.nearestOmitted < Infinity) return;
    const near = Math.max(state.violation, state.stationarity) < NEARLY_SOLVED;
    if (!suspicion || ((!near || suspicion !== "stuck") && explain?.(qp, monitor))) return;
    if (suspicion !== "stuck") suspicion = method.iterate(inner, new FailureSigns(state, true));
    if (!suspicion) return;
    const { guessing } = this;
    guessing.x.copy(state.x);
    state.inequalities.spread(state.lambda, guessing.multipliers).rows.copy(state.y);
    guessing.run(inner);
    monitor.stop("no-headway", "the residuals have stopped falling");
  }
}

let defaults: InteriorSettings | undefined;

/** For a convex QP. Without `explain`, it must be known to be feasible and bounded. */
export function runInteriorPoint(
  qp: Qp,
  monitor: Monitor,
  settings = (defaults ??= readSettings("options", interiorSettings)),
  explain?: Explain,
): void {
  monitor.sawCurvature(true);
  const key = `interior ${settings.linearSolver} ${settings.equilibrate}`;
  workspaceOf(qp, key, () => new InteriorSolver(qp, settings)).run(monitor, settings, explain);
}
