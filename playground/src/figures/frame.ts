// The axes of a figure, and the map from its coordinates to pixels.
import { ticks } from "d3-array";
import { svg } from "../ui/dom.js";
import { formatNumber } from "../ui/format.js";

export type Interval = readonly [number, number];

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** The least interval around the finite values, widened on each side by a share of its length. */
export function around(values: Iterable<number>, share: number): Interval {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (Math.abs(value) < 1e150) [low, high] = [Math.min(low, value), Math.max(high, value)];
  }
  if (low > high) return [-1, 1];
  const size = Math.max(Math.abs(low), Math.abs(high));
  const margin = high - low > 1e-9 * size ? share * (high - low) : 0.1 * size || 1;
  return [low - margin, high + margin];
}

const stretched = ([low, high]: Interval, length: number): Interval => [
  (low + high - length) / 2,
  (low + high + length) / 2,
];

/** The path through points given in pixels, as a line or as dots, which a round stroke makes visible. */
export function pathThrough(points: readonly (readonly number[])[], dots = false): string {
  const drawable = points.filter(([x, y]) => Math.abs(x) < 1e7 && Math.abs(y) < 1e7);
  const step = ([x, y]: readonly number[], k: number) =>
    `${dots || k === 0 ? "M" : "L"}${x.toFixed(1)} ${y.toFixed(1)}${dots ? "h0" : ""}`;
  return drawable.map(step).join("");
}

export class Frame {
  readonly left: number;
  readonly top = 6;
  readonly width: number;
  readonly height: number;

  /** With `equal` one interval is widened, so that both axes have one scale. */
  constructor(
    size: Size,
    public across: Interval,
    public up: Interval,
    private readonly names: readonly string[],
    equal = false,
  ) {
    this.left = names[1] ? 60 : 42;
    this.width = Math.max(10, size.width - this.left - 10);
    this.height = Math.max(10, size.height - this.top - (names[0] ? 38 : 22));
    if (!equal) return;
    const unit = Math.max((across[1] - across[0]) / this.width, (up[1] - up[0]) / this.height);
    this.across = stretched(across, unit * this.width);
    this.up = stretched(up, unit * this.height);
  }

  /** Pixels from the top left corner of the area inside the axes. */
  place(x: number, y: number): [number, number] {
    const share = (value: number, [low, high]: Interval) => (value - low) / (high - low);
    return [this.width * share(x, this.across), this.height * (1 - share(y, this.up))];
  }

  /** The axes around the contents, which are clipped. */
  draw(contents: readonly SVGElement[], grid = true): SVGElement {
    const { left, top, width, height, names } = this;
    const text = (label: string, x: number, y: number, anchor = "middle") =>
      svg("text", { x, y, "text-anchor": anchor }, label);
    const xs = ticks(...this.across, width / 70).map((value) => ({ value, at: this.place(value, 0)[0] }));
    const ys = ticks(...this.up, height / 50).map((value) => ({ value, at: this.place(0, value)[1] }));
    const lines = [...xs.map(({ at }) => `M${at} 0V${height}`), ...ys.map(({ at }) => `M0 ${at}H${width}`)];
    return svg(
      "g",
      { transform: `translate(${left} ${top})` },
      svg("path", { class: "grid", d: `M0 0H${width}V${height}H0Z${grid ? lines.join("") : ""}` }),
      ...xs.map(({ value, at }) => text(formatNumber(value), at, height + 15)),
      ...ys.map(({ value, at }) => text(formatNumber(value), -6, at + 4, "end")),
      text(names[0] ?? "", width / 2, height + 32),
      svg("g", { transform: "rotate(-90)" }, text(names[1] ?? "", -height / 2, 12 - left)),
      svg("svg", { width, height }, ...contents),
    );
  }
}
