// Builds elements. Strings become text nodes, so nothing from a file or a model is ever read as markup.

type Child = Node | string;
type Attributes = Record<string, string | number>;

function filled<Made extends Element>(made: Made, attributes: Attributes, children: Child[]): Made {
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

export function html<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, attributes: Attributes, ...children: Child[]) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(tag: Tag, attributes: Attributes, ...children: Child[]) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element "${id}"`);
  return found as Found;
}

/** A row of headings or cells. Those from `firstNumber` on are numbers. */
export function row(tag: "th" | "td", cells: readonly Child[], firstNumber = 1): HTMLTableRowElement {
  return html("tr", {}, ...cells.map((cell, k) => html(tag, k < firstNumber ? {} : { class: "number" }, cell)));
}

/** A bar that fills a share of its cell. */
export function bar(share: number, label: string): HTMLElement {
  return html("span", { class: "bar", style: `--share: ${Math.min(1, share)}` }, label);
}

const LONGEST_PAUSE_MILLISECONDS = 200;

/** Gives a function that asks for one call of `draw`. A slow drawing is followed by a pause, for input to get through. */
export function paced(draw: () => void): () => void {
  let asked = false;
  let restUntil = 0;
  const frame = () => {
    const start = performance.now();
    if (start < restUntil) return void requestAnimationFrame(frame);
    asked = false;
    draw();
    const end = performance.now();
    restUntil = end + Math.min(2 * (end - start), LONGEST_PAUSE_MILLISECONDS);
  };
  return () => {
    if (!asked) requestAnimationFrame(frame);
    asked = true;
  };
}

/** Series beyond this many repeat the colours, dashed. */
export const COLOURS = 10;

/** The CSS variable of the k-th colour for data. */
export const seriesColour = (k: number) => `--series-${k % COLOURS}`;

export function swatch(k: number): HTMLElement {
  return html("span", { class: k < COLOURS ? "swatch" : "swatch dashed", style: `--tone: var(${seriesColour(k)})` });
}
