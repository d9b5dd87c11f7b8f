// Runs a closed loop in a process of its own, so that its first steps are really the first.
import type * as Karush from "karush";
import { seededUniform } from "../../test/support/random.js";
import { controlModel, type Plant } from "./plants.js";

export interface Step {
  readonly seconds: number;
  readonly iterations: number;
  /** Null if the step was not solved. */
  readonly objective: number | null;
}

/** The first step is cold, and each later one starts from the last result. Times are those of the whole call. */
export function closedLoop(
  karush: typeof Karush,
  plant: Plant,
  count: number,
  { model, now, next } = controlModel(karush, plant),
): { states: number[][]; steps: Step[] } {
  now.forEach((parameter, i) => (parameter.value = plant.states[i][1]));
  const random = seededUniform(1);
  const [states, steps]: [number[][], Step[]] = [[], []];
  let warmStart: Karush.ResultData | undefined;
  while (steps.length < count) {
    states.push(now.map(({ value }) => value));
    const began = performance.now();
    const result = karush.solve(model, { warmStart });
    const seconds = (performance.now() - began) / 1000;
    const { status, iterations, objective } = (warmStart = result);
    steps.push({ seconds, iterations, objective: status === "optimal" ? objective : null });
    result.value(next).forEach((value, i) => (now[i].value = value + plant.noise * random()));
  }
  return { states, steps };
}
