import { dot, expr, Model, sum } from "../../src/index.js";
import { seededRandom } from "./random.js";

const N = 4;

/** A draw of the random problems (5.7) and (5.8) of Powell and Yuan (1986), with m constraints and nonlinearity ρ. */
export function powellYuanProblem(m: number, rho: number, seed: number): Model {
  const random = seededRandom(seed);
  const signed = () => 2 * random() - 1;
  const model = new Model();
  const x = model.variables("x", N, { start: 1 });
  const z = x.map((_, i) => {
    const linear = sum(i + 1, (j) => expr`${j === i ? 0.1 + random() : signed()} * ${x[j]}`);
    const quadratic = sum(N, (j) =>
      sum(j + 1, (k) => expr`${(j === k ? 0.5 : 1) * rho * signed()} * ${x[j]} * ${x[k]}`),
    );
    return sum(linear, quadratic);
  });
  const squares = sum(N, () => expr`${dot(z.map(signed), z)}^2`);
  model.minimize(
    sum(
      sum(m, (i) => expr`${0.1 + random()} * ${z[i]}`),
      expr`${squares} / 2`,
    ),
  );
  model.constraints("z", m, (i) => expr`${z[i]} == 0`);
  return model;
}
