// A table of named numbers that stays quick at any length, as only one page of it is in the document.
import { html, row } from "../ui/dom.js";
import { formatCount, formatNumber } from "../ui/format.js";

const PAGE = 12;

export interface Column {
  readonly title: string;
  readonly values: Float64Array;
  /** Bounds are set in a quieter colour. */
  readonly quiet?: boolean;
}

export class NamedTable {
  private readonly filter: HTMLInputElement;
  private readonly head = html("thead", {});
  private readonly body = html("tbody", {});
  private readonly extent = html("span", { class: "note grow", role: "status" });
  private readonly back = html("button", { "aria-label": "Previous page" }, "‹");
  private readonly forward = html("button", { "aria-label": "Next page" }, "›");
  private names: readonly string[] = [];
  private columns: readonly Column[] = [];
  private sortedBy: Column | undefined;
  private order: number[] = [];
  private first = 0;

  constructor(
    private readonly host: HTMLElement,
    title: string,
  ) {
    const label = `Filter ${title.toLowerCase()} by name`;
    this.filter = html("input", { type: "search", placeholder: "Filter by name", "aria-label": label });
    host.append(
      html("div", { class: "toolbar" }, html("h2", { class: "grow" }, title), this.filter),
      html("div", { class: "scroll" }, html("table", {}, this.head, this.body)),
      html("div", { class: "toolbar pager" }, this.extent, this.back, this.forward),
    );
    this.filter.addEventListener("input", () => this.select());
    this.back.addEventListener("click", () => this.turnTo(this.first - PAGE));
    this.forward.addEventListener("click", () => this.turnTo(this.first + PAGE));
  }

  show(names: readonly string[], columns: readonly Column[]): void {
    if (names.length !== this.names.length || names[0] !== this.names[0]) this.filter.value = "";
    this.names = names;
    this.columns = columns;
    this.sortedBy = undefined;
    this.host.hidden = names.length === 0;
    const buttons = columns.map((column) => {
      const button = html("button", { class: "link", title: "Sort by magnitude" }, column.title);
      button.addEventListener("click", () => {
        this.sortedBy = this.sortedBy === column ? undefined : column;
        for (const each of buttons) each.ariaPressed = String(each === button && this.sortedBy === column);
        this.select();
      });
      return button;
    });
    this.head.replaceChildren(row("th", ["name", ...buttons]));
    this.select();
  }

  private select(): void {
    const wanted = this.filter.value.trim().toLowerCase();
    this.order = [...this.names.keys()];
    if (wanted) this.order = this.order.filter((k) => this.names[k].toLowerCase().includes(wanted));
    const values = this.sortedBy?.values;
    if (values) this.order.sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]) || 0);
    this.turnTo(0);
  }

  private turnTo(first: number): void {
    const { order, names, columns } = this;
    if (first < 0 || (first > 0 && first >= order.length)) return;
    this.first = first;
    const page = order.slice(first, first + PAGE);
    const cell = ({ values, quiet }: Column, k: number) =>
      html("span", { class: quiet ? "note" : "", title: values[k] }, formatNumber(values[k], quiet ? 4 : 7));
    const name = (k: number) => html("span", { class: "name", title: names[k] }, names[k]);
    this.body.replaceChildren(...page.map((k) => row("td", [name(k), ...columns.map((column) => cell(column, k))])));
    const range = `${formatCount(first + 1)}–${formatCount(first + page.length)} of ${formatCount(order.length)}`;
    this.extent.textContent = order.length === 0 ? "No name matches" : range;
    this.back.ariaDisabled = String(first === 0);
    this.forward.ariaDisabled = String(first + PAGE >= order.length);
    this.host.classList.toggle("short", names.length <= PAGE);
  }
}
