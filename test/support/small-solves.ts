import { Model, QpSolver, expr, minimize, solve, solveQP } from "../../src/index.js";

const THROWN = new Error("from a callback");

/** Gives a function that runs the kth of a round of small solves, by every way in, and may throw from its callback. */
export function smallSolves(): (k: number, throwing: boolean) => void {
  const model = new Model();
  const x = model.variables("x", 2);
  const target = model.parameter("target", 1);
  model.minimize(expr`exp(${x[0]}) + (${x[0]} - ${target})^2 + ${x[1]}^2`);
  model.constraint(expr`${x[0]} + ${x[1]} == 1`);
  const P = [
    [2, 1],
    [1, 2],
  ];
  const qp = { P, A: [[1, 1]], l: 1, lower: 0 };
  const kept = new QpSolver(qp);
  const ways = [
    (t: number, options: object) =>
      minimize(
        {
          objective: ([a, b]) => (a - t) ** 2 + b * b,
          start: [0, 1],
          constraints: [{ value: ([a, b]) => a + b, upper: 1 }],
        },
        options,
      ),
    (t: number, options: object) => ((target.value = t), solve(model, options)),
    (t: number, options: object) => solveQP({ ...qp, q: [t, 0] }, options),
    (t: number, options: object) => kept.update({ q: [t, 0] }).solve(options),
  ];
  const onIteration = () => {
    throw THROWN;
  };
  return (k, throwing) => {
    try {
      const { status } = ways[Math.floor(k / 11) % ways.length](1 + (k % 7), throwing ? { onIteration } : {});
      if (throwing || status !== "optimal") throw new Error(`solve ${k} ended as ${status}`);
    } catch (error) {
      if (error !== THROWN) throw error;
    }
  };
}
