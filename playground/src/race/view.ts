// The Race view. Methods run one after another, so that none takes a core from another.
import { solveAsync } from "karush/worker";
import type { MethodName, Options, Problem, Progress, ResultData } from "../../../src/index.js";
import { METHODS, refusalIn } from "../methods.js";
import type { ProblemPane } from "../problem/pane.js";
import { byId, html, paced } from "../ui/dom.js";
import { messageOf } from "../ui/format.js";
import { IterationPlot } from "../ui/iteration-plot.js";
import { Runner } from "../ui/runner.js";
import { showRefusals, showStandings, type Entry } from "./standings.js";

/** A short run is mostly compilation and reporting, so it is repeated in silence and its best time counts. */
const SHORT_SECONDS = 0.2;
const REPEATS = 3;

export class RaceView {
  readonly runner = new Runner("race-", (stopped, dropped) => this.race(stopped, dropped));
  private readonly status = byId("race-status");
  private readonly introduction = this.status.textContent;
  private readonly boxes = METHODS.map(({ name }) => html("input", { type: "checkbox", value: name, checked: "" }));
  private readonly plot = new IterationPlot(byId("race-plot"), {
    height: 260,
    labels: METHODS.map(({ name }) => name),
    errors: true,
    compressed: true,
    legend: false,
  });
  /** The errors of the methods that have entered, in order. */
  private curves: number[][] = [];
  private readonly redraw = paced(() => this.plot.show(METHODS.map((_, k) => this.curves[k] ?? [])));

  constructor(private readonly pane: ProblemPane) {
    const labels = METHODS.map(({ name, summary }, k) => html("label", { title: summary }, this.boxes[k], name));
    byId("entrants").append(...labels);
  }

  reset(): void {
    this.runner.drop();
    this.clear();
    this.status.textContent = this.introduction;
  }

  private clear(): void {
    this.curves = [];
    byId("race-figure").hidden = true;
    this.redraw();
    showStandings([]);
    showRefusals(new Map());
  }

  private async race(stopped: AbortSignal, dropped: AbortSignal): Promise<void> {
    this.clear();
    const loaded = await this.pane.load(stopped);
    if (dropped.aborted) return;
    byId("race-figure").hidden = !loaded;
    byId<HTMLDetailsElement>("race-choice").open = false;
    const entries: Entry[] = [];
    const refusals = new Map<string, string[]>();
    for (const name of this.boxes.filter(({ checked }) => checked).map(({ value }) => value as MethodName)) {
      if (!loaded || stopped.aborted) break;
      this.status.textContent = `Running ${name}…`;
      const colour = entries.length;
      try {
        entries.push({
          name,
          colour,
          result: await this.time(loaded.problem, name, (this.curves[colour] = []), stopped),
        });
      } catch (error) {
        const reason = refusalIn(error)?.reason;
        const failure = { status: "failed", message: messageOf(error), objective: NaN, iterations: 0, seconds: 0 };
        if (reason) refusals.set(reason, [...(refusals.get(reason) ?? []), name]);
        else entries.push({ name, colour, result: failure });
      }
      if (dropped.aborted) return;
      showStandings(entries);
      showRefusals(refusals);
    }
    if (dropped.aborted) return;
    const solved = entries.filter(({ result }) => result.status === "optimal").length;
    const ending = `${stopped.aborted ? "Stopped" : "Finished"}: ${solved} of ${entries.length} ended at an optimal point.`;
    this.status.textContent = loaded || stopped.aborted ? ending : `Not run: ${this.pane.obstacle}.`;
  }

  private async time(problem: Problem, method: MethodName, curve: number[], signal: AbortSignal): Promise<ResultData> {
    const options = { method, timeLimit: Number(byId<HTMLSelectElement>("race-limit").value) } as Options;
    const onIteration = ({ iteration, violation, stationarity }: Progress) => {
      curve[iteration] = Math.max(violation, stationarity);
      this.redraw();
    };
    const result = await solveAsync(problem, { ...options, signal, onIteration });
    let { seconds } = result;
    for (let k = 0; k < REPEATS && seconds < SHORT_SECONDS && !signal.aborted; k++) {
      const again = await solveAsync(problem, { ...options, signal });
      if (again.status === result.status) seconds = Math.min(seconds, again.seconds);
    }
    return { ...result, seconds };
  }
}
