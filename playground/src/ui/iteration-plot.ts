// A live plot of some series against the iteration, with uPlot.
import uPlot from "uplot";
import { COLOURS, seriesColour } from "./dom.js";
import { formatNumber } from "./format.js";

interface PlotOptions {
  readonly height: number;
  readonly labels: readonly string[];
  /** The colour of the first series; the others follow. */
  readonly firstColour?: number;
  /** Whether values are errors, which get a logarithmic axis. */
  readonly errors?: boolean;
  /** Spreads out the early iterations, so that short and long runs can share the plot. */
  readonly compressed?: boolean;
  readonly legend?: boolean;
}

/** Errors below this, zero included, are drawn at it. */
const FLOOR = 1e-16;
const ROUND_COUNTS = [0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 3000];
const WHOLE_STEPS = [1, 2, 4, 5, 10, 20, 50, 100, 200, 500, 1000];

const colour = (name: string) => () => getComputedStyle(document.documentElement).getPropertyValue(name);

function axis(rest: uPlot.Axis): uPlot.Axis {
  const grid = { stroke: colour("--grid"), width: 1 };
  return { stroke: colour("--muted"), font: "11px system-ui, sans-serif", grid, ticks: { show: false }, ...rest };
}

export class IterationPlot {
  private readonly plot: uPlot;

  constructor(
    host: HTMLElement,
    private readonly options: PlotOptions,
  ) {
    const { height, labels, firstColour = 0, errors, compressed, legend = true } = options;
    const iteration = (at: number) => Math.round(compressed ? Math.expm1(at) : at);
    const across = compressed ? { splits: () => ROUND_COUNTS.map(Math.log1p) } : { incrs: WHOLE_STEPS };
    const up: uPlot.Axis = errors
      ? { incrs: WHOLE_STEPS, values: (_, powers) => powers.map((power) => (power === 0 ? "1" : `1e${power}`)) }
      : { values: (_, values) => values.map((value) => formatNumber(value, 5)) };
    const series = labels.map((label, k): uPlot.Series => ({
      label,
      stroke: colour(seriesColour(firstColour + k)),
      width: 2,
      dash: k < COLOURS ? undefined : [6, 4],
      points: { size: 4, space: 10, fill: colour(seriesColour(firstColour + k)) },
      value: (_, value) => (value === null ? "" : formatNumber(errors ? 10 ** value : value, errors ? 2 : 6)),
    }));
    this.plot = new uPlot(
      {
        width: 300,
        height,
        padding: [8, 14, 0, 0],
        legend: { show: legend, markers: { width: 0, fill: (_, k) => `var(${seriesColour(firstColour + k - 1)})` } },
        scales: { x: { time: false, range: (_, least, most) => [least ?? 0, most || 1] } },
        series: [{ label: "iteration", value: (_, at) => (at === null ? "" : iteration(at)) }, ...series],
        axes: [
          axis({ ...across, size: 24, space: 36, values: (_, places) => places.map(iteration) }),
          axis({ ...up, size: 56, space: 22 }),
        ],
      },
      [[], ...labels.map(() => [])],
      host,
    );
    const fit = () => host.clientWidth > 0 && this.plot.setSize({ width: host.clientWidth, height });
    new ResizeObserver(fit).observe(host);
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.plot.redraw());
  }

  /** Each series is indexed by the iteration, and may have holes. */
  show(series: readonly (readonly number[])[]): void {
    const { errors, compressed } = this.options;
    const length = Math.max(...series.map((values) => values.length));
    const place = (value: number) => (errors ? Math.log10(Math.max(value, FLOOR)) : value);
    this.plot.setData([
      Array.from({ length }, (_, k) => (compressed ? Math.log1p(k) : k)),
      ...series.map((values) =>
        Array.from({ length }, (_, k) => (Number.isFinite(values[k]) ? place(values[k]) : null)),
      ),
    ]);
  }
}
