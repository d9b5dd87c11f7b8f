// The derivatives of a model's solution by its parameters, from the linearized optimality conditions.
import { describe, listed, readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { mapNested, parametersOf } from "../../model/builder/accessors.js";
import { Parameter } from "../../model/builder/handles.js";
import { Model } from "../../model/model.js";
import { constraintName, variableName, type ExpressionProblem } from "../../model/problem.js";
import { expressionNlp } from "../../model/tape/index.js";
import { scoped } from "../../wasm/arena.js";
import { planFor } from "../prepare/kinks/plan.js";
import type { Smoothed } from "../prepare/kinks/smoothed.js";
import { inSense } from "../prepare/task.js";
import { isSolved, type ResultData } from "../result.js";
import { ActiveSet } from "./active-set.js";
import { disturbances } from "./by-parameters.js";
import { MOST_ERROR, Neighbourhood, notASolution, type Derivatives } from "./derivatives.js";
import { onKinks } from "./on-kinks.js";

/** The derivatives of a solution by one parameter. One that does not exist is NaN. */
export interface Sensitivity {
  readonly x: Float64Array;
  readonly multipliers: Float64Array;
  readonly boundMultipliers: Float64Array;
  readonly objective: number;
  /** Whether any of them is NaN. */
  readonly degenerate: boolean;
  /** Which are, and why. */
  readonly message: string;
}

function readSolution(result: ResultData, { start, constraintLower }: ExpressionProblem) {
  if (typeof result?.status !== "string") {
    throw new InputError("result", `expected the result of solving the model, got ${describe(result)}`);
  }
  if (!isSolved(result)) {
    throw new InputError("result", `has the status ${describe(result.status)}, and only a solution has derivatives`);
  }
  return {
    x: readNumbers("result.x", result.x, { length: start.length }),
    multipliers: readNumbers("result.multipliers", result.multipliers, { length: constraintLower.length }),
  };
}

function readBoundMultipliers({ boundMultipliers: z }: ResultData, { start }: ExpressionProblem) {
  return z && readNumbers("result.boundMultipliers", z, { length: start.length });
}

/** With kinks, the derivatives are those of the `smoothed` problem. */
function inUsersTerms(
  problem: ExpressionProblem,
  smoothed: Smoothed | undefined,
  derivatives: Derivatives,
): Sensitivity {
  const { start, sense } = problem;
  const { change, objective, cause } = derivatives;
  const order = change.length / 2;
  const x = change.slice(0, start.length);
  const rows = change.slice((smoothed?.problem ?? problem).start.length, order);
  const multipliers = inSense(problem, smoothed?.usersMultipliers(rows) ?? rows);
  const boundMultipliers = inSense(problem, change.slice(order, order + start.length));
  const unknown = (values: Float64Array, name: (k: number) => string) =>
    Array.from(values.keys()).flatMap((k) => (Number.isNaN(values[k]) ? name(k) : []));
  const names = [
    ...unknown(x, (j) => variableName(problem, j)),
    ...unknown(multipliers, (i) => `the multiplier of ${constraintName(problem, i)}`),
    ...unknown(boundMultipliers, (j) => `the bound multiplier of ${variableName(problem, j)}`),
  ];
  const why = {
    jump: "it jumps or ceases to exist when the parameter changes, or its slope is infinite",
    corner: `a constraint is on its bound with a multiplier of 0${smoothed ? ", or a term is about to reach or leave its kink" : ""}, so ${listed(names)} may move differently as the parameter rises and as it falls`,
    open: `the optimality conditions do not determine ${listed(names)}`,
  }[cause];
  const degenerate = names.length > 0 || Number.isNaN(objective);
  return {
    x,
    multipliers,
    boundMultipliers,
    objective: sense === "maximize" ? 0 - objective : objective,
    degenerate,
    message: degenerate ? `the solution is degenerate: ${why}` : "the solution moves smoothly with the parameter",
  };
}

/** How a solution of `model` moves with a parameter, at the values that the parameters had in that solve. */
export function sensitivity(model: Model, result: ResultData, parameter: Parameter): Sensitivity;
/** The same for each of an array of parameters, all from one factorization. */
export function sensitivity(model: Model, result: ResultData, parameters: readonly Parameter[]): Sensitivity[];
/** The same for nested arrays of them. */
export function sensitivity(
  model: Model,
  result: ResultData,
  parameters: readonly (readonly Parameter[])[],
): Sensitivity[][];
export function sensitivity(model: Model, result: ResultData, parameters: unknown): unknown {
  if (!(model instanceof Model)) throw new InputError("model", `expected a Model, got ${describe(model)}`);
  const { store } = model;
  const places = new Map<number, number>();
  const placed = mapNested("parameter", parameters, (given) => {
    if (!(given instanceof Parameter)) {
      throw new InputError("parameter", `expected one made by model.parameter, got ${describe(given)}`);
    }
    if (given.store !== store) throw new InputError("parameter", "belongs to another model");
    if (!places.has(given.index)) places.set(given.index, places.size);
    return places.get(given.index);
  });
  const problem = model.problemAt(parametersOf(result, store));
  const solution = readSolution(result, problem);

  return scoped(() => {
    const plan = planFor(problem, "derivatives");
    const found = plan?.changes
      ? onKinks(plan, { x: solution.x, y: solution.multipliers, z: readBoundMultipliers(result, problem) })
      : { smoothed: undefined, problem, active: new ActiveSet(problem, expressionNlp(problem), solution) };
    if (!found) throw notASolution();
    const { smoothed, active } = found;
    const near = new Neighbourhood(active);
    const { x, y, open } = near.solution;
    const [there, size] = [active.at.x.data, active.sizes.data];
    if (
      smoothed &&
      solution.x.some(
        (here, j) => !open[j] && Math.abs(here - there[j]) > MOST_ERROR * Math.max(size[j], Math.abs(here)),
      )
    )
      throw notASolution();
    const boundNodes = new Int32Array(y.length).fill(-1);
    for (const [i, { lower, upper }] of store.movingBounds) {
      boundNodes[i] = ((active.sides[x.length + i] || y.data[i]) > 0 ? upper : lower) ?? -1;
    }
    smoothed?.rewrite.split.forEach(
      (i, k) => (boundNodes[smoothed.firstSplit + k] = store.movingBounds.get(i)?.lower ?? -1),
    );
    const disturbanceOf = disturbances(found.problem, boundNodes, [...places.keys()], near.solution);
    return mapNested("parameter", placed, (place) =>
      scoped(() => inUsersTerms(problem, smoothed, near.derivatives(disturbanceOf(place as number)))),
    );
  });
}
