// Problems for the primal-dual methods, among them the three examples of Liu and Dai (2020), section 5.1.
import { expr, Model } from "../../src/index.js";
import { expressionNlp } from "../../src/model/tape/index.js";
import { SlackForm } from "../../src/parts/slack-form.js";
import { scoped } from "../../src/wasm/arena.js";

type Variables = ReturnType<Model["variables"]>;
type Term = ReturnType<typeof expr>;
type Bounds = { lower?: number | number[]; upper?: number | number[] };

/** `write` gives the objective, and then the constraints. */
export function modelOf(start: number[], write: (x: Variables) => Term[], { lower, upper }: Bounds = {}): Model {
  const model = new Model();
  const [objective, ...constraints] = write(model.variables("x", start.length, { start, lower, upper }));
  model.minimize(objective);
  constraints.forEach((constraint) => model.constraint(constraint));
  return model;
}

/** Runs `work` on the model's unscaled slack form, inside an arena. */
export function withForm<T>(model: Model, work: (form: SlackForm) => T): T {
  return scoped(() => work(new SlackForm(expressionNlp(model.toProblem()))));
}

/** TP1, of Wächter and Biegler. Its minimum is (2, 3, 0). */
export const jamming = (): Model =>
  modelOf([-4, 1, 1], ([a, b, c]) => [expr`${a}`, expr`${a}^2 - ${b} == 1`, expr`${a} - ${c} == 2`], {
    lower: [-Infinity, 0, 0],
  });

/** TP2. Its minimum (1, 0) has no multipliers. The bounds are rows, so that the start stays outside them. */
export const cusp = (): Model =>
  modelOf([-2, -2], ([a, b]) => [
    expr`(${a} - 2)^2 + ${b}^2`,
    expr`(1 - ${a})^3 - ${b} >= 0`,
    expr`${a} >= 0`,
    expr`${b} >= 0`,
  ]);

/** TP3. It is infeasible, and least so at the origin. */
export const isolated = (): Model =>
  modelOf([3, 2], ([a, b]) => [
    expr`${a} + ${b}`,
    expr`${a}^2 - ${b} + 1 <= 0`,
    expr`${a}^2 + ${b} + 1 <= 0`,
    expr`-${a} + ${b}^2 + 1 <= 0`,
    expr`${a} + ${b}^2 + 1 <= 0`,
  ]);

/** Problem 71 of Hock and Schittkowski. Its minimum is 17.0140173. */
export const hs71Model = (): Model =>
  modelOf(
    [1, 5, 5, 1],
    ([a, b, c, d]) => [
      expr`${a} * ${d} * (${a} + ${b} + ${c}) + ${c}`,
      expr`${a} * ${b} * ${c} * ${d} >= 25`,
      expr`${a}^2 + ${b}^2 + ${c}^2 + ${d}^2 == 40`,
    ],
    { lower: 1, upper: 5 },
  );

/** The example of the Maratos effect. Its minimum is (1, 0). */
export const circle = (start: number[]): Model =>
  modelOf(start, ([a, b]) => [expr`2 * (${a}^2 + ${b}^2 - 1) - ${a}`, expr`${a}^2 + ${b}^2 == 1`]);
