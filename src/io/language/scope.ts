// Holds a model's names, and turns formulas into numbers or Karush expressions.
import { suggestion } from "../../arguments.js";
import { KarushError } from "../../errors.js";
import { apply, compare, readTerm, type Expression, type Sign, type Term } from "../../model/builder/expression.js";
import * as operations from "../../model/builder/functions.js";
import { Op } from "../../model/graph.js";
import { CONSTANTS, FUNCTIONS, REDUCTIONS } from "./functions.js";
import { SIGNS, type Chain, type Formula, type Loops } from "./syntax.js";
import { ModelError, Quota, type Span, type Token } from "./tokens.js";

const OPERATORS: Record<string, Op> = {
  "+": Op.Sum,
  "-": Op.Subtract,
  "*": Op.Multiply,
  "/": Op.Divide,
  "%": Op.Remainder,
  "^": Op.Power,
  and: Op.And,
  or: Op.Or,
};

/** Entries by their indices joined with commas. */
type Table = Map<string, Term>;

/** Runs `work`, and blames `span` for what Karush refuses in it. */
export function blaming<T>(span: Span, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof KarushError ? new ModelError(span, error.message) : error;
  }
}

export class Scope {
  private readonly names = new Map<string, Term | Table>();
  private readonly steps: Quota;

  constructor(maxSteps: number) {
    this.steps = new Quota(maxSteps, "steps to build");
  }

  /** Gives a name to one value, or with loops to a table, whose entries may use earlier ones. */
  declare(name: Token, loops: Loops, entry: (fullName: string) => Term): void {
    this.requireNew(name);
    if (loops.ranges.length === 0) return void this.names.set(name.text, entry(name.text));
    const table: Table = new Map();
    this.names.set(name.text, table);
    this.loop(loops, (indices) => table.set(indices.join(), entry(`${name.text}[${indices.join()}]`)));
  }

  /** Gives a name to numbers that are counted from 1. */
  declareList(name: Token, values: readonly number[]): void {
    this.requireNew(name);
    this.names.set(name.text, new Map(values.map((value, k) => [String(k + 1), value])));
  }

  /** Runs `body` for each combination of indices. It must not keep their array. */
  loop(loops: Loops, body: (indices: readonly number[]) => void, indices: number[] = []): void {
    const range = loops.ranges[indices.length];
    if (!range) {
      if (!loops.condition || this.number(loops.condition)) body(indices);
      return;
    }
    const { name } = range;
    const [first, last] = [this.integer(range.first), this.integer(range.last)];
    const span = { from: range.first.from, to: range.last.to };
    if (name) this.requireNew(name);
    if (last - first > this.steps.left) this.steps.spend(span, Infinity);
    for (let index = first; index <= last; index++) {
      this.steps.spend(span);
      if (name) this.names.set(name.text, index);
      indices.push(index);
      this.loop(loops, body, indices);
      indices.pop();
    }
    if (name) this.names.delete(name.text);
  }

  value(formula: Formula): Term {
    this.steps.spend(formula);
    const value = blaming(formula, () => readTerm("value", this.compute(formula)));
    if (value !== value) throw new ModelError(formula, "this is not a number (NaN)");
    return value;
  }

  number(formula: Formula): number {
    const value = this.value(formula);
    if (typeof value === "number") return value;
    throw new ModelError(formula, "expected a number here, but this depends on a variable");
  }

  comparison({ operands, operators }: Chain): Expression {
    return compare(
      "comparison",
      operands.map((operand) => this.value(operand)),
      operators as Sign[],
    );
  }

  private integer(formula: Formula): number {
    const value = this.number(formula);
    if (Number.isSafeInteger(value)) return value;
    throw new ModelError(formula, `expected a whole number, got ${value}`);
  }

  private requireNew(name: Token): void {
    if (this.names.has(name.text)) throw new ModelError(name, `"${name.text}" is already defined`);
  }

  private compute(formula: Formula): unknown {
    switch (formula.kind) {
      case "number":
        return formula.value;
      case "name":
        return this.lookUp(formula, formula.name, formula.indices);
      case "call":
        return this.call(formula.name, formula.operands, formula.loops);
      case "negation":
        return operations.negate(this.value(formula.operand));
      case "chain":
        return SIGNS.includes(formula.operators[0]) ? this.comparison(formula) : this.fold(formula);
      case "choice": {
        const condition = this.value(formula.condition);
        if (typeof condition === "number") return this.value(condition ? formula.yes : formula.no);
        return operations.ifElse(condition, this.value(formula.yes), this.value(formula.no));
      }
    }
  }

  private fold({ operands, operators }: Chain): Term {
    let total = this.value(operands[0]);
    for (const [k, operator] of operators.entries()) {
      if (typeof total === "number" && operator === (total ? "or" : "and")) return total ? 1 : 0;
      total = readTerm(operator, apply(operator, OPERATORS[operator], [total, this.value(operands[k + 1])]));
      if (total !== total) throw new ModelError(operands[k + 1], `"${operator}" gives no number (NaN) with this`);
    }
    return total;
  }

  private lookUp(span: Span, name: Token, indices: readonly Formula[]): Term {
    const { text } = name;
    const found = this.names.get(text) ?? (Object.hasOwn(CONSTANTS, text) ? CONSTANTS[text as "pi"] : undefined);
    if (found === undefined) {
      const hint = suggestion(text.slice(0, 40), [...this.names.keys(), ...Object.keys(CONSTANTS)]);
      throw new ModelError(name, `"${text}" is not defined; ${hint.slice(0, 200)}`);
    }
    if (!(found instanceof Map)) {
      if (indices.length > 0) throw new ModelError(span, `"${text}" takes no index`);
      return found;
    }
    const key = indices.map((index) => this.integer(index)).join();
    const entry = found.get(key);
    if (entry !== undefined) return entry;
    const keys = [...found.keys()];
    const extent = keys.length > 0 ? `; it runs from ${text}[${keys[0]}] to ${text}[${keys.at(-1)}]` : "";
    throw new ModelError(span, (key ? `there is no ${text}[${key}]` : `"${text}" needs an index`) + extent);
  }

  private call(name: Token, operands: readonly Formula[], loops: Loops): unknown {
    const known = FUNCTIONS.find((each) => each === name.text);
    if (!known) {
      if (this.names.has(name.text)) throw new ModelError(name, `"${name.text}" is not a function; use * or […]`);
      throw new ModelError(
        name,
        `there is no function "${name.text}"; ${suggestion(name.text.slice(0, 40), FUNCTIONS)}`,
      );
    }
    const terms: Term[] = [];
    this.loop(loops, () => operands.forEach((operand) => terms.push(this.value(operand))));
    const build = operations[known] as (...terms: unknown[]) => unknown;
    if (REDUCTIONS.some((each) => each === known)) return build(terms);
    if (loops.ranges.length > 0) throw new ModelError(name, `only ${REDUCTIONS.join(", ")} take a loop`);
    if (terms.length !== build.length) {
      throw new ModelError(name, `${known} takes ${build.length === 1 ? "one argument" : "two arguments"}`);
    }
    return build(...terms);
  }
}
