// For two variables: the iterates over the objective's contours, with the infeasible region veiled.
import { quantileSorted } from "d3-array";
import { contours } from "d3-contour";
import { variableName, type Problem } from "../../../src/model/problem.js";
import { html, seriesColour, svg } from "../ui/dom.js";
import type { Drawing } from "./drawing.js";
import { around, Frame, pathThrough, type Interval } from "./frame.js";
import { sample } from "./sample.js";

const LEVELS = 14;

/** The box of the bounds if the path is not lost in it, and otherwise a round interval with room around the path. */
function viewOf({ lower, upper }: Problem, iterates: readonly Float64Array[], j: number): Interval {
  const path = iterates.map((x) => x[j]);
  const [low, high] = around([path[0] - 0.5, path[0] + 0.5, ...path], 0.3);
  if (lower[j] < upper[j] && upper[j] - lower[j] < 20 * (high - low)) return around([lower[j], upper[j]], 0.03);
  const unit = 2 ** Math.floor(Math.log2((high - low) / 4));
  return [unit * Math.floor(low / unit), unit * Math.ceil(high / unit)];
}

function background(problem: Problem, side: number, frame: Frame): SVGElement {
  // The grid reaches past the frame, which hides the edges that close each region.
  const pad = 1.5 / (side - 3);
  const fields = sample(problem, side, around(frame.across, pad), around(frame.up, pad));
  const toPixels = ([x, y]: number[]) => [
    (x - 1.5) * (frame.width / (side - 3)),
    (y - 1.5) * (frame.height / (side - 3)),
  ];
  const tracer = contours().size([side, side]);
  /** Where sign·field ≥ sign·level. */
  const region = (field: number[], sign: number, level: number) => {
    const { coordinates } = tracer.contour(
      field.map((value) => sign * value),
      sign * level,
    );
    return coordinates.flatMap((rings) => rings.map((ring) => `${pathThrough(ring.map(toPixels))}Z`)).join("");
  };

  const objective = fields[fields.length - 1];
  const better = problem.sense === "maximize" ? 1 : -1;
  const ranked = objective.filter(Number.isFinite).sort((a, b) => a - b);
  const bands = Array.from({ length: ranked.length > 0 ? LEVELS : 0 }, (_, k) => {
    const share = ((k + 1) / (LEVELS + 1)) ** 2;
    const level = quantileSorted(ranked, better > 0 ? 1 - share : share) ?? 0;
    return svg("path", { class: "band", d: region(objective, better, level) });
  });

  const barred: string[] = [];
  const edges: string[] = [];
  problem.constraintLower.forEach((lower, i) => {
    const upper = problem.constraintUpper[i];
    const outlines = [];
    if (upper < Infinity) outlines.push(region(fields[i], 1, upper));
    if (lower > -Infinity && lower !== upper) outlines.push(region(fields[i], -1, lower));
    edges.push(...outlines);
    if (lower !== upper) barred.push(...outlines);
  });
  const clip = (value: number) => Math.max(-10, Math.min(value, frame.width + frame.height));
  const [left, bottom] = frame.place(problem.lower[0], problem.lower[1]).map(clip);
  const [right, top] = frame.place(problem.upper[0], problem.upper[1]).map(clip);
  const box = `M${left} ${top}H${right}V${bottom}H${left}Z`;
  barred.push(`M-20 -20H${frame.width + 20}V${frame.height + 20}H-20Z${box}`);

  const veil = svg("g", { class: "barred" }, ...barred.map((d) => svg("path", { d })));
  return svg("g", {}, ...bands, veil, svg("path", { class: "edge", d: edges.join("") + box }));
}

export function contourDrawing(problem: Problem, side: number): Drawing {
  const names = [0, 1].map((j) => variableName(problem, j).slice(0, 40));
  const key = (name: string, label: string) => html("span", {}, html("span", { class: `swatch ${name}` }), label);
  let kept: { view: string; shapes: SVGElement } | undefined;
  return {
    title: "Iterates",
    legend: [key("band", "better"), key("barred", "infeasible")],
    draw(size, { iterates, methods, index }) {
      const frame = new Frame(size, viewOf(problem, iterates, 0), viewOf(problem, iterates, 1), names);
      const view = [frame.width, frame.height, frame.across, frame.up].join();
      if (kept?.view !== view) kept = { view, shapes: background(problem, side, frame) };
      const path = iterates.slice(0, index + 1).map(([x, y]) => frame.place(x, y));
      // `auto` may start a second method afresh, and no step leads there.
      const starts = [...path.keys()].filter((k) => methods[k] !== methods[k - 1]);
      const marks = starts.flatMap((start, leg) => {
        const points = path.slice(start, starts[leg + 1]);
        const stroke = `var(${seriesColour(methods[start] === methods[0] ? 1 : 3)})`;
        const mark = (style: string, d: string) =>
          svg("path", { class: style, stroke, d }, svg("title", {}, methods[start]));
        const trail = [mark("line", pathThrough(points)), mark("dots", pathThrough(points, true))];
        const head = pathThrough(points.slice(-1), true);
        return leg < starts.length - 1 ? trail : [...trail, mark("dots halo", head), mark("dots large", head)];
      });
      return [frame.draw([kept.shapes, ...marks], false)];
    },
  };
}
