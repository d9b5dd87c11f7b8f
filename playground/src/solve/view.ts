// The Solve view: one method on the problem, shown as it runs.
import { solveAsync } from "karush/worker";
import type { Options, Progress, ResultData } from "../../../src/index.js";
import { Gallery } from "../figures/gallery.js";
import { METHODS, refusalIn } from "../methods.js";
import type { Loaded } from "../problem/loaded.js";
import type { ProblemPane } from "../problem/pane.js";
import { byId, html } from "../ui/dom.js";
import { formatCount, formatNumber, formatSeconds, messageOf } from "../ui/format.js";
import { Runner } from "../ui/runner.js";
import { Answer } from "./answer.js";
import { Convergence } from "./convergence.js";

function showStatus(status: string, message = ""): void {
  byId("status").textContent = byId("status").dataset.status = status;
  byId("message").textContent = message;
}

function showFacts(state?: Omit<Progress, "x">): void {
  const { objective = NaN, violation = NaN, stationarity = NaN } = state ?? {};
  const facts = {
    objective: formatNumber(objective, 8),
    iterations: state ? formatCount(state.iteration) : "–",
    time: state ? formatSeconds(state.seconds) : "–",
    violation: formatNumber(violation, 2),
    stationarity: formatNumber(stationarity, 2),
    method: state?.method ?? "–",
  };
  const items = Object.entries(facts).map(([name, value]) =>
    html("div", {}, html("dt", {}, name), html("dd", { id: `fact-${name}` }, value)),
  );
  byId("facts").replaceChildren(...items);
}

export class SolveView {
  readonly runner = new Runner("", (stopped, dropped) => this.solve(stopped, dropped));
  private readonly method = byId<HTMLSelectElement>("method");
  private readonly gallery = new Gallery();
  private readonly convergence = new Convergence();
  private readonly answer = new Answer();

  constructor(private readonly pane: ProblemPane) {
    this.method.append(...METHODS.map(({ name, summary }) => html("option", { title: summary }, name)));
  }

  reset(): void {
    this.runner.drop();
    this.clear();
    showStatus("ready");
  }

  private clear(loaded?: Loaded): void {
    byId("method-error").textContent = "";
    showFacts();
    this.gallery.reset(loaded);
    this.convergence.reset(loaded !== undefined);
    this.answer.clear();
  }

  private async solve(stopped: AbortSignal, dropped: AbortSignal): Promise<void> {
    const { name } = this.pane;
    showStatus("reading");
    const loaded = await this.pane.load(stopped);
    if (dropped.aborted) return;
    this.clear(loaded);
    if (!loaded) return stopped.aborted ? showStatus("cancelled") : showStatus("not run", this.pane.obstacle);

    showStatus("running");
    const tolerance = Number(byId<HTMLSelectElement>("tolerance").value);
    const options = { method: this.method.value, tolerance } as Options;
    const onIteration = (progress: Progress) => {
      if (dropped.aborted) return;
      showFacts(progress);
      this.convergence.add(progress);
      this.gallery.add(progress, `iteration ${progress.iteration}`);
    };
    try {
      const result = await solveAsync(loaded.problem, { ...options, signal: stopped, onIteration });
      if (!dropped.aborted) this.conclude(name, loaded, result);
    } catch (error) {
      if (dropped.aborted) return;
      const refusal = refusalIn(error);
      this.clear();
      byId("method-error").textContent = refusal?.text ?? "";
      if (refusal) showStatus("not run");
      else showStatus("failed", messageOf(error));
    }
  }

  private conclude(name: string, loaded: Loaded, result: ResultData): void {
    const { status, message } = result;
    showStatus(status, message);
    showFacts({ ...result, ...result.residuals, iteration: result.iterations });
    this.gallery.add(result, "result");
    this.answer.show(name, loaded.problem, result);
    this.pane.blame(loaded, status === "infeasible" || status === "evaluation-error" ? message : undefined);
  }
}
