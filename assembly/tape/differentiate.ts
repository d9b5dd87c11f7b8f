// Compiles a formula into a program for its value, gradient and Hessian. The gradient is a reverse sweep, and the
// Hessian rides on it by edge pushing (Gower and Mello, Optimization Methods and Software 27, 2012), done once on
// symbols so that only the products that can be nonzero remain.
import { I32s } from "../arrays";
import { poll } from "../host";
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
  programLength,
  scale,
} from "./program";
import { Partials, derivativeRule, valueRule } from "./rules";
import { Shape } from "./tape";

/** A formula is at most this many tokens in postfix order. */
export const MOST_TOKENS = 128;

/** A cluster whose draft of a program grows longer is left as it was. */
const LONGEST_PROGRAM = 200_000;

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
  slopeA: i32;
  slopeB: i32;
  active: bool;
  occurrences: i32;
}

let nodes = changetype<List>(0);
let stack = changetype<I32s>(0);
/** The lower triangle, by rows, of the second derivatives between nodes. */
let second = changetype<List>(0);
let partials = changetype<Partials>(0);

export function openDifferentiation(): void {
  openPrograms();
  nodes = List.of(<i32>offsetof<Node>(), MOST_TOKENS);
  stack = I32s.make(MOST_TOKENS);
  second = List.of(4, 0);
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

export function beginFormula(inputs: i32): void {
  beginProgram();
  nodes.length = 0;
  for (let i = 0; i < inputs; i++) intern(Op.Variable, -1, -1, i);
}

/** Notes a use of input i, which is `active` if it depends on x. Gives its node. */
export function useInput(i: i32, active: bool): i32 {
  node(i).active = active;
  node(i).occurrences++;
  return i;
}

/** Gives the root. In a cluster, `inputs` has the nodes of an element's inputs, and its constants come after others. */
export function parse(tokens: I32s, count: i32, inputs: I32s, firstConstant: i32): i32 {
  let depth = 0;
  for (let t = 0; t < count; t++) {
    const op = tokens[t] & 0xff;
    const detail = tokens[t] >> 8;
    let made = detail;
    if (op == Op.Constant) made = intern(op, -1, -1, firstConstant + detail);
    else if (op <= Op.Parameter) {
      if (changetype<usize>(inputs) == 0) useInput(detail, op == Op.Variable);
      else made = inputs[detail];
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

/** The node of sum + weight·term, or of the last alone if `sum` is −1. A weight of 0 stands for that `constant`. */
export function addWeighted(sum: i32, term: i32, weight: f64, constant: i32): i32 {
  if (weight != 1) {
    // A number is told from others by its place, as no other node has that.
    const factor = intern(weight == 0 ? Op.Constant : Op.Fill, -1, -1, weight == 0 ? constant : nodes.length);
    if (weight != 0) node(factor).value = scale(weight, ONE);
    term = intern(Op.Multiply, factor, term, 0);
  }
  return sum < 0 ? term : intern(Op.Sum, sum, term, 0);
}

function between(i: i32, j: i32): i32 {
  const high = max(i, j);
  return ((high * (high + 1)) >> 1) + min(i, j);
}

function addSecond(i: i32, j: i32, register: i32): void {
  const place = between(i, j);
  second.ints[place] = add(second.ints[place], register);
}

function term(a: i32, b: i32): i32 {
  return productOf(Op.Term, a, b);
}

/** Passes on to the argument `to` what node k owes it through its first partial `slope` and its second `bend`. */
function pushTo(k: i32, to: i32, slope: i32, bend: i32): void {
  const adjoint = node(k).adjoint;
  for (let other = 0; other < k; other++) {
    const shared = second.ints[between(k, other)];
    if (shared != ZERO) addSecond(to, other, scale(other == to ? 2 : 1, term(shared, slope)));
  }
  addSecond(to, to, add(term(term(second.ints[between(k, k)], slope), slope), term(adjoint, bend)));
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
    addSecond(a, b, add(term(term(second.ints[between(k, k)], d.a), d.b), term(current.adjoint, d.ab)));
  }
}

/** Pushes the adjoints that are set down to the inputs, with all second derivatives. False if that gets too long. */
function pushEdges(inputs: i32): bool {
  const size = between(nodes.length, 0);
  if (second.capacity < size) second.resize(size);
  second.ints.fill(ZERO, size);
  for (let k = nodes.length - 1; k >= inputs && programLength() < LONGEST_PROGRAM; k--)
    if (node(k).adjoint != ZERO) eliminate(k);
  return programLength() < LONGEST_PROGRAM;
}

function outputCurvatures(op: Op, shape: Shape, tables: List): void {
  shape.curvatures = 0;
  for (let i = 0; i < shape.inputs; i++) {
    for (let j = 0; j <= i; j++) {
      if (second.ints[between(i, j)] == ZERO) continue;
      outputCurvature(op, second.ints[between(i, j)], shape.curvatures++);
      tables.push(i);
      tables.push(j);
    }
  }
}

/** Starts the shape's table with the registers of its partials, which `placeSlopes` turns into columns. */
function outputSlopes(shape: Shape, slopes: I32s, inputs: i32, tables: List): void {
  shape.table = tables.length;
  shape.inputs = 0;
  for (let i = 0; i < inputs; i++) {
    if (slopes[i] != ZERO) outputSlope(slopes[i]);
    else if (shape.follows) continue;
    tables.push(slopes[i]);
    tables.push(node(i).occurrences);
    shape.inputs++;
  }
}

function placeSlopes(shape: Shape, tables: List): void {
  const table = tables.ints.from(shape.table);
  for (let i = 0; i < shape.inputs; i++) table[2 * i] = placeOf(table[2 * i]);
}

/** Completes `shape`, appending to `code` and `tables`. Gives the number of scratch blocks that the program uses. */
export function compileShape(shape: Shape, tokens: I32s, count: i32, code: List, tables: List): i32 {
  const inputs = shape.inputs;
  beginFormula(inputs);
  const root = parse(tokens, count, changetype<I32s>(0), 0);
  if (isActive(root)) node(root).adjoint = ONE;
  pushEdges(inputs);
  outputValue(valueOf(root), 0);
  for (let i = 0; i < inputs; i++) stack[i] = node(i).adjoint;
  outputSlopes(shape, stack, inputs, tables);
  outputCurvatures(Op.EmitCurvature, shape, tables);
  const blocks = finishProgram(shape, code);
  placeSlopes(shape, tables);
  return blocks;
}

/** slopes ← the registers of the partials of `root`, by a reverse sweep. It leaves all adjoints at zero. */
function sweep(root: i32, inputs: i32, slopes: I32s): void {
  if (isActive(root)) node(root).adjoint = ONE;
  for (let k = root; k >= inputs; k--) {
    const current = node(k);
    for (let side = 0; side < 2; side++) {
      const to = side ? current.b : current.a;
      const share = isActive(to) ? productOf(Op.Chain, current.adjoint, side ? current.slopeB : current.slopeA) : ZERO;
      if (share != ZERO) node(to).adjoint = add(node(to).adjoint, share);
    }
    current.adjoint = ZERO;
  }
  for (let i = 0; i < inputs; i++) {
    slopes[i] = node(i).adjoint;
    node(i).adjoint = ZERO;
  }
}

/**
 * Like `compileShape`, for the open formula with several `roots`, each of which gets a shape. `slopes` gets a row for
 * each, with ZERO for the inputs that it does not depend on. Gives −1, with nothing appended, if the program is too long.
 */
export function compileCluster(
  inputs: i32,
  constants: i32,
  roots: List,
  slopes: I32s,
  shapes: List,
  code: List,
  tables: List,
): i32 {
  for (let k = inputs; k < nodes.length; k++) {
    const current = node(k);
    if (!current.active) continue;
    derivativeRule(current.op, valueOf(current.a), valueOf(current.b), current.extra, current.value, partials);
    current.slopeA = partials.a;
    current.slopeB = partials.b;
  }
  for (let o = 0; o < roots.length; o++) sweep(roots.ints[o], inputs, slopes.from(o * inputs));
  for (let o = 0; o < roots.length; o++) {
    const root = node(roots.ints[o]);
    if (root.active) root.adjoint = add(root.adjoint, instruction(Op.Seed, ZERO, ZERO, ZERO, o, 0));
  }
  poll();
  if (!pushEdges(inputs)) return -1;

  const first = shapes.length;
  for (let o = 0; o < roots.length; o++) {
    const shape = shapes.append<Shape>();
    memory.fill(changetype<usize>(shape), 0, offsetof<Shape>());
    shape.follows = o > 0;
    outputValue(valueOf(roots.ints[o]), o);
    outputSlopes(shape, slopes.from(o * inputs), inputs, tables);
    if (o == 0) outputCurvatures(Op.EmitSeeded, shape, tables);
  }
  shapes.entry<Shape>(first).constants = constants;
  const blocks = finishProgram(shapes.entry<Shape>(first), code);
  for (let s = first; s < shapes.length; s++) placeSlopes(shapes.entry<Shape>(s), tables);
  return blocks;
}
