// A cart must reach the origin against gusts, with limits on its speed and force. Each tick plans 30 steps ahead from
// the measured state, and applies the first force.
import { QpSolver } from "karush";

const [horizon, dt] = [30, 0.1];
const [position, speed, force] = [0, 1, 2].map((offset) => (step) => 3 * step + offset);
const n = force(horizon);
const m = 2 * (horizon + 1);

const sparse = (rows, entries) => ({
  rows,
  columns: n,
  rowIndices: entries.map(([i]) => i),
  columnIndices: entries.map(([, j]) => j),
  values: entries.map(([, , value]) => value),
});

// Rows 0 and 1 pin the first state, and the others are the dynamics.
const rows = [
  [0, position(0), 1],
  [1, speed(0), 1],
];
const weights = [];
const upper = Array(n).fill(Infinity);
for (let t = 0; t < horizon; t++) {
  const i = 2 * (t + 1);
  rows.push([i, position(t + 1), 1], [i, position(t), -1], [i, speed(t), -dt], [i, force(t), -(dt ** 2) / 2]);
  rows.push([i + 1, speed(t + 1), 1], [i + 1, speed(t), -1], [i + 1, force(t), -dt]);
  weights.push([position(t + 1), position(t + 1), 10], [speed(t + 1), speed(t + 1), 1], [force(t), force(t), 0.5]);
  upper[speed(t + 1)] = 1.5;
  upper[force(t)] = 1;
}

const state = Array(m).fill(0);
state[0] = -4;
const lower = upper.map((limit) => -limit);
const solver = new QpSolver({ P: sparse(n, weights), A: sparse(m, rows), l: state, u: state, lower, upper });

console.log("    time position    speed    force iterations");
for (let tick = 0; tick <= 60; tick++) {
  const { status, message, x, iterations } = solver.update({ l: state, u: state }).solve();
  if (status !== "optimal") throw new Error(message);
  const cells = [tick * dt, state[0], state[1], x[force(0)]].map((value) => value.toFixed(2).padStart(8));
  if (tick % 5 === 0) console.log(...cells, String(iterations).padStart(10));
  state[0] = x[position(1)];
  state[1] = x[speed(1)] + 0.02 * Math.sin(tick); // a gust
}
solver.dispose();
