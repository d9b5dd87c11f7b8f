// One use of each kind, in plain JavaScript that any engine can load.
import { swingUp } from "./swing-up.js";
import { slowQp, valleyInDisc } from "./portable-problems.js";

const brief = ({ status, x }) => ({ status, x: [...x].slice(0, 4) });

export async function sample(karush, io, worker) {
  const t = [0, 1, 2, 3, 4];
  const data = { x: t, y: t.map((x) => 2 * Math.exp(-0.5 * x)) };
  const { model } = valleyInDisc(karush);
  const text = "var a\nminimize (a - 3)^4 + a^2\n";

  // Enough steps for the tape to be compiled.
  const pendulum = swingUp(karush, 600);
  let warmStart = karush.solve(pendulum.model);
  for (let step = 0; step < 30; step++) {
    pendulum.parameters[0].value += 0.001;
    warmStart = karush.solve(pendulum.model, { warmStart });
  }

  const controller = new AbortController();
  const options = { signal: controller.signal, onIteration: () => controller.abort(), method: "qp-interior-point" };
  return {
    function: brief(
      karush.minimize({ objective: ([a, b]) => (1 - a) ** 2 + 100 * (b - a * a) ** 2, start: [-1.2, 1] }),
    ),
    model: brief(karush.solve(model)),
    loop: brief(warmStart),
    qp: brief(
      karush.solveQP({
        P: [
          [2, 0],
          [0, 2],
        ],
        q: [-6, -8],
        A: [[1, 1]],
        u: 1,
      }),
    ),
    curve: brief(karush.fitCurve({ curve: (x, [a, b]) => a * Math.exp(-b * x), data, start: [1, 0.1] })),
    formula: brief(karush.fitCurve({ curve: "a * exp(-b * x)", data, start: { a: 1, b: 0.1 } })),
    file: brief(karush.solve(io.parseProblem(text))),
    worker: brief(await worker.solveAsync(model)),
    many: (await worker.solveMany([model, new Blob([text]), { contents: "junk" }])).map(({ status }) => status),
    cancelled: (await worker.solveAsync(slowQp(3000).qp, options)).status,
    error: await worker.solveAsync(model, { tolerance: 2 }).catch((error) => error instanceof karush.InputError),
  };
}
