// Points in space, around a sphere that can be turned. Dots are joined to their nearest neighbours.
import type { ExpressionProblem } from "../../../src/model/problem.js";
import type { Figure } from "../language/compile.js";
import { svg } from "../ui/dom.js";
import { legendOf, pointsOf, type Drawing } from "./drawing.js";
import { pathThrough } from "./frame.js";

type Point = readonly number[];

/** Neighbours are at most this much farther apart than either is from its nearest. */
const NEIGHBOURLY = 1.35;
const MOST_JOINED = 500;

function neighbours(points: readonly Point[]): Point[][] {
  if (points.length > MOST_JOINED) return [];
  const distance = (a: Point, b: Point) => Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
  const nearest = points.map((a) => Math.min(...points.map((b) => (a === b ? Infinity : distance(a, b)))));
  return points.flatMap((a, i) =>
    points.flatMap((b, j) =>
      j < i && distance(a, b) <= NEIGHBOURLY * Math.min(nearest[i], nearest[j]) ? [[a, b]] : [],
    ),
  );
}

export function globeDrawing(figure: Figure, problem: ExpressionProblem): Drawing {
  let [yaw, pitch] = [0.4, 0.35];
  return {
    title: figure.labels[0],
    legend: legendOf(figure),
    turn(sideways, upwards) {
      yaw += sideways;
      pitch += upwards;
    },
    draw({ width, height }, { iterates, index }) {
      const series = pointsOf(figure, problem, iterates[index], 3);
      const lengths = series.flatMap(({ paths }) => paths.flat().map((point) => Math.hypot(...point)));
      const radius = Math.min(width, height) / 2 - 12;
      const scale = radius / lengths.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 1e-300);
      /** Pixels, and then the distance towards the viewer. */
      const project = ([x, y, z]: Point): Point => {
        const [right, away] = [x * Math.cos(yaw) - y * Math.sin(yaw), x * Math.sin(yaw) + y * Math.cos(yaw)];
        const [up, near] = [z * Math.cos(pitch) + away * Math.sin(pitch), z * Math.sin(pitch) - away * Math.cos(pitch)];
        return [width / 2 + scale * right, height / 2 - scale * up, near];
      };
      const pieces = series.map(({ style, colour, paths }) => {
        const dots = style === "dots" ? paths.flat() : [];
        const segments = paths.flatMap((path) => path.slice(1).map((point, k) => [path[k], point]));
        const edges = style === "dots" ? neighbours(dots) : segments;
        return { colour, dots: dots.map(project), edges: edges.map((edge) => edge.map(project)) };
      });
      const half = (front: boolean) => {
        const shapes = pieces.flatMap(({ colour, dots, edges }) => {
          const lines = edges.filter(([a, b]) => a[2] + b[2] >= 0 === front).map((edge) => pathThrough(edge));
          const seen = dots.filter((dot) => dot[2] >= 0 === front);
          return [
            svg("path", { class: "line many", stroke: colour, d: lines.join("") }),
            svg("path", {
              class: dots.length > 150 ? "dots" : "dots large",
              stroke: colour,
              d: pathThrough(seen, true),
            }),
          ];
        });
        return svg("g", { opacity: front ? 1 : 0.22 }, ...shapes);
      };
      const sphere = svg("circle", { class: "sphere", cx: width / 2, cy: height / 2, r: Math.max(radius, 0) });
      return [sphere, half(false), half(true)];
    },
  };
}
