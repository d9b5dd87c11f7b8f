// Problems for the tests of workers and browsers. This is plain JavaScript, so that a page can load it too.

/** Rosenbrock's function on a disc whose squared radius is a parameter. */
export function valleyInDisc({ Model, expr }) {
  const model = new Model();
  const x = model.variables("x", 2, { lower: -2, upper: 2, start: [-1.2, 1] });
  const size = model.parameter("size", 1);
  model.minimize(expr`(1 - ${x[0]})^2 + 100 * (${x[1]} - ${x[0]}^2)^2`);
  const disc = model.constraint("disc", expr`${x[0]}^2 + ${x[1]}^2 <= ${size}`);
  return { model, x, size, disc };
}

/** A convex QP in a box whose scattered Hessian fills in, so that nearly all of its time goes to factorizations. */
export function slowQp(n) {
  const entries = Array.from({ length: n }, (_, j) => [j, j, 20]);
  let state = 1;
  for (let j = 1; j < n; j++) {
    for (let k = 0; k < 5; k++) entries.push([j, (state = (48271 * state) % 2147483647) % j, -0.25]);
  }
  const [rowIndices, columnIndices, values] = [0, 1, 2].map((place) => entries.map((entry) => entry[place]));
  const q = Array.from({ length: n }, (_, j) => 30 * Math.sin(j));
  const P = { rows: n, columns: n, rowIndices, columnIndices, values };
  const objective = (x) =>
    entries.reduce((sum, [i, j, value]) => sum + (i === j ? 0.5 : 1) * value * x[i] * x[j], 0) +
    q.reduce((sum, value, j) => sum + value * x[j], 0);
  return { qp: { P, triangle: "lower", q, lower: -1, upper: 1 }, objective };
}

/** Solves the first of some problems with known answers that the method takes. */
export function solveSample(karush, method) {
  const { Model, expr, solve, solveQP, InputError } = karush;
  const nearest = (constrain) => {
    const model = new Model();
    const [a, b] = model.variables("x", 2, { start: 1 });
    model.minimize(expr`(${a} - 3)^2 + (${b} - 4)^2`);
    if (constrain) model.constraint(constrain(a, b));
    return solve(model, { method });
  };
  const squares = {
    P: [
      [2, 0],
      [0, 2],
    ],
    q: [-6, -8],
  };
  const samples = [
    [[0.6, 0.8], () => nearest((a, b) => expr`${a}^2 + ${b}^2 <= 1`)],
    [[0.6, 0.8], () => nearest((a, b) => expr`${a}^2 + ${b}^2 == 1`)],
    [[0, 1], () => solveQP({ ...squares, A: [[1, 1]], l: 1, u: 1 }, { method })],
    [[3, 3.5], () => solveQP({ ...squares, upper: 3.5 }, { method })],
    [[3, 4], () => nearest()],
    [[3.5, 3.5], () => karush.solveConeQP({ ...squares, cones: [{ type: "second-order", size: 2 }] }, { method })],
  ];
  // Along a cone's curved surface, x is only as accurate as the root of the tolerance.
  for (const [expected, run] of method.startsWith("cone-") ? samples.slice(1) : samples) {
    try {
      const { status, x } = run();
      return { status, x: [...x], expected };
    } catch (error) {
      if (!(error instanceof InputError && error.field === "options.method")) throw error;
    }
  }
  throw new Error(`${method} refuses every sample`);
}
