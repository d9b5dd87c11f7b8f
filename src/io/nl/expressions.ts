// Expressions in prefix notation, read with explicit stacks so that depth costs no call stack.
import { GraphBuilder, Op } from "../../model/graph.js";
import { quoted } from "../text/encoding.js";
import { END } from "../text/scanner.js";
import { OPERATORS, PIECEWISE, UNSUPPORTED, type Operator } from "./operators.js";
import type { Tokens } from "./tokens.js";

const FUNCTION = 102;
const STRING = 104;
const LONG = 108;
const NUMBER = 110;
const OPERATOR = 111;
const SHORT = 115;
const VARIABLE = 118;

/** Far beyond any real model. It keeps the stacks within what an engine's arrays hold. */
const MAX_PENDING = 50_000_000;

/** Stands for an expression that is the constant 0, or a variable that has no node yet. */
export const NONE = -1;

export class ExpressionReader {
  readonly graph = new GraphBuilder();
  /** The node of each variable, and then of each defined variable. */
  private readonly nodes: Int32Array;
  private readonly operands: number[] = [];
  /** For each open operator: its opcode, and the heights of `operands` at which its own start and end. */
  private readonly open: number[] = [];

  constructor(
    private readonly tokens: Tokens,
    private readonly variables: number,
    definedVariables: number,
  ) {
    this.nodes = new Int32Array(variables + definedVariables).fill(NONE);
  }

  /** Gives the node of the next expression, or NONE. */
  read(): number {
    const { tokens, graph, operands, open } = this;
    let height = 0;
    let depth = 0;
    let due = 0;
    for (;;) {
      const letter = tokens.letter();
      if (letter === OPERATOR) {
        const code = tokens.opcode();
        const { arity } = OPERATORS[code] ?? this.refuse(code);
        tokens.endLine();
        due = height + (arity > 0 ? arity : this.operandCount(arity));
        if (due + depth > MAX_PENDING) tokens.fail("the expression is beyond the limit on nesting and length");
        open[depth++] = code;
        open[depth++] = height;
        open[depth++] = due;
        continue;
      }

      let node: number;
      if (letter === VARIABLE) node = this.variable(tokens.integer());
      else {
        const value = letter === NUMBER ? tokens.number() : this.otherConstant(letter);
        node = depth === 0 && value === 0 ? NONE : graph.leaf(Op.Constant, value);
      }
      tokens.endLine();

      for (;;) {
        if (depth === 0) return node;
        operands[height++] = node;
        if (height < due) break;
        depth -= 3;
        height = open[depth + 1];
        const kind = (OPERATORS[open[depth]] as Operator).node;
        node =
          typeof kind === "number" ? graph.list(kind, operands, height, due) : kind(graph, operands.slice(height, due));
        if (depth > 0) due = open[depth - 1];
      }
    }
  }

  /** Reads the body of a V segment: linear terms, and an expression that is added to them. */
  define(index: number, linearTerms: number): void {
    const { tokens, graph, nodes } = this;
    if (index < this.variables || nodes[index] !== NONE) tokens.fail(`V${index} is out of range or is defined twice`);
    tokens.endLine();
    const terms: number[] = [];
    for (let k = 0; k < linearTerms; k++) {
      tokens.record();
      const variable = this.variable(tokens.integer());
      terms.push(graph.binary(Op.Multiply, graph.leaf(Op.Constant, tokens.finiteNumber()), variable));
      tokens.endLine();
    }
    const rest = this.read();
    if (rest !== NONE) terms.push(rest);
    nodes[index] = terms.length > 1 ? graph.list(Op.Sum, terms) : (terms[0] ?? graph.leaf(Op.Constant, 0));
  }

  private variable(index: number): number {
    const { nodes } = this;
    if (index >= nodes.length) this.tokens.fail(`v${index} is out of range: there are ${nodes.length} variables`);
    if (nodes[index] !== NONE) return nodes[index];
    if (index >= this.variables) this.tokens.fail(`v${index} is used before the V segment that defines it`);
    return (nodes[index] = this.graph.leaf(Op.Variable, index));
  }

  private operandCount(arity: number): number {
    const { tokens } = this;
    tokens.record();
    const count = tokens.integer();
    if (count === 0) tokens.fail("an operator needs at least one operand");
    tokens.endLine();
    return arity === PIECEWISE ? 2 * count : count;
  }

  private otherConstant(letter: number): number {
    const tokens: Tokens = this.tokens;
    if (letter === SHORT || letter === LONG) return tokens.signed(letter === SHORT ? 2 : 4);
    if (letter === FUNCTION) tokens.fail("imported functions are not supported");
    if (letter === STRING) tokens.fail("strings in expressions are not supported");
    if (letter === END) tokens.fail("the file is cut off inside an expression");
    tokens.fail(`expected an operator, variable or number, found ${quoted(String.fromCharCode(letter))}`);
  }

  private refuse(code: number): never {
    const name = UNSUPPORTED[code];
    this.tokens.fail(name ? `the operator "${name}" (o${code}) is not supported` : `o${code} is not a known operator`);
  }
}
