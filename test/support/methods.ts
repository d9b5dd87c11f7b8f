import { InputError } from "../../src/index.js";
import { methods } from "../../src/solve/iterate/method-table.js";

export const NAMED_METHODS = Object.keys(methods);

/** The result of `run`, or undefined if the method refuses the problem. */
export function unlessRefused<T>(run: () => T): T | undefined {
  try {
    return run();
  } catch (error) {
    if (error instanceof InputError && error.field === "options.method") return undefined;
    throw error;
  }
}
