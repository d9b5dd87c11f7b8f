// Dense strictly convex problems with n variables and n inequalities, from arrays of rows to the answer.
import quadprog from "quadprog";
import { solveQP } from "../../src/solve/solve-qp.js";
import { seededUniform } from "../../test/support/random.js";
import { printTable, ratioTarget, type Target } from "../support/report.js";
import { geometricMean } from "../support/statistics.js";
import { fastest } from "../support/timing.js";

const GOALS = new Map([
  [10, 1],
  [50, 1],
  [200, 1],
]);
const SEEDS = 4;
const BUDGET = 0.4;

function randomProblem(n: number, seed: number) {
  const random = seededUniform(seed);
  const vector = () => Array.from({ length: n }, random);
  const dot = (a: number[], b: number[]) => a.reduce((sum, entry, j) => sum + entry * b[j], 0);
  const [root, A] = [0, 1].map(() => Array.from({ length: n }, vector));
  const inside = vector();
  return {
    P: root.map((a, i) => root.map((b, j) => dot(a, b) / n + (i === j ? 0.1 : 0))),
    q: vector(),
    A,
    l: A.map((row) => dot(row, inside) - Math.abs(random())),
  };
}

function timeQuadprog({ P, q, A, l }: ReturnType<typeof randomProblem>) {
  const fromOne = <T>(first: T, entries: T[]) => [first, ...entries];
  const normals = fromOne(
    [],
    q.map((_, j) =>
      fromOne(
        0,
        A.map((row) => row[j]),
      ),
    ),
  );
  const [hessian, linear, levels] = [
    P.map((row) => fromOne(0, row)),
    fromOne(
      0,
      q.map((entry) => -entry),
    ),
    fromOne(0, l),
  ];
  // It overwrites its Hessian and linear term, so each run copies those. The copies are timed apart and taken off.
  const copies = () => [
    fromOne(
      [],
      hessian.map((row) => row.slice()),
    ),
    linear.slice(),
  ];
  const { result, seconds } = fastest(() => quadprog.solveQP(...copies(), normals, levels), BUDGET);
  return { objective: result.value[1], seconds: seconds - fastest(copies, 0.005).seconds };
}

export function runDense(): Target[] {
  const rows = [...GOALS.keys()].map((n) => {
    const times = Array.from({ length: SEEDS }, (_, seed) => {
      const problem = randomProblem(n, seed);
      const { result, seconds } = fastest(() => solveQP(problem), BUDGET);
      const peer = timeQuadprog(problem);
      if (result.status !== "optimal" || Math.abs(result.objective - peer.objective) > 1e-8 * n) {
        throw new Error(`n = ${n}: ${result.status} at ${result.objective}, against ${peer.objective}`);
      }
      return [seconds, peer.seconds];
    });
    const [karush, peer] = [0, 1].map((side) => 1e6 * geometricMean(times.map((pair) => pair[side])));
    return { n, karush, quadprog: peer };
  });
  printTable("Dense strictly convex problems, in microseconds", rows);
  return rows.map(({ n, karush, quadprog }) =>
    ratioTarget(`time against quadprog, n = ${n}`, karush / quadprog, GOALS.get(n)!),
  );
}
