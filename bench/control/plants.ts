// Two plants for model-predictive control. Their formulas are text, so that Karush and its peer read the same ones.
import type * as Karush from "karush";

export interface Plant {
  readonly name: string;
  readonly stages: number;
  readonly timeStep: number;
  /** For each state: its name, its first value, its weight in the cost and its limit on either side. */
  readonly states: readonly (readonly [name: string, first: number, weight: number, limit?: number])[];
  readonly inputs: readonly (readonly [name: string, weight: number, limit: number])[];
  /** Named values in order, and then the rate of each state. */
  readonly definitions: readonly (readonly [name: string, formula: string])[];
  readonly rates: readonly string[];
  /** The most that a disturbance adds to a state in one step. */
  readonly noise: number;
}

// prettier-ignore
export const PLANTS: readonly Plant[] = [
  {
    name: "cart-pole", stages: 40, timeStep: 0.05, noise: 0.01,
    states: [["p", 0.5, 10, 2], ["a", 0.45, 10], ["v", 0, 0.1], ["w", 0, 0.1]],
    inputs: [["f", 0.01, 10]],
    definitions: [
      ["s", "sin(a)"], ["c", "cos(a)"], ["d", "1 + 0.1 * s^2"], ["push", "f + 0.08 * w^2 * s"],
    ],
    rates: ["v", "w", "(push - 0.981 * s * c) / d", "(10.791 * s - push * c) / (0.8 * d)"],
  },
  {
    name: "quadrotor", stages: 50, timeStep: 0.04, noise: 0.01,
    states: [
      ["x", 1.5, 10], ["y", -1, 10], ["z", 0.8, 10], ["roll", 0.2, 1, 0.7], ["pitch", -0.1, 1, 0.7], ["yaw", 0.8, 1],
      ["vx", 0, 1], ["vy", 0, 1], ["vz", 0, 1], ["p", 0, 0.1], ["q", 0, 0.1], ["r", 0, 0.1],
    ],
    inputs: [["f1", 0.1, 2], ["f2", 0.1, 2], ["f3", 0.1, 2], ["f4", 0.1, 2]],
    definitions: [
      ["sr", "sin(roll)"], ["cr", "cos(roll)"], ["sp", "sin(pitch)"], ["cp", "cos(pitch)"], ["sy", "sin(yaw)"],
      ["cy", "cos(yaw)"], ["lift", "9.81 + f1 + f2 + f3 + f4"], ["turn", "(q * sr + r * cr) / cp"],
    ],
    rates: [
      "vx", "vy", "vz", "p + turn * sp", "q * cr - r * sr", "turn",
      "lift * (cr * sp * cy + sr * sy)", "lift * (cr * sp * sy - sr * cy)", "lift * cr * cp - 9.81",
      "10 * (f2 - f4) - 0.8 * q * r", "10 * (f3 - f1) + 0.8 * p * r", "f1 - f2 + f3 - f4",
    ],
  },
];

/** The plant's control problem by multiple shooting, with one classical Runge–Kutta step for each stage. */
export function controlModel({ Model, expr, sum }: typeof Karush, plant: Plant) {
  const { stages, timeStep: h, states, inputs } = plant;
  const templates = new Map<string, string[]>();
  const evaluate = (formula: string, values: Map<string, Karush.Term>) => {
    const pieces = formula.split(/\b([a-z]\w*)\b(?!\()/);
    if (!templates.has(formula)) {
      const texts = pieces.filter((_, k) => k % 2 === 0);
      templates.set(formula, Object.assign(texts, { raw: texts }));
    }
    const terms = pieces.filter((_, k) => k % 2 === 1).map((name) => values.get(name)!);
    return expr(templates.get(formula) as unknown as TemplateStringsArray, ...terms);
  };
  const ratesAt = (x: Karush.Term[], u: Karush.Term[]) => {
    const values = new Map([...states, ...inputs].map(([name], k) => [name, [...x, ...u][k]]));
    for (const [name, formula] of plant.definitions) values.set(name, evaluate(formula, values));
    return plant.rates.map((formula) => evaluate(formula, values));
  };

  const model = new Model();
  const now = states.map(([name, first]) => model.parameter(name, first));
  const within = (name: string, limit = Infinity) => model.variable(name, { lower: -limit, upper: limit });
  const x = Array.from({ length: stages + 1 }, (_, k) =>
    states.map(([name, , , limit]) => within(`${name}_${k}`, k > 0 ? limit : undefined)),
  );
  const u = Array.from({ length: stages }, (_, k) => inputs.map(([name, , limit]) => within(`${name}_${k}`, limit)));
  now.forEach((value, i) => model.constraint(expr`${x[0][i]} == ${value}`));
  for (let k = 0; k < stages; k++) {
    const ahead = (share: number, rates: Karush.Term[]) => x[k].map((v, i) => expr`${v} + ${share * h} * ${rates[i]}`);
    const a = ratesAt(x[k], u[k]);
    const b = ratesAt(ahead(0.5, a), u[k]);
    const c = ratesAt(ahead(0.5, b), u[k]);
    const d = ratesAt(ahead(1, c), u[k]);
    x[k].forEach((v, i) =>
      model.constraint(expr`${x[k + 1][i]} == ${v} + ${h / 6} * (${a[i]} + 2 * ${b[i]} + 2 * ${c[i]} + ${d[i]})`),
    );
  }
  const costs = [
    ...x.flatMap((stage) => stage.map((v, i) => expr`${states[i][2]} * ${v}^2`)),
    ...u.flatMap((stage) => stage.map((v, i) => expr`${inputs[i][1]} * ${v}^2`)),
  ];
  model.minimize(sum(costs));
  return { model, now, next: x[1] };
}
