import type { Progress } from "../../../src/index.js";
import { byId, paced } from "../ui/dom.js";
import { IterationPlot } from "../ui/iteration-plot.js";

/** The errors and the objective of a run, iteration by iteration. */
export class Convergence {
  private readonly errors = new IterationPlot(byId("errors-plot"), {
    height: 160,
    labels: ["violation", "stationarity"],
    errors: true,
  });
  private readonly objective = new IterationPlot(byId("objective-plot"), {
    height: 110,
    labels: ["objective"],
    firstColour: 2,
  });
  private history: Record<"violation" | "stationarity" | "objective", number[]> = this.empty();
  /** Each method that has run, and the iteration at which it began. */
  private legs: Pick<Progress, "method" | "iteration">[] = [];
  private readonly redraw = paced(() => {
    const story = this.legs.map(({ method, iteration }, k) => (k > 0 ? `${method} from ${iteration}` : method));
    byId("legs").textContent = story.length > 1 ? story.join(", then ") : "";
    this.errors.show([this.history.violation, this.history.stationarity]);
    this.objective.show([this.history.objective]);
  });

  reset(shown: boolean): void {
    byId("convergence").hidden = !shown;
    this.legs = [];
    this.history = this.empty();
    this.redraw();
  }

  add(progress: Progress): void {
    const { method, iteration } = progress;
    if (this.legs.at(-1)?.method !== method) this.legs.push({ method, iteration });
    for (const key of ["violation", "stationarity", "objective"] as const) {
      this.history[key][progress.iteration] = progress[key];
    }
    this.redraw();
  }

  private empty() {
    return { violation: [], stationarity: [], objective: [] };
  }
}
