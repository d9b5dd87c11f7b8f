// Seeded convex models with kinks, written with them or reformulated by hand.
import { abs, dot, expr, max, min, Model, norm, sum, type Expression, type Term } from "../../src/index.js";
import { seededUniform } from "./random.js";

export interface KinkedShape {
  readonly seed: number;
  readonly n: number;
  readonly norms: boolean;
  readonly curved: boolean;
  readonly maximize: boolean;
}

function byHand(model: Model) {
  const above = (terms: Term[], lower = -Infinity) => {
    const t = model.variable("t", { lower, start: 3 });
    for (const term of terms) model.constraint(expr`${t} >= ${term}`);
    return t;
  };
  return {
    abs: (a: Term) => above([a, expr`-${a}`], 0),
    max: above,
    min: (terms: Term[]) => expr`-${above(terms.map((a) => expr`-${a}`))}`,
    norm(terms: Term[]) {
      const t = model.variable("t", { lower: 0, start: 3 });
      return expr`(${sum(terms, (a) => expr`${a}^2`)} / ${t} + ${t}) / 2`;
    },
  };
}

/** Its objective is strictly convex, and x = 0 is inside its rows. */
export function randomKinkedModel({ seed, n, norms, curved, maximize }: KinkedShape, reformulated = false) {
  const random = seededUniform(seed);
  const pick = (count: number) => Math.floor(((random() + 1) / 2) * count);
  const model = new Model();
  const x = model.variables("x", n, { lower: () => (random() < -0.5 ? -0.3 : -Infinity), upper: 5 });
  const [weight, shift, limit] = model.parameters("p", [1, 0.1, 1]);
  const ops = reformulated ? byHand(model) : { abs, max: (terms: Term[]) => max(terms), min, norm };
  const affine = (): Expression => expr`${dot(x.map(random), x)} + ${random() / 5} + ${random()} * ${shift}`;
  const several = (make: () => Expression) => Array.from({ length: 2 + pick(2) }, make);
  /** Convex, not negative, and below 0.7 at the origin. */
  const convex = (depth: number): Expression => {
    switch (pick(depth > 0 ? 8 : 4)) {
      case 0:
        return ops.abs(affine());
      case 1:
        return ops.max([0, ...several(affine)]);
      case 2:
        return expr`-${ops.min([0, ...several(affine)])}`;
      case 3:
        return norms ? ops.norm(several(affine)) : ops.abs(x[pick(n)]);
      case 4:
        return ops.max(several(() => convex(depth - 1)));
      case 5:
        return ops.max([0, expr`${convex(depth - 1)} + ${affine()} - 0.4`]);
      case 6:
        return curved ? expr`(exp(${convex(depth - 1)} / 2) - 1)` : expr`${convex(depth - 1)} / 2`;
      default: {
        const shared = convex(depth - 1);
        return ops.max([shared, expr`2 * ${shared} + ${affine()} - 1.4`]);
      }
    }
  };
  const bodies = Array.from({ length: pick(3) }, () => convex(1));
  const smooth = sum(x, (each) => expr`(${each} - ${2 * random()})^2`);
  const cost = expr`${smooth} + ${weight} * ${sum(1 + pick(4), () => expr`${2 + random()} * ${convex(2)}`)}`;
  const rows = bodies.map((body, i) =>
    model.constraint(i % 2 ? expr`-${body} >= -0.7 * ${limit}` : expr`${body} <= 0.7 * ${limit}`),
  );
  if (maximize) model.maximize(expr`-${cost}`);
  else model.minimize(cost);
  return { model, x, rows, parameters: [weight, shift, limit] };
}
