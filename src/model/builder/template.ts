// The syntax of `expr`: a template becomes steps in postfix order, by the shunting-yard method with no recursion.
import { suggestion } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { Op } from "../graph.js";
import { apply, compare, type Sign } from "./expression.js";
import * as operations from "./functions.js";

/** Takes `count` values off the stack and puts one back. `values` are those between the template's strings. */
export interface Step {
  readonly count: number;
  /** The node that it makes, if it is an operator or a function of one term. */
  readonly op: Op | undefined;
  run(operands: unknown[], values: readonly unknown[]): unknown;
}

/** An operator that waits for its last operand, or with precedence 0 an open "(" or "?". */
interface Pending {
  readonly text: string;
  readonly precedence: number;
  readonly offset: number;
  count: number;
  readonly op?: Op;
  readonly signs?: Sign[];
  /** The function that a "(" belongs to. */
  readonly callee?: string;
}

/** The names that a formula in plain text may use, where a template has values. */
export interface Scope {
  /** What errors call the formula. */
  readonly field: string;
  readonly known: ReadonlyMap<string, unknown>;
  /** Those that are suggested for an unknown one. */
  readonly offered: readonly string[];
}

type Builder = (...operands: unknown[]) => unknown;

const CHOICE = 1;
const COMPARISON = 4;
const PREFIX = 7;
const POWER = 8;
const INFIX = new Map<string, [precedence: number, op: Op]>([
  ["||", [2, Op.Or]],
  ["&&", [3, Op.And]],
  ["+", [5, Op.Sum]],
  ["-", [5, Op.Subtract]],
  ["*", [6, Op.Multiply]],
  ["/", [6, Op.Divide]],
  ["%", [6, Op.Remainder]],
  ["^", [POWER, Op.Power]],
]);
const SIGNS = ["<", "<=", "==", "!=", ">=", ">"];
// prettier-ignore
const SYNONYMS = new Map(Object.entries({ "**": "^", "=": "==", "===": "==", "!==": "!=", "≤": "<=", "≥": ">=", "−": "-", pow: "power", ln: "log" }));
const CONSTANTS = new Map(Object.entries({ pi: Math.PI, e: Math.E, Infinity }));
const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\w]*(?:\[\d+\])?|[=!]==?|[<>]=|\*\*|&&|\|\||\S/gu;
/** How a value is shown in messages. Tokens never span it, as the strings are scanned one by one. */
const HOLE = "${…}";

function unaryOp(name: string): Op | undefined {
  const op = (Op as Record<string, Op>)[name[0].toUpperCase() + name.slice(1)];
  return op >= Op.Negate && op <= Op.Expm1 ? op : undefined;
}

class TemplateParser {
  private readonly steps: Step[] = [];
  private readonly pending: Pending[] = [];
  private wantsOperand = true;
  /** A function's name that waits for its "(". */
  private callee: string | undefined;
  private offset = 0;

  constructor(
    private readonly strings: readonly string[],
    private readonly scope?: Scope,
  ) {}

  parse(): Step[] {
    let base = 0;
    this.strings.forEach((text, hole) => {
      for (const { 0: token, index } of text.matchAll(TOKEN)) {
        this.offset = base + index;
        const named = this.scope?.known.get(token);
        // A parameter may share its name with a function.
        if (named && !/^\s*\(/.test(text.slice(index + token.length))) this.operand(() => named);
        else this.token(SYNONYMS.get(token) ?? token);
      }
      this.offset = base + text.length;
      base = this.offset + HOLE.length;
      if (hole + 1 < this.strings.length) this.operand((_, values) => values[hole]);
    });
    if (this.wantsOperand) this.fail("expected a value");
    const open = this.close(CHOICE);
    if (open) this.unclosed(open);
    return this.steps;
  }

  private token(token: string): void {
    const { pending, offset } = this;
    if (this.callee !== undefined && token === "(") {
      pending.push({ text: token, precedence: 0, offset, count: 1, callee: this.callee });
      this.callee = undefined;
    } else if (/^\.?\d/.test(token)) this.constant(Number(token));
    else if (/^[\p{L}_]/u.test(token)) this.name(token);
    else if (!this.wantsOperand) this.infix(token);
    else {
      this.startOperand();
      if (token === "(") pending.push({ text: token, precedence: 0, offset, count: 1 });
      else if (token === "-") pending.push({ text: token, precedence: PREFIX, offset, count: 1, op: Op.Negate });
      else if (token === "!") pending.push({ text: token, precedence: PREFIX, offset, count: 1, op: Op.Not });
      else if (token !== "+") this.fail(`expected a value, found ${JSON.stringify(token)}`);
    }
  }

  private name(name: string): void {
    const value = CONSTANTS.get(name);
    if (value !== undefined) return this.constant(value);
    this.startOperand();
    if (Object.hasOwn(operations, name)) this.callee = name;
    else {
      const rest = this.strings.join(HOLE).slice(this.offset + name.length);
      const shown = name.slice(0, 40);
      const help = /^\s*\(/.test(rest)
        ? suggestion(shown, Object.keys(operations))
        : this.scope
          ? suggestion(shown, this.scope.offered)
          : `write a variable as \${${shown}}`;
      this.fail(`unknown name "${shown}"`, `; ${help}`);
    }
  }

  private constant(value: number): void {
    this.operand(() => value);
  }

  private operand(run: Step["run"]): void {
    this.startOperand();
    this.steps.push({ count: 0, op: undefined, run });
    this.wantsOperand = false;
  }

  private startOperand(): void {
    if (!this.wantsOperand) this.fail("expected an operator, such as *,");
    if (this.callee !== undefined) this.fail(`expected "(" after ${this.callee}`);
  }

  private infix(token: string): void {
    const { pending, offset } = this;
    const binary = INFIX.get(token);
    this.wantsOperand = token !== ")";
    if (binary) {
      const [precedence, op] = binary;
      this.close(precedence === POWER ? POWER + 1 : precedence);
      pending.push({ text: token, precedence, offset, count: 2, op });
    } else if (SIGNS.includes(token)) {
      if (!this.close(COMPARISON + 1)?.signs)
        pending.push({ text: token, precedence: COMPARISON, offset, count: 1, signs: [] });
      const chain = pending[pending.length - 1];
      chain.signs?.push(token as Sign);
      chain.count++;
    } else if (token === "?") {
      this.close(CHOICE + 1);
      pending.push({ text: token, precedence: 0, offset, count: 3 });
    } else if (token === ":") {
      if (this.close(CHOICE)?.text !== "?") this.fail('":" has no "?"');
      pending[pending.length - 1] = { text: "?:", precedence: CHOICE, offset, count: 3, op: Op.If };
    } else if (token === ",") {
      const open = this.close(CHOICE);
      if (!open?.callee) this.fail('"," is outside the arguments of a function');
      open.count++;
    } else if (token === ")") this.closeParenthesis();
    else this.fail(`expected an operator, found ${JSON.stringify(token)}`);
  }

  private closeParenthesis(): void {
    const open = this.close(CHOICE) ?? this.fail('")" has no "("');
    if (open.text !== "(") this.unclosed(open);
    this.pending.pop();
    if (open.callee === undefined) return;
    const { callee, count } = open;
    const build = (operations as unknown as Record<string, Builder>)[callee];
    const most = callee === "norm" ? 2 : build.length;
    // Those that take any number of arguments also take an array, which does not burden the call stack.
    if (build.length === 0) this.steps.push({ count, op: undefined, run: (operands) => build(operands) });
    else if (count === build.length || count === most)
      this.steps.push({ count, op: unaryOp(callee), run: (operands) => build(...operands) });
    else {
      const counts = most > build.length ? `${build.length} or ${most}` : most;
      this.fail(`${callee} takes ${counts} argument${most > 1 ? "s" : ""} and is given ${count}`);
    }
  }

  /** Emits the pending operators of at least this precedence, and gives what is then on top. */
  private close(precedence: number): Pending | undefined {
    const { pending, steps } = this;
    while (pending.length > 0 && pending[pending.length - 1].precedence >= precedence) {
      const { text, count, op, signs } = pending.pop() as Pending;
      const field = `expr ${text}`;
      if (signs) steps.push({ count, op: undefined, run: (operands) => compare(field, operands, signs) });
      else steps.push({ count, op, run: (operands) => apply(field, op as Op, operands) });
    }
    return pending.at(-1);
  }

  private unclosed({ text, offset }: Pending): never {
    this.offset = offset;
    this.fail(text === "(" ? '"(" is not closed' : '"?" has no ":"');
  }

  private fail(reason: string, help = ""): never {
    const rest = this.strings.join(HOLE).slice(this.offset);
    const place = rest ? `at ${JSON.stringify(rest.length > 30 ? `${rest.slice(0, 30)}…` : rest)}` : "at the end";
    throw new InputError(this.scope?.field ?? "expr", `${reason} ${place}${help}`);
  }
}

export function parseTemplate(strings: readonly string[], scope?: Scope): Step[] {
  return new TemplateParser(strings, scope).parse();
}
