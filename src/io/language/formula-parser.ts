// Parses formulas and loops by recursive descent.
import { SIGNS, type Formula, type Loops, type Range } from "./syntax.js";
import { Cursor, ModelError } from "./tokens.js";

/** Binary operators from the loosest to the tightest. Negation and powers bind tighter still. */
const LEVELS = [["or"], ["and"], SIGNS, ["+", "-"], ["*", "/", "%"]];
const ARITHMETIC = 3;
/** These keep the parser and the evaluator well within the call stack. */
const MAX_DEPTH = 100;
const MAX_RANGES = 8;

export class FormulaParser extends Cursor {
  private depth = 0;

  formula(): Formula {
    const condition = this.chain(0);
    if (!this.accept("?")) return condition;
    return this.nested(() => {
      const yes = this.formula();
      this.expect(":");
      const no = this.formula();
      return { kind: "choice", condition, yes, no, ...this.since(condition) };
    });
  }

  /** A formula that stops before a comparison. */
  arithmetic(): Formula {
    return this.chain(ARITHMETIC);
  }

  list<Item>(item: () => Item): Item[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  /** `i in 1..n, j in 1..i if i != j` */
  loops(): Loops {
    const ranges = this.list(() => this.range());
    if (ranges.length > MAX_RANGES) throw new ModelError(this.since(ranges[0].first), `more than ${MAX_RANGES} loops`);
    return { ranges, condition: this.accept("if") && this.formula() };
  }

  /** `for` and loops, or nothing. */
  optionalLoops(): Loops {
    return this.accept("for") ? this.loops() : { ranges: [] };
  }

  /** Items up to a closing bracket, the opening one having been taken. */
  protected closedBy<Inside>(bracket: string, inside: () => Inside): Inside {
    const result = inside();
    this.expect(bracket);
    return result;
  }

  private range(): Range {
    const name = this.peek(1).text === "in" ? this.expectKind("name", "the name of an index") : undefined;
    if (name) this.next();
    const first = this.arithmetic();
    if (!this.accept("..")) this.fail('".." as in 1..n');
    return { name, first, last: this.arithmetic() };
  }

  private nested(parse: () => Formula): Formula {
    if (this.depth >= MAX_DEPTH) throw new ModelError(this.peek(), `nested more than ${MAX_DEPTH} deep`);
    this.depth++;
    try {
      return parse();
    } finally {
      this.depth--;
    }
  }

  private chain(level: number): Formula {
    if (level === LEVELS.length) return this.signed();
    const operands = [this.chain(level + 1)];
    const operators: string[] = [];
    for (let operator; (operator = this.accept(...LEVELS[level]));) {
      operators.push(operator.text === "=" ? "==" : operator.text);
      operands.push(this.chain(level + 1));
    }
    return operators.length === 0 ? operands[0] : { kind: "chain", operands, operators, ...this.since(operands[0]) };
  }

  private signed(): Formula {
    return this.nested(() => {
      const sign = this.accept("-", "+");
      if (sign?.text === "+") return this.signed();
      if (sign) return { kind: "negation", operand: this.signed(), ...this.since(sign) };
      const base = this.primary();
      if (!this.accept("^")) return base;
      return { kind: "chain", operands: [base, this.signed()], operators: ["^"], ...this.since(base) };
    });
  }

  private primary(): Formula {
    const first = this.peek();
    const formulas = () => this.list(() => this.formula());
    if (first.kind === "number") return { kind: "number", value: Number(first.text), ...this.since(this.next()) };
    if (this.accept("(")) return { ...this.closedBy(")", () => this.formula()), ...this.since(first) };
    const name = this.expectKind("name", "a value");
    if (this.accept("(")) {
      const [operands, loops] = this.closedBy(")", () => [formulas(), this.optionalLoops()] as const);
      return { kind: "call", name, operands, loops, ...this.since(name) };
    }
    const indices = this.accept("[") ? this.closedBy("]", formulas) : [];
    return { kind: "name", name, indices, ...this.since(name) };
  }
}
