// Holds a model's names, and turns formulas into numbers or Karush expressions.
import { suggestion } from "../../arguments.js";
import { KarushError } from "../../errors.js";
import { compute } from "../../model/builder/evaluator.js";
import { apply, compare, readTerm, type Expression, type Sign, type Term } from "../../model/builder/expression.js";
import * as operations from "../../model/builder/functions.js";
import { Op } from "../../model/graph.js";
import { CONSTANTS, FUNCTIONS, REDUCTIONS } from "./functions.js";
import type { Quotas } from "./quotas.js";
import { SIGNS, type Chain, type Formula, type Loops, type Range, type Statement } from "./syntax.js";
import { ModelError, type Span, type Token } from "./tokens.js";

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

/** Entries by their index, or by their indices joined with commas. */
type Table = Map<string | number, Term>;
const keyOf = (indices: readonly number[]) => (indices.length === 1 ? indices[0] : indices.join());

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

  constructor(private readonly quotas: Quotas) {}

  /** Sets an index, or with no value ends it. */
  bind(name: string, index?: number): void {
    if (index === undefined) this.names.delete(name);
    else this.names.set(name, index);
  }

  /** Gives a name to one value, or with loops to a table, whose entries may use earlier ones. */
  declare(name: Token, loops: Loops, entry: (indices: readonly number[]) => Term): void {
    this.requireNew(name);
    if (loops.ranges.length === 0) return void this.names.set(name.text, entry([]));
    const table: Table = new Map();
    this.names.set(name.text, table);
    this.loop(loops, (indices) => {
      this.quotas.values.spend(name);
      table.set(keyOf(indices), entry(indices));
    });
  }

  /** Runs a `param` statement. The numbers of a list are counted from 1. */
  declareNumbers(statement: Statement): void {
    if (statement.kind === "param") this.declare(statement.name, statement.loops, () => this.number(statement.value));
    if (statement.kind !== "list") return;
    const entries = statement.values.map((value, k) => [k + 1, this.number(value)] as const);
    this.requireNew(statement.name);
    this.names.set(statement.name.text, new Map(entries));
  }

  /** Runs `body` for each combination of indices. It must not keep their array. */
  loop(loops: Loops, body: (indices: readonly number[]) => void, indices: number[] = []): void {
    const range = loops.ranges[indices.length];
    if (!range) {
      if (!loops.condition || this.number(loops.condition)) body(indices);
      return;
    }
    const { name } = range;
    const [first, last] = this.extent(range);
    if (name) this.requireNew(name);
    for (let index = first; index <= last; index++) {
      this.quotas.steps.spend(range.last);
      if (name) this.names.set(name.text, index);
      indices.push(index);
      this.loop(loops, body, indices);
      indices.pop();
    }
    if (name) this.names.delete(name.text);
  }

  value(formula: Formula): Term {
    this.quotas.steps.spend(formula);
    if (formula.kind === "number") return formula.value;
    const value =
      formula.kind === "name"
        ? this.lookUp(formula, formula.name, formula.indices)
        : blaming(formula, () => readTerm("value", this.compute(formula)));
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

  /** The first and last index of a range. */
  extent({ first, last }: Range): [number, number] {
    const ends: [number, number] = [this.integer(first), this.integer(last)];
    this.quotas.steps.require({ from: first.from, to: last.to }, ends[1] - ends[0]);
    return ends;
  }

  private integer(formula: Formula): number {
    const value = this.number(formula);
    if (Number.isSafeInteger(value)) return value;
    throw new ModelError(formula, `expected a whole number, got ${value}`);
  }

  private requireNew(name: Token): void {
    if (this.names.has(name.text)) throw new ModelError(name, `"${name.text}" is already defined`);
  }

  private compute(formula: Exclude<Formula, { kind: "number" | "name" }>): unknown {
    switch (formula.kind) {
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
    for (let k = 0; k < operators.length; k++) {
      const operator = operators[k];
      if (typeof total === "number" && operator === (total ? "or" : "and")) return total ? 1 : 0;
      const pair = [total, this.value(operands[k + 1])];
      const plain: boolean = typeof pair[0] === "number" && typeof pair[1] === "number";
      total = plain
        ? compute(OPERATORS[operator], pair as number[])
        : readTerm(operator, apply(operator, OPERATORS[operator], pair));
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
    const key = keyOf(indices.map((index) => this.integer(index)));
    const entry = found.get(key);
    if (entry !== undefined) return entry;
    const keys = [...found.keys()];
    const extent = keys.length > 0 ? `; it runs from ${text}[${keys[0]}] to ${text}[${keys.at(-1)}]` : "";
    throw new ModelError(span, (key !== "" ? `there is no ${text}[${key}]` : `"${text}" needs an index`) + extent);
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
