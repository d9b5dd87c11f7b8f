// Charts and scenes: lines and dots between two axes.
import type { ExpressionProblem } from "../../../src/model/problem.js";
import type { Figure } from "../language/compile.js";
import { svg } from "../ui/dom.js";
import { legendOf, pointsOf, type Drawing } from "./drawing.js";
import { around, Frame, pathThrough } from "./frame.js";

export function planeDrawing(figure: Figure, problem: ExpressionProblem): Drawing {
  const [title, ...axes] = figure.labels;
  return {
    title,
    legend: legendOf(figure),
    draw(size, { iterates, index }) {
      const series = pointsOf(figure, problem, iterates[index], 2);
      // The last point sets the axes, so that they hold still during a replay.
      const last = index === iterates.length - 1 ? series : pointsOf(figure, problem, iterates[iterates.length - 1], 2);
      const all = last.flatMap(({ paths }) => paths.flat());
      const [across, up] = [0, 1].map((axis) =>
        around(
          all.map((point) => point[axis]),
          0.06,
        ),
      );
      const frame = new Frame(size, across, up, axes, figure.style === "scene");
      const shapes = series.map(({ style, colour, paths }) => {
        const pixels = paths.map((path) => path.map(([x, y]) => frame.place(x, y)));
        const d = pixels.map((path) => pathThrough(path, style === "dots")).join("");
        const many = style === "dots" ? pixels.flat().length > 150 : paths.length > 1;
        return svg("path", { class: many ? `${style} many` : style, stroke: colour, d });
      });
      return [frame.draw(shapes)];
    },
  };
}
