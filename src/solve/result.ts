import { describe, suggestion } from "../arguments.js";
import { InputError } from "../errors.js";
import { noEvaluations, type Evaluations } from "../model/evaluations.js";
import { constraintName, variableName, type Names, type ProblemBase } from "../model/problem.js";
import type { Status } from "../parts/monitor.js";

/** Errors of the returned point on the original problem, each relative to max(1, the size of its terms). */
export interface Residuals {
  readonly violation: number;
  readonly stationarity: number;
  readonly complementarity: number;
}

/** A result as plain data, in the user's order, scale and sense. ∇f + Jᵀy − z = 0 holds for f as written. */
export interface ResultData {
  readonly status: Status;
  readonly message: string;
  /** The method that produced the point. */
  readonly method: string;
  /** Every method that ran, in order. */
  readonly methodsTried: readonly string[];
  readonly x: Float64Array;
  readonly objective: number;
  /** y, one per constraint. */
  readonly multipliers: Float64Array;
  /** z, one per variable. */
  readonly boundMultipliers: Float64Array;
  readonly residuals: Residuals;
  readonly iterations: number;
  readonly evaluations: Evaluations;
  readonly seconds: number;
}

/** What the result of solving a file offers beside its data. */
export interface NamedAccessors {
  /** The value of the variable of that name. */
  value(name: string): number;
  /** The multiplier y of the constraint of that name. */
  multiplier(name: string): number;
}

/** @internal */
export function isSolved({ status }: Pick<ResultData, "status">): boolean {
  return status === "optimal" || status === "acceptable";
}

/**
 * @internal Lower is better. A verified claim stands above any other point, but a feasible one refutes `infeasible`.
 */
export function standing(result: Pick<ResultData, "status" | "objective" | "residuals">, feasible: boolean): number {
  if (result.status === "unbounded") return 0;
  if (isSolved(result)) return 1;
  if (feasible && Number.isFinite(result.objective)) return 2;
  if (result.status === "infeasible") return 3;
  return Number.isFinite(result.objective + result.residuals.violation) ? 4 : 5;
}

function lookUp(field: string, values: Float64Array, nameOf: (index: number) => string): (name: string) => number {
  let places: Map<string, number> | undefined;
  return (name) => {
    places ??= new Map(Array.from(values, (_, index) => [nameOf(index), index]));
    const place = places.get(name);
    if (place !== undefined) return values[place];
    const hint = places.size <= 10_000 ? `; ${suggestion(name, [...places.keys()]).slice(0, 200)}` : "";
    throw new InputError(field, `${describe(name)} is not a name in this problem${hint}`);
  };
}

export function namedAccessors(problem: Names): (result: ResultData) => NamedAccessors {
  return ({ x, multipliers }) => ({
    value: lookUp("value", x, (j) => variableName(problem, j)),
    multiplier: lookUp("multiplier", multipliers, (i) => constraintName(problem, i)),
  });
}

function toJSON(this: ResultData): object {
  const { x, multipliers, boundMultipliers } = this;
  return { ...this, x: [...x], multipliers: [...multipliers], boundMultipliers: [...boundMultipliers] };
}

/** Adds functions that are not enumerable, so that the result still clones and prints as plain data. */
export function withAccessors<Accessors extends object>(
  result: ResultData,
  accessors: Accessors,
): ResultData & Accessors {
  for (const name in accessors) Object.defineProperty(result, name, { value: accessors[name], configurable: true });
  return result as ResultData & Accessors;
}

/** Lets `JSON.stringify` write the vectors as arrays, so that a stored result serves as a `warmStart`. */
export function storable(result: ResultData): ResultData {
  return Object.defineProperty(result, "toJSON", { value: toJSON });
}

/** The result of a solve that ended before anything was evaluated. */
export function unstarted(
  problem: Pick<ProblemBase, "start" | "constraintLower">,
  method: string,
  status: Status,
  message: string,
  seconds: number,
): ResultData {
  return storable({
    status,
    message,
    method,
    methodsTried: [],
    x: problem.start.slice(),
    objective: NaN,
    multipliers: new Float64Array(problem.constraintLower.length),
    boundMultipliers: new Float64Array(problem.start.length),
    residuals: { violation: NaN, stationarity: NaN, complementarity: NaN },
    iterations: 0,
    evaluations: noEvaluations(),
    seconds,
  });
}
