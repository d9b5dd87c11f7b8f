// The table of a race's results, and the list of methods that refused to enter.
import type { ResultData } from "../../../src/index.js";
import { bar, byId, html, row, swatch } from "../ui/dom.js";
import { formatCount, formatNumber, formatSeconds } from "../ui/format.js";

export interface Entry {
  readonly name: string;
  readonly colour: number;
  readonly result: Pick<ResultData, "message" | "objective" | "iterations" | "seconds"> & { readonly status: string };
}

const RANKS = ["optimal", "acceptable"];
const rank = ({ result }: Entry) => (RANKS.includes(result.status) ? RANKS.indexOf(result.status) : RANKS.length);

/** Solved runs come first, and the quickest of them leads. */
export function showStandings(entries: readonly Entry[]): void {
  const slowest = Math.max(1e-9, ...entries.map((entry) => (rank(entry) < RANKS.length ? entry.result.seconds : 0)));
  const rows = entries
    .toSorted((a, b) => rank(a) - rank(b) || a.result.seconds - b.result.seconds)
    .map(({ name, colour, result: { status, message, objective, iterations, seconds } }) => {
      const badge = html("span", { class: "badge", "data-status": status, title: message }, status);
      const time = bar(seconds / slowest, formatSeconds(seconds));
      const numbers = [time, formatCount(iterations), formatNumber(objective)];
      return row("td", [html("span", {}, swatch(colour), name), badge, ...numbers], 2);
    });
  const head = row("th", ["method", "status", "time", "iterations", "objective"], 2);
  byId("standings").hidden = entries.length === 0;
  byId("standings").replaceChildren(html("table", {}, html("thead", {}, head), html("tbody", {}, ...rows)));
}

/** The methods, grouped by their reason. */
export function showRefusals(refusals: ReadonlyMap<string, readonly string[]>): void {
  const items = [...refusals].flatMap(([reason, names]) => [html("dt", {}, names.join(", ")), html("dd", {}, reason)]);
  byId("refusals").hidden = refusals.size === 0;
  byId("refusals")
    .querySelector("dl")
    ?.replaceChildren(...items);
}
