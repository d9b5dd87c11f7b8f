// Slow flow in a square box whose lid slides to the right: one saddle-point system, solved by four methods.
import { solveSaddlePoint } from "karush/linalg";
import { staggeredGrid } from "./support/staggered-grid.js";

const cells = 24;
const { system, face } = staggeredGrid({ cells, viscosity: 0.1 });
console.log(`${system.f.length} velocities and ${system.g.length} pressures\n`);

const results = ["golub-kahan", "spal", "spalbb", "null-space"].map((method) => {
  const result = solveSaddlePoint(system, { method, tolerance: 1e-6 });
  const { status, iterations, residual } = result;
  console.log(`${method.padEnd(12)} ${status} in ${iterations} iterations, residual ${residual.toExponential(1)}`);
  return result;
});

/** The velocity along an axis at the centre of a cell. Faces on the walls are at rest. */
const velocity = (axis, i, j) =>
  ((results[0].x[face(axis, i, j)] ?? 0) + (results[0].x[face(axis, i + 1 - axis, j + axis)] ?? 0)) / 2;

console.log();
for (let j = cells - 1; j >= 0; j -= 2) {
  const arrows = Array.from({ length: cells / 2 }, (_, k) => {
    const [u, v] = [0, 1].map((axis) => velocity(axis, 2 * k, j));
    return Math.hypot(u, v) < 0.01 ? "·" : "→↗↑↖←↙↓↘".at(Math.round((4 * Math.atan2(v, u)) / Math.PI));
  });
  console.log(arrows.join(" "));
}
