// Compiles the editor's text within the page's limits, and gathers the figures that other readers skip.
import { compileModel, type CompiledModel, type Draw } from "../../../src/io/language/compile.js";
import { Quota } from "../../../src/io/language/quotas.js";
import type { FigureKind, SeriesKind } from "../../../src/io/language/syntax.js";
import { ModelError, type Span } from "../../../src/io/language/tokens.js";
import { nodeIn } from "../../../src/model/builder/expression.js";

export interface Fault extends Span {
  readonly message: string;
}

/** Each path lists the coordinates of its points in turn: nodes of the problem's graph, or their values. */
export interface Series {
  readonly style: SeriesKind;
  readonly label: string;
  readonly paths: number[][];
}

export interface Figure {
  readonly style: FigureKind;
  /** The title, then the names of the axes. */
  readonly labels: readonly string[];
  readonly series: Series[];
}

export const LIMITS = { characters: 1_000_000, steps: 10_000_000, entries: 500_000, points: 20_000, figures: 12 };

/** A path runs along the last loop, and the others start new paths. */
function drawingInto(figures: Figure[], limits: typeof LIMITS): Draw {
  const figureQuota = new Quota(limits.figures, "figures");
  const pointQuota = new Quota(limits.points, "points to draw");
  return (statement, scope, model) => {
    if (statement.kind === "figure") {
      figureQuota.spend(statement);
      return void figures.push({ style: statement.style, labels: statement.labels, series: [] });
    }
    const { style, label, coordinates, loops } = statement;
    const figure = figures.at(-1);
    if (!figure) throw new ModelError(statement, `a chart, scene or globe must come before "${style}"`);
    const dimension = figure.style === "globe" ? 3 : 2;
    if (coordinates.length !== dimension) {
      throw new ModelError(statement, `a point of a ${figure.style} has ${dimension} coordinates`);
    }
    const paths: number[][] = [];
    let outer: string | undefined;
    scope.loop(loops, (indices) => {
      pointQuota.spend(statement);
      if (outer !== (outer = indices.slice(0, -1).join())) paths.push([]);
      const nodes = coordinates.map((formula) => nodeIn(model.store, "coordinate", scope.value(formula)));
      paths[paths.length - 1].push(...nodes);
    });
    figure.series.push({ style, label, paths });
  };
}

export function compile(
  source: string,
  limits = LIMITS,
): (CompiledModel & { figures: Figure[] }) | { faults: Fault[] } {
  const figures: Figure[] = [];
  const compiled = compileModel(source, limits, drawingInto(figures, limits));
  if (Array.isArray(compiled))
    return { faults: compiled.map(({ span: { from, to }, message }) => ({ from, to, message })) };
  return { ...compiled, figures };
}
