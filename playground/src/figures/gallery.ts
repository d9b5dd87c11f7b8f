// The figures of a run, and the slider that replays its iterates in them.
import type { Loaded } from "../problem/loaded.js";
import { byId, html, paced, svg } from "../ui/dom.js";
import { contourDrawing } from "./contours.js";
import type { Drawing } from "./drawing.js";
import { globeDrawing } from "./globe.js";
import { planeDrawing } from "./plane.js";
import { gridSide } from "./sample.js";

/** Once this many numbers are kept, each new iterate replaces the last. */
const MOST_NUMBERS = 10_000_000;
const ARROWS: Record<string, [number, number]> = {
  ArrowLeft: [-0.15, 0],
  ArrowRight: [0.15, 0],
  ArrowUp: [0, -0.15],
  ArrowDown: [0, 0.15],
};

function drawingsOf({ problem, figures = [] }: Loaded): Drawing[] {
  const side = gridSide(problem);
  const own = side > 0 ? [contourDrawing(problem, side)] : [];
  if (problem.kind !== "expression") return own;
  return [
    ...own,
    ...figures.map((figure) => (figure.style === "globe" ? globeDrawing : planeDrawing)(figure, problem)),
  ];
}

export class Gallery {
  private readonly host = byId("figures");
  private readonly slider = byId<HTMLInputElement>("iterate");
  private readonly redraw = paced(() => this.draw());
  private readonly resizes = new ResizeObserver(this.redraw);
  private panels: { drawing: Drawing; canvas: SVGSVGElement }[] = [];
  private iterates: Float64Array[] = [];
  private methods: string[] = [];
  private names: string[] = [];

  constructor() {
    this.slider.addEventListener("input", this.redraw);
  }

  reset(loaded?: Loaded): void {
    this.iterates = [];
    this.methods = [];
    this.names = [];
    this.resizes.disconnect();
    this.host.replaceChildren();
    this.panels = (loaded ? drawingsOf(loaded) : []).map((drawing) => ({ drawing, canvas: this.hang(drawing) }));
    byId("replay").hidden = this.panels.length === 0;
  }

  add({ x, method }: { x: Float64Array; method: string }, name: string): void {
    const { iterates, names, slider } = this;
    if (this.panels.length === 0) return;
    const place = Math.min(iterates.length, Math.floor(MOST_NUMBERS / x.length));
    iterates[place] = x;
    this.methods[place] = method;
    names[place] = name;
    slider.max = String(place);
    slider.value = slider.max;
    this.redraw();
  }

  private hang(drawing: Drawing): SVGSVGElement {
    const canvas = svg("svg", { role: "img", "aria-label": drawing.title });
    const caption = html("figcaption", {}, drawing.title, html("span", { class: "legend" }, ...drawing.legend));
    this.host.append(html("figure", { class: "card" }, caption, html("div", { class: "canvas" }, canvas)));
    this.resizes.observe(canvas);
    if (drawing.turn) this.makeTurnable(drawing, canvas);
    return canvas;
  }

  private makeTurnable(drawing: Drawing, canvas: SVGSVGElement): void {
    canvas.tabIndex = 0;
    canvas.setAttribute("aria-description", "Drag, or press the arrow keys, to turn it");
    canvas.addEventListener("pointerdown", ({ pointerId }) => canvas.setPointerCapture(pointerId));
    canvas.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (buttons !== 1) return;
      drawing.turn?.(movementX / 120, movementY / 120);
      this.redraw();
    });
    canvas.addEventListener("keydown", (event) => {
      if (!Object.hasOwn(ARROWS, event.key)) return;
      event.preventDefault();
      drawing.turn?.(...ARROWS[event.key]);
      this.redraw();
    });
  }

  private draw(): void {
    const { iterates, methods, slider } = this;
    if (iterates.length === 0) return;
    const index = slider.valueAsNumber;
    byId("iterate-name").textContent = slider.ariaValueText = this.names[index];
    for (const { drawing, canvas } of this.panels) {
      const size = canvas.getBoundingClientRect();
      if (size.width > 0) canvas.replaceChildren(...drawing.draw(size, { iterates, methods, index }));
    }
  }
}
