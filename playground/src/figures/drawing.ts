// What every kind of figure has in common.
import { Evaluator } from "../../../src/model/builder/evaluator.js";
import type { ExpressionProblem } from "../../../src/model/problem.js";
import type { Figure, Series } from "../language/compile.js";
import { html, seriesColour, swatch } from "../ui/dom.js";
import type { Size } from "./frame.js";

/** The points that a run has visited, and the one on show. */
interface Moment {
  readonly iterates: readonly Float64Array[];
  /** The method that gave each iterate. */
  readonly methods: readonly string[];
  readonly index: number;
}

export interface Drawing {
  readonly title: string;
  readonly legend: readonly HTMLElement[];
  draw(size: Size, moment: Moment): SVGElement[];
  /** Turns a figure in three dimensions, by radians. */
  turn?(sideways: number, upwards: number): void;
}

interface Points {
  readonly style: Series["style"];
  /** As a CSS value. */
  readonly colour: string;
  readonly paths: readonly (readonly number[][])[];
}

/** Series of one label share a colour. */
const labelsOf = ({ series }: Figure) => [...new Set(series.map(({ label }) => label))];

export function legendOf(figure: Figure): HTMLElement[] {
  return labelsOf(figure).flatMap((label, k) => (label ? [html("span", {}, swatch(k), label)] : []));
}

/** The figure's series at x. */
export function pointsOf(figure: Figure, { graph }: ExpressionProblem, x: Float64Array, dimension: number): Points[] {
  const evaluator = new Evaluator(graph, x, []);
  const labels = labelsOf(figure);
  const pointsIn = (nodes: readonly number[]) =>
    Array.from({ length: nodes.length / dimension }, (_, k) =>
      nodes.slice(k * dimension, (k + 1) * dimension).map((node) => evaluator.valueOf(node) ?? NaN),
    );
  return figure.series.map(({ style, label, paths }) => ({
    style,
    colour: `var(${seriesColour(labels.indexOf(label))})`,
    paths: paths.map(pointsIn),
  }));
}
