// Checks a CurveProblem.
import { checkKeys, describe, isArrayLike, readNumbers, readSize } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { returnedNumber } from "../functions/returned.js";
import type { FunctionProblem } from "../functions/types.js";
import { readFormula } from "./formula.js";
import { calledResiduals, densePattern, FIT_KEYS, readCommon, readWeights, type Fit } from "./read.js";
import type { CurveProblem, CurveStart } from "./types.js";

type AnyCurve = CurveProblem<CurveStart, number | ArrayLike<number>>;
type Shape = <Values extends ArrayLike<number>>(values: Values) => Values | Record<string, number>;

export interface CurveFit extends Fit {
  /** Gives values in order the shape of the start. */
  readonly shape: Shape;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !isArrayLike(value) && !(value instanceof Promise);

/** Numbers by name as numbers in order. Anything else is left to the reader of arrays. */
function inOrder(field: string, value: unknown, names: readonly string[] | undefined, absent: number): unknown {
  if (!names || !isRecord(value)) return value;
  checkKeys(field, value, names);
  return names.map((name) => {
    const entry = Object.hasOwn(value, name) ? value[name] : undefined;
    if (entry === undefined && field !== "start") return absent;
    if (field === "size") return readSize(`size.${name}`, entry);
    if (typeof entry === "number" && (field === "start" ? Number.isFinite(entry) : !Number.isNaN(entry))) return entry;
    throw new InputError(
      `${field}.${name}`,
      `expected a ${field === "start" ? "finite " : ""}number, got ${describe(entry)}`,
    );
  });
}

/** Constraints whose functions are given the parameters in `shape`. */
function reshaped(constraints: unknown, shape: Shape): unknown {
  if (!Array.isArray(constraints)) return constraints;
  return constraints.map((given: unknown) => {
    if (!isRecord(given)) return given;
    const own = { ...given };
    for (const key of ["value", "gradient", "values", "jacobian"]) {
      const call = given[key];
      if (typeof call === "function") own[key] = (x: Float64Array) => call.call(given, shape(x));
    }
    return own;
  });
}

/** The predictors: one number for each point, or one array for each. */
function readPoints(x: unknown): Float64Array | Float64Array[] {
  if (!isArrayLike(x) || !isArrayLike(x[0])) return readNumbers("data.x", x);
  const { length } = x[0];
  return Array.from(x, (row, i) => readNumbers(`data.x[${i}]`, row, { length }));
}

export function readCurve(problem: AnyCurve): CurveFit {
  checkKeys("problem", problem, ["curve", "data", ...FIT_KEYS]);
  const { curve, data, start, constraints } = problem;
  if (typeof curve !== "function" && typeof curve !== "string")
    throw new InputError("curve", `expected a function or a formula, got ${describe(curve)}`);
  checkKeys("data", data, ["x", "y", "sigma"]);
  const points = readPoints(data.x);
  const m = points.length;
  if (m === 0) throw new InputError("data.x", "has no points");
  const y = readNumbers("data.y", data.y);
  if (y.length !== m) throw new InputError("data.y", `has ${y.length} entries, but data.x has ${m}`);
  const weights = readWeights("data.sigma", data.sigma, m);

  const names = isRecord(start) ? Object.keys(start) : undefined;
  const shape: Shape = (values) => (names ? Object.fromEntries(names.map((name, j) => [name, values[j]])) : values);
  const ordered = {
    fixed: problem.fixed,
    loss: problem.loss,
    lossScale: problem.lossScale,
    absoluteSigma: problem.absoluteSigma,
    start: inOrder("start", start, names, NaN),
    lower: inOrder("lower", problem.lower, names, -Infinity),
    upper: inOrder("upper", problem.upper, names, Infinity),
    size: inOrder("size", problem.size, names, 0),
    constraints: names ? reshaped(constraints, shape) : constraints,
  };
  const common = readCommon(ordered as Omit<FunctionProblem, "objective">, names);
  const n = common.functions.start.length;
  const label = (i: number) => `the curve at data.x[${i}]`;
  if (typeof curve === "string")
    return Object.assign(common, { shape, label, load: readFormula(curve, names ?? n, points, y, weights) });

  const values = (x: Float64Array, out: Float64Array) => {
    const parameters = shape(x) as Float64Array;
    for (let i = 0; i < m; i++) out[i] = returnedNumber("curve", curve(points[i], parameters)) - y[i];
  };
  const load: Fit["load"] = (counts) => calledResiduals(common, densePattern(m, n), weights, counts, values);
  return Object.assign(common, { shape, label, load });
}
