// Compiles a formula into a program for its value, gradient and Hessian. The gradient is a reverse sweep, and the
// Hessian rides on it by edge pushing (Gower and Mello, Optimization Methods and Software 27, 2012), done once on
// symbols so that only the products that can be nonzero remain.
import { I32s } from "../arrays";
import { create } from "../memory";
import { List } from "./lists";
import { Op, isUnary } from "./ops";
import {
  ONE,
  ZERO,
  add,
  beginProgram,
  finishProgram,
  instruction,
  openPrograms,
  outputCurvature,
  outputSlope,
  outputValue,
  placeOf,
  productOf,
  scale,
} from "./program";
import { Partials, derivativeRule, valueRule } from "./rules";
import { Shape } from "./tape";

/** A formula is at most this many tokens in postfix order. */
export const MOST_TOKENS = 128;

/** `detail` numbers an input (Variable, or Parameter if it is constant in x) or a constant, or is an exponent. */
export function token(op: Op, detail: i32): i32 {
  return op | (detail << 8);
}

/** A distinct subexpression. The inputs come first. */
@unmanaged
class Node {
  op: Op;
  /** Earlier nodes, or −1. */
  a: i32;
  b: i32;
  extra: i32;
  /** Registers. */
  value: i32;
  adjoint: i32;
  active: bool;
  occurrences: i32;
}

let nodes = changetype<List>(0);
let stack = changetype<I32s>(0);
/** The lower triangle, by rows, of the second derivatives between nodes. */
let second = changetype<I32s>(0);
let partials = changetype<Partials>(0);

export function openDifferentiation(): void {
  openPrograms();
  nodes = List.of(<i32>offsetof<Node>(), MOST_TOKENS);
  stack = I32s.make(MOST_TOKENS);
  second = I32s.make((MOST_TOKENS * (MOST_TOKENS + 1)) >> 1);
  partials = create<Partials>();
}

function node(k: i32): Node {
  return nodes.entry<Node>(k);
}

function valueOf(k: i32): i32 {
  return k < 0 ? ZERO : node(k).value;
}

function isActive(k: i32): bool {
  return k >= 0 && node(k).active;
}

function intern(op: Op, a: i32, b: i32, extra: i32): i32 {
  for (let k = nodes.length - 1; k > max(a, b); k--) {
    const old = node(k);
    if (old.op == op && old.a == a && old.b == b && old.extra == extra) return k;
  }
  const made = nodes.append<Node>();
  made.op = op;
  made.a = a;
  made.b = b;
  made.extra = extra;
  made.value = a < 0 ? instruction(op, ZERO, ZERO, ZERO, extra, 0) : valueRule(op, valueOf(a), valueOf(b), extra);
  made.adjoint = ZERO;
  made.active = isActive(a) || isActive(b);
  made.occurrences = 0;
  return nodes.length - 1;
}

/** Gives the root. */
function parse(tokens: I32s, count: i32, inputs: i32): i32 {
  nodes.length = 0;
  for (let i = 0; i < inputs; i++) intern(Op.Variable, -1, -1, i);
  let depth = 0;
  for (let t = 0; t < count; t++) {
    const op = tokens[t] & 0xff;
    const detail = tokens[t] >> 8;
    let made = detail;
    if (op == Op.Constant) made = intern(op, -1, -1, detail);
    else if (op <= Op.Parameter) {
      node(detail).active = op == Op.Variable;
      node(detail).occurrences++;
    } else if (isUnary(op)) made = intern(op, stack[--depth], -1, detail);
    else {
      const b = stack[--depth];
      const a = stack[--depth];
      made = intern(op, a, b, op == Op.If ? valueOf(stack[--depth]) : 0);
    }
    stack[depth++] = made;
  }
  return stack[0];
}

function between(i: i32, j: i32): i32 {
  const high = max(i, j);
  return ((high * (high + 1)) >> 1) + min(i, j);
}

function addSecond(i: i32, j: i32, register: i32): void {
  const place = between(i, j);
  second[place] = add(second[place], register);
}

function term(a: i32, b: i32): i32 {
  return productOf(Op.Term, a, b);
}

/** Passes on to the argument `to` what node k owes it through its first partial `slope` and its second `bend`. */
function pushTo(k: i32, to: i32, slope: i32, bend: i32): void {
  const adjoint = node(k).adjoint;
  for (let other = 0; other < k; other++) {
    const shared = second[between(k, other)];
    if (shared != ZERO) addSecond(to, other, scale(other == to ? 2 : 1, term(shared, slope)));
  }
  addSecond(to, to, add(term(term(second[between(k, k)], slope), slope), term(adjoint, bend)));
  node(to).adjoint = add(node(to).adjoint, productOf(Op.Chain, adjoint, slope));
}

function eliminate(k: i32): void {
  const current = node(k);
  const a = current.a;
  const b = current.b;
  const d = partials;
  derivativeRule(current.op, valueOf(a), valueOf(b), current.extra, current.value, d);
  if (a == b) {
    pushTo(k, a, add(d.a, d.b), add(add(d.aa, d.bb), scale(2, d.ab)));
    return;
  }
  if (isActive(a)) pushTo(k, a, d.a, d.aa);
  if (isActive(b)) pushTo(k, b, d.b, d.bb);
  if (isActive(a) && isActive(b)) {
    addSecond(a, b, add(term(term(second[between(k, k)], d.a), d.b), term(current.adjoint, d.ab)));
  }
}

/** Completes `shape`, appending to `code` and `tables`. Gives the number of scratch blocks that the program uses. */
export function compileShape(shape: Shape, tokens: I32s, count: i32, code: List, tables: List): i32 {
  const inputs = shape.inputs;
  beginProgram();
  const root = parse(tokens, count, inputs);
  second.fill(ZERO, between(nodes.length, 0));
  if (isActive(root)) node(root).adjoint = ONE;
  for (let k = root; k >= inputs; k--) if (node(k).adjoint != ZERO) eliminate(k);

  outputValue(valueOf(root));
  shape.table = tables.length;
  for (let i = 0; i < inputs; i++) {
    if (node(i).adjoint != ZERO) outputSlope(node(i).adjoint);
    tables.push(0);
    tables.push(node(i).occurrences);
  }
  shape.curvatures = 0;
  for (let i = 0; i < inputs; i++) {
    for (let j = 0; j <= i; j++) {
      if (second[between(i, j)] == ZERO) continue;
      outputCurvature(second[between(i, j)], shape.curvatures++);
      tables.push(i);
      tables.push(j);
    }
  }
  const blocks = finishProgram(shape, code);
  for (let i = 0; i < inputs; i++) tables.ints[shape.table + 2 * i] = placeOf(node(i).adjoint);
  return blocks;
}
