/**
 * Optimal control of a pendulum with a weak motor: bring it from a given state to rest at a target angle.
 * The dynamics are discretized by the trapezoidal rule, with three variables per step. `karush` is the library.
 */
export function swingUp({ Model, expr, sum }, steps) {
  const h = 6 / steps;
  const model = new Model();
  const startAngle = model.parameter("startAngle", 0.3);
  const target = model.parameter("target", 2.5);
  const gravity = model.parameter("gravity", 1);
  const angle = model.variables("angle", steps + 1);
  const speed = model.variables("speed", steps + 1, { lower: -1.2, upper: 1.2 });
  const torque = model.variables("torque", steps + 1, { lower: -1, upper: 1 });

  model.constraint("firstAngle", expr`${angle[0]} == ${startAngle}`);
  model.constraint("firstSpeed", expr`${speed[0]} == 0`);
  model.constraints(
    "turn",
    steps,
    (k) => expr`${angle[k + 1]} - ${angle[k]} == ${h / 2} * (${speed[k]} + ${speed[k + 1]})`,
  );
  const pull = (k) => expr`${torque[k]} - ${gravity} * sin(${angle[k]}) - 0.1 * ${speed[k]}`;
  model.constraints(
    "accelerate",
    steps,
    (k) => expr`${speed[k + 1]} - ${speed[k]} == ${h / 2} * (${pull(k)} + ${pull(k + 1)})`,
  );
  model.minimize(
    sum(steps + 1, (k) => expr`${h} * ((${angle[k]} - ${target})^2 + 0.1 * ${speed[k]}^2 + 0.1 * ${torque[k]}^2)`),
  );
  return { model, parameters: [startAngle, target, gravity], angle, torque };
}
