import { InputError } from "../../errors.js";
import { Op } from "../graph.js";
import { Constant, Expression, readTerm } from "./expression.js";
import type { Terms } from "./operations.js";
import type { Store } from "./store.js";
import { parseTemplate, type Step } from "./template.js";

/** JavaScript passes the same array of strings each time that it runs one template. */
const templates = new WeakMap<readonly string[], Step[]>();

/**
 * Operators on one model's expressions and finite numbers go straight into its graph, and only their results get an
 * `Expression`. A step's `run` does all else, and finds the faults.
 */
export function runSteps(steps: readonly Step[], values: readonly unknown[]): unknown {
  let store: Store | undefined;
  const items: unknown[] = [];
  /** Beside each item that is a node of `store`: twice its number, plus 1 if it varies. Otherwise −1. */
  const marks: number[] = [];
  let top = 0;
  for (const { count, op, run } of steps) {
    const last = top - 1;
    const first = (top -= count);
    if (op !== undefined && count < 3 && store) {
      const a = marks[first];
      const b = marks[last];
      if (a < 0 ? b >= 0 && Number.isFinite(items[first]) : b >= 0 || Number.isFinite(items[last])) {
        const { graph } = store;
        const left = a < 0 ? graph.leaf(Op.Constant, items[first] as number) : a >>> 1;
        const right = b < 0 ? graph.leaf(Op.Constant, items[last] as number) : b >>> 1;
        const node = count === 1 ? graph.unary(op, left) : graph.binary(op, left, right);
        items[top] = undefined;
        marks[top++] = 2 * node + ((Math.max(a, 0) | Math.max(b, 0)) & 1);
        continue;
      }
    }
    for (let k = first; k <= last; k++) if (marks[k] >= 0) items[k] ??= expressionOf(store, marks[k]);
    const item = run(count === 0 ? items : items.slice(first, last + 1), values);
    const own = item instanceof Expression && item.store !== undefined && item.store === (store ??= item.store);
    items[top] = item;
    marks[top++] = own ? 2 * item.node + Number(item.varies) : -1;
  }
  return marks[0] < 0 ? items[0] : (items[0] ?? expressionOf(store, marks[0]));
}

const expressionOf = (store: Store | undefined, mark: number) => new Expression(store, mark >>> 1, (mark & 1) === 1);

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

  const result = runSteps(steps, values);
  return result instanceof Expression ? result : new Constant(readTerm("expr values", result, 0) as number);
}
