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
  private readonly redraw = paced(() => {
    this.errors.show([this.history.violation, this.history.stationarity]);
    this.objective.show([this.history.objective]);
  });

  reset(): void {
    this.history = this.empty();
    this.redraw();
  }

  add(progress: Progress): void {
    for (const key of ["violation", "stationarity", "objective"] as const) {
      this.history[key][progress.iteration] = progress[key];
    }
    this.redraw();
  }

  private empty() {
    return { violation: [], stationarity: [], objective: [] };
  }
}
