import { InputError } from "../../errors.js";
import { Constant, Expression, readTerm } from "./expression.js";
import type { Terms } from "./operations.js";
import { parseTemplate, type Step } from "./template.js";

/** JavaScript passes the same array of strings each time that it runs one template. */
const templates = new WeakMap<readonly string[], Step[]>();

/** Pops the top values. Array literals are several times quicker than `splice` for the usual counts. */
function take(stack: unknown[], count: number): unknown[] {
  if (count === 0) return stack;
  if (count > 2) return stack.splice(-count);
  const last = stack.pop();
  return count === 1 ? [last] : [stack.pop(), last];
}

/**
 * An expression or a comparison, written as a formula: expr`${x}^2 + sin(${y}) <= 1`. Variables, parameters, other
 * expressions and numbers go in `${…}`, each as if in parentheses. The text is parsed once and is never run as code.
 */
export function expr(strings: TemplateStringsArray, ...values: Terms[]): Expression {
  let steps = templates.get(strings);
  if (!steps) {
    if (!Array.isArray(strings?.raw) || strings.raw.some((text) => typeof text !== "string")) {
      throw new InputError("expr", "is a template tag: write expr`${x} + 1`, with no parentheses");
    }
    templates.set(strings, (steps = parseTemplate(strings.raw)));
  }
  for (let k = 0; k < strings.length - 1; k++) {
    const value = values[k];
    if (typeof value !== "object" || value === null) readTerm("expr values", value, k);
  }

  const stack: unknown[] = [];
  for (const { count, run } of steps) stack.push(run(take(stack, count), values));
  const [result] = stack;
  return result instanceof Expression ? result : new Constant(readTerm("expr values", result, 0) as number);
}
