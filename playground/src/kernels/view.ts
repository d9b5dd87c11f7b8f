// The Kernels view: the microbenchmarks, run in this browser.
import { Background } from "../ui/background.js";
import { bar, byId, html, row } from "../ui/dom.js";
import { counted, formatCount, messageOf } from "../ui/format.js";
import { Runner } from "../ui/runner.js";
import type { Stopwatch } from "./worker.js";

type Case = ReturnType<Stopwatch["list"]>[number];

/** A bar's length is the logarithm of the speed-up, and this fills it. */
const FULL_BAR = 64;

export class KernelsView {
  readonly runner = new Runner("kernels-", (stopped, dropped) => this.measure(stopped, dropped));
  private readonly status = byId("kernels-status");
  private readonly menu = byId<HTMLSelectElement>("kernels-group");
  private readonly body = html("tbody", {});
  private readonly stopwatch = new Background<Stopwatch>(
    () => new Worker(new URL("./worker.ts", import.meta.url), { type: "module" }),
  );
  private cases: Promise<Case[]> | undefined;

  constructor() {
    const head = row("th", ["group", "kernel", "size", "SIMD", "JavaScript", "unit", "speed-up"], 2);
    byId("rates").append(html("table", {}, html("thead", {}, head), this.body));
    this.menu.addEventListener("change", () => {
      this.runner.stop();
      void this.open();
    });
  }

  /** Lists the chosen cases, unmeasured. Their code is fetched on the first call. */
  async open(): Promise<Case[]> {
    const all = await (this.cases ??= this.list());
    const chosen = all.filter(({ group }) => [group, ""].includes(this.menu.value));
    this.body.replaceChildren(...chosen.map((each) => this.rowOf(each)));
    byId("rates").hidden = chosen.length === 0;
    return chosen;
  }

  /** Keeps any rates that are on show. */
  show(): void {
    if (!this.cases) void this.open();
  }

  private async list(): Promise<Case[]> {
    try {
      const cases = (await this.stopwatch.call((stopwatch) => stopwatch.list())) ?? [];
      this.menu.append(...[...new Set(cases.map(({ group }) => group))].map((group) => html("option", {}, group)));
      return cases;
    } catch (error) {
      this.status.textContent = messageOf(error);
      this.cases = undefined;
      return [];
    }
  }

  private rowOf({ group, name, size, unit }: Case, simd = "", plain = "", outcome: Node | string = ""): HTMLElement {
    const quiet = (text: string) => html("span", { class: "note" }, text);
    return row("td", [quiet(group), name, formatCount(size), simd, plain, quiet(unit), outcome], 2);
  }

  private async measure(stopped: AbortSignal, dropped: AbortSignal): Promise<void> {
    const chosen = await this.open();
    if (chosen.length === 0) return;
    stopped.addEventListener("abort", () => this.stopwatch.end());
    const speedups: number[] = [];
    for (const [k, each] of chosen.entries()) {
      if (stopped.aborted) break;
      this.status.textContent = `Measuring ${k + 1} of ${chosen.length}…`;
      try {
        const rates = await this.stopwatch.call((stopwatch) => stopwatch.measure(each.index));
        if (!rates) break;
        const speedup = rates.simd / rates.plain;
        speedups.push(speedup);
        const shown = bar(Math.max(0, Math.log(speedup) / Math.log(FULL_BAR)), `${speedup.toFixed(1)}×`);
        this.body.rows[k].replaceWith(this.rowOf(each, rates.simd.toPrecision(3), rates.plain.toPrecision(3), shown));
      } catch (error) {
        this.body.rows[k].replaceWith(this.rowOf(each, "", "", html("span", { class: "error" }, messageOf(error))));
      }
    }
    if (dropped.aborted) return;
    this.stopwatch.end();
    const mean = Math.exp(speedups.reduce((total, speedup) => total + Math.log(speedup), 0) / speedups.length);
    const summary = ` Over ${counted(speedups.length, "case")}, the geometric mean speed-up is ${mean.toFixed(1)}×.`;
    this.status.textContent = `${stopped.aborted ? "Stopped" : "Finished"}.${speedups.length > 0 ? summary : ""}`;
  }
}
