// The named solution and multipliers of a finished run, as tables and as a download.
import type { Problem, ResultData } from "../../../src/index.js";
import { constraintName, variableName } from "../../../src/model/problem.js";
import { byId, html } from "../ui/dom.js";
import { NamedTable } from "./table.js";

function download(name: string, data: object): void {
  const json = JSON.stringify(data, (_, value) => (value instanceof Float64Array ? [...value] : value));
  const href = URL.createObjectURL(new Blob([json], { type: "application/json" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export class Answer {
  private readonly variables = new NamedTable(byId("variables"), "Variables");
  private readonly constraints = new NamedTable(byId("constraints"), "Constraints");
  private readonly button = byId<HTMLButtonElement>("download");

  clear(): void {
    byId("tables").hidden = this.button.disabled = true;
    this.button.onclick = null;
  }

  show(name: string, problem: Problem, result: ResultData): void {
    const variableNames = Array.from(result.x, (_, j) => variableName(problem, j));
    const constraintNames = Array.from(result.multipliers, (_, i) => constraintName(problem, i));
    // A cone does not bound its entries one by one.
    const bounds = (lower: Float64Array, upper: Float64Array) =>
      problem.kind === "cone"
        ? []
        : Object.entries({ lower, upper }).map(([title, values]) => ({ title, values, quiet: true }));
    this.variables.show(variableNames, [
      { title: "value", values: result.x },
      { title: "multiplier", values: result.boundMultipliers },
      ...bounds(problem.lower, problem.upper),
    ]);
    this.constraints.show(constraintNames, [
      { title: "multiplier", values: result.multipliers },
      ...bounds(problem.constraintLower, problem.constraintUpper),
    ]);
    byId("tables").hidden = this.button.disabled = false;
    this.button.onclick = () => download(`${name}-result.json`, { ...result, variableNames, constraintNames });
  }
}
