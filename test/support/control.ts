// Model-predictive control of a chain of masses and springs, with limits on forces and displacements.
import { seededUniform } from "./random.js";

const TIME_STEP = 0.25;

/** The variables are the state and the forces of each stage. The first rows pin the first state. */
export function springChain(masses: number, horizon: number) {
  const states = 2 * masses;
  const stage = states + masses;
  const n = stage * horizon + states;
  const m = states * (horizon + 1);
  // Symplectic Euler, as rows over one stage's positions, velocities and forces.
  const velocity = (i: number, j: number) =>
    Number(j === masses + i) +
    TIME_STEP * (j < masses ? Number(Math.abs(i - j) === 1) - 2 * Number(i === j) : Number(j === states + i));
  const dynamics = Array.from({ length: states }, (_, i) =>
    Array.from({ length: stage }, (_, j) =>
      i < masses ? Number(i === j) + TIME_STEP * velocity(i, j) : velocity(i - masses, j),
    ),
  );

  const A = { rows: m, columns: n, rowIndices: [] as number[], columnIndices: [] as number[], values: [] as number[] };
  const put = (i: number, j: number, value: number) =>
    value && [A.rowIndices.push(i), A.columnIndices.push(j), A.values.push(value)];
  for (let t = 0; t <= horizon; t++) {
    for (let i = 0; i < states; i++) {
      put(t * states + i, t * stage + i, 1);
      if (t > 0) dynamics[i].forEach((entry, j) => put(t * states + i, (t - 1) * stage + j, -entry));
    }
  }
  const all = Array.from({ length: n }, (_, j) => j);
  const upper = all.map((j) => (j % stage >= states ? 0.3 : j % stage < masses && j >= stage ? 3.5 : Infinity));
  const P = {
    rows: n,
    columns: n,
    rowIndices: all,
    columnIndices: all,
    values: all.map((j) => (j % stage < states ? 1 : 0.1)),
  };
  const random = seededUniform(masses);
  const rowsFor = (state: number[]) => {
    const sides = new Float64Array(m);
    sides.set(state);
    return { l: sides, u: sides };
  };
  const first = Array.from({ length: states }, (_, i) => (i < masses ? 1.5 * random() : 0));
  return {
    problem: { P, q: new Float64Array(n), A, ...rowsFor(first), lower: upper.map((bound) => -bound), upper },
    /** The rows' bounds one step after the plan x, with a disturbance. */
    next: (x: Float64Array) =>
      rowsFor(Array.from(x.subarray(stage, stage + states), (v, i) => v + (i < masses ? 0 : 0.15 * random()))),
  };
}
