// One problem, written once as formulas in a, b, c, …, and built as a model or as plain functions.

const NAMES = /\b[a-h]\b/g;
const indexOf = (name) => name.charCodeAt(0) - 97;

function asFunction(formula) {
  const body = formula.replace(NAMES, (name) => `x[${indexOf(name)}]`).replaceAll("^", "**");
  return new Function("x", `const { exp, log, sqrt, sin, cos, cosh, tanh } = Math; return ${body};`);
}

/** `rows` holds [formula, lower, upper]. A leading minus before a power needs brackets. */
export function functionsOf({ objective = "0", rows = [], start, lower, upper }) {
  const constraints = rows.map(([formula, low, high = low]) => ({
    value: asFunction(formula),
    lower: low,
    upper: high,
  }));
  return { objective: asFunction(objective), constraints, start, lower, upper };
}

export function modelOf({ Model, expr }, { objective = "0", rows = [], start, lower, upper }) {
  const model = new Model();
  const x = model.variables("x", start.length, { start, lower, upper });
  const parse = (formula) => {
    const strings = formula.split(NAMES);
    return expr(
      Object.assign(strings, { raw: strings }),
      ...(formula.match(NAMES) ?? []).map((name) => x[indexOf(name)]),
    );
  };
  model.minimize(parse(objective));
  for (const [formula, low, high = low] of rows) model.constraint(parse(formula), { lower: low, upper: high });
  return model;
}

/** The sum of squared differences between a curve in t and its own values at the true parameters. */
export function fit(curve, points, truth) {
  const terms = points.map((t) => {
    const formula = curve.replace(/\bt\b/g, `(${t})`);
    return `(${formula} - (${asFunction(formula)(truth)}))^2`;
  });
  return { objective: terms.join(" + "), x: truth };
}

export const evenly = (count, from, to) =>
  Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
export const decades = (count, from, to) => evenly(count, from, to).map((exponent) => 10 ** exponent);
