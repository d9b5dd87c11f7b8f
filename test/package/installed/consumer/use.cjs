// Uses every entry point, each loaded by `load`, and prints what it found.
module.exports = async function use(load) {
  const { Model, expr, minimize, solve, InputError, ParseError } = await load("karush");
  const { parseProblem } = await load("karush/io");
  const { ldl } = await load("karush/linalg");
  const { readProblem } = await load("karush/node");
  const { solveAsync } = await load("karush/worker");

  const model = new Model();
  const x = model.variable("x", { upper: 2 });
  model.minimize(expr`(${x} - 3)^2`);
  const thrown = async (work) => work().catch((error) => error);
  const found = {
    minimize: minimize({ objective: ([t]) => (t - 3) ** 2, start: [0] }).x[0],
    model: solve(model).value(x),
    worker: (await solveAsync(model)).value(x),
    file: solve(await readProblem("small.qps")).objective,
    linalg: ldl([[4]]).solve([2])[0],
    sameClasses: [
      (await thrown(async () => parseProblem("junk"))) instanceof ParseError,
      (await thrown(async () => ldl("junk"))) instanceof InputError,
      (await thrown(() => readProblem("absent.nl"))) instanceof ParseError,
      (await thrown(() => solveAsync(model, { tolerance: -1 }))) instanceof InputError,
    ],
  };
  console.log(JSON.stringify(found));
};
