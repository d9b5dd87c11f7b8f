// What runs for the method that the options name.
import { InputError } from "../errors.js";
import { Refusal } from "../methods/method.js";
import { structureOf, type Structure } from "../model/structure.js";
import type { Attempts, Runner } from "./attempts.js";
import { runAuto } from "./auto.js";
import { methods } from "./method-table.js";
import { leaveSaddles } from "./saddle.js";

function refusal(name: string, reason: string, structure: Structure): InputError {
  const fitting = Object.keys(methods).filter((other) => other !== name && !methods[other].refusal?.(structure));
  return new InputError(
    "options.method",
    `${name} cannot solve this problem: ${reason}. Try auto, ${fitting.join(", ")}`,
  );
}

export function runChosen(attempts: Attempts): void {
  const { method: name, settings } = attempts.options;
  const structure = structureOf(attempts.nlp);
  if (name === "auto") return runAuto(attempts, structure);
  const method = methods[name];
  const reason = method.refusal?.(structure);
  if (reason) throw refusal(name, reason, structure);
  try {
    const runner: Runner = (nlp, monitor) => method.run(nlp, monitor, settings);
    attempts.run(name, runner);
    // A method that has moved without second derivatives is not charged the gradients that the check would cost.
    leaveSaddles(attempts, name, runner, structure.exactHessian || attempts.iterations <= 1);
  } catch (error) {
    throw error instanceof Refusal ? refusal(name, error.message, structure) : error;
  }
}
