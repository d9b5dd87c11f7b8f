// Splits an expression graph into sums and elements, in one pass from the leaves up. A node becomes a vertex when it
// is shared, when it is a long linear expression inside a nonlinear one, or when its element would grow too large.
// All other nodes are absorbed by the vertex above them.
import { F64s, I32s } from "../arrays";
import { poll } from "../host";
import { allocateZeroed, release } from "../memory";
import { Draft } from "./draft";
import { List } from "./lists";
import { Op, apply, isList, isUnary, valueOfNone } from "./ops";

/** An argument brings at most this many tokens into an element, so that three stay below MOST_TOKENS. */
const LARGEST_ARGUMENT = 40;
/** A linear expression with more terms becomes one input of its element. */
const MOST_TERMS = 4;
const LARGEST_EXPONENT = 16;
/** The degree of what is not at most quadratic. */
const GENERAL = 3;
/** A node that has a slot becomes a leaf, with the slot as its value. */
const SETTLED = Op.Variable;

@unmanaged
class Facts {
  /** 0, 1, or 2 for more. */
  uses: u8;
  degree: u8;
  /** The tokens that it would bring into an element. */
  size: u8;
  /** Its terms that are not constant; above MOST_TERMS if it must not be written into an element. */
  width: u8;
}

@unmanaged
class Pending {
  weight: f64;
  node: i32;
  unused: i32;
}

let ops: usize = 0;
let values = changetype<F64s>(0);
let argumentStart = changetype<I32s>(0);
let argument = changetype<I32s>(0);
let weights = changetype<F64s>(0);
let allFacts: usize = 0;
let pending = changetype<List>(0);
let draft = changetype<Draft>(0);
let unitSlot = 0;

function opOf(node: i32): Op {
  return <Op>load<u8>(ops + <usize>node);
}

function facts(node: i32): Facts {
  return changetype<Facts>(allFacts + ((<usize>node) << 2));
}

function isLinear(op: Op): bool {
  return op == Op.Dot || op == Op.Sum || op == Op.Subtract || op == Op.Scale || op == Op.Shrink;
}

/** The end of a node's arguments. Rewritten nodes have only their first. */
function argumentEnd(node: i32): i32 {
  return isUnary(opOf(node)) ? argumentStart[node] + 1 : argumentStart[node + 1];
}

/** The weights of a Dot, indexed like its entries of `argument`. */
function weightsOf(node: i32): F64s {
  return weights.from(<i32>values[node] - argumentStart[node]);
}

function rewrite(node: i32, op: Op, only: i32, value: f64): void {
  store<u8>(ops + <usize>node, op);
  values[node] = value;
  if (only >= 0) argument[argumentStart[node]] = only;
}

function isFactor(node: i32): bool {
  return opOf(node) == Op.Constant && isFinite(values[node]);
}

/** Folds constants, and makes constant factors and small exponents part of the operation. */
function simplify(node: i32): void {
  const op = opOf(node);
  const start = argumentStart[node];
  const end = argumentStart[node + 1];
  if (start == end) return rewrite(node, Op.Constant, -1, valueOfNone(op));
  const a = argument[start];
  const b = argument[end - 1];
  let k = start;
  while (k < end && opOf(argument[k]) == Op.Constant) k++;
  if (op == Op.If) {
    if (k == start) return;
    const taken = abs(values[a]) > 0 ? argument[start + 1] : b;
    if (opOf(taken) == Op.Constant) rewrite(node, Op.Constant, -1, values[taken]);
    else rewrite(node, Op.Scale, taken, 1);
  } else if (op == Op.Dot) {
    if (k < end) return;
    let value = 0.0;
    for (k = start; k < end; k++) value += weightsOf(node)[k] * values[argument[k]];
    rewrite(node, Op.Constant, -1, value);
  } else if (k == end) {
    let value = isUnary(op) ? apply(op, values[a], 0) : values[a];
    for (k = start + 1; k < end; k++) value = apply(op, value, values[argument[k]]);
    rewrite(node, Op.Constant, -1, value);
  } else if (op == Op.Multiply) {
    if (isFactor(a)) rewrite(node, Op.Scale, b, values[a]);
    else if (isFactor(b)) rewrite(node, Op.Scale, a, values[b]);
  } else if (op == Op.Power && isFactor(b)) {
    const exponent = values[b];
    if (exponent == 0) rewrite(node, Op.Constant, -1, 1);
    else if (exponent == 1) rewrite(node, Op.Scale, a, 1);
    else if (exponent == 0.5) rewrite(node, Op.Sqrt, a, 0);
    else if (exponent == floor(exponent) && abs(exponent) <= LARGEST_EXPONENT)
      rewrite(node, Op.IntegerPower, a, exponent);
  } else if (op == Op.Negate) rewrite(node, Op.Scale, a, -1);
  else if (op == Op.Divide && isFactor(b) && isFinite(1 / values[b])) rewrite(node, Op.Shrink, a, values[b]);
  else if (isList(op) && end - start == 1) rewrite(node, Op.Scale, a, 1);
}

/** Of a node that is not linear, given the highest degree among its arguments. */
function degreeOf(node: i32, highest: i32): i32 {
  if (highest == 0) return 0;
  const op = opOf(node);
  const a = <i32>facts(argument[argumentStart[node]]).degree;
  const b = <i32>facts(argument[argumentEnd(node) - 1]).degree;
  if (op == Op.Multiply) return min(a + b, GENERAL);
  if (op == Op.IntegerPower && values[node] == 2) return min(2 * a, GENERAL);
  return (op == Op.Divide && b == 0) || (op == Op.If && a == 0) ? highest : GENERAL;
}

function writeFactor(factor: f64): void {
  if (factor == 1) return;
  if (factor != -1) draft.addConstant(factor);
  draft.addToken(factor == -1 ? Op.Negate : Op.Multiply, 0);
}

/** Adds a node's tokens to the open element. The depth is bounded by the element's size. */
function writeTokens(node: i32): void {
  const op = opOf(node);
  if (op == Op.Constant) return draft.addConstant(values[node]);
  if (op == SETTLED) return draft.addInput(<i32>values[node], facts(node).degree > 0);
  const start = argumentStart[node];
  for (let k = start, end = argumentEnd(node); k < end; k++) {
    writeTokens(argument[k]);
    if (op == Op.Dot) writeFactor(weightsOf(node)[k]);
    if (isList(op) && k > start) draft.addToken(op == Op.Dot ? Op.Sum : op, 0);
  }
  if (op == Op.Scale) writeFactor(values[node]);
  else if (op == Op.Shrink) {
    draft.addConstant(values[node]);
    draft.addToken(Op.Divide, 0);
  } else if (!isList(op)) draft.addToken(op, op == Op.IntegerPower ? <i32>values[node] : 0);
}

function settle(node: i32, slot: i32): void {
  const known = facts(node);
  rewrite(node, SETTLED, -1, slot);
  known.size = 1;
  known.width = 1;
}

function makeElement(node: i32): void {
  writeTokens(node);
  settle(node, draft.closeElement());
}

/** A minimum, maximum or LogSumExp too long for one element, as a balanced tree of pairs and an odd triple. */
function makeTournament(node: i32): void {
  const entrants = argument.from(argumentStart[node]);
  const active = facts(node).degree > 0;
  for (let count = argumentEnd(node) - argumentStart[node], first = true; count > 1; first = false) {
    for (let k = 0; k + 1 < count; k += 2) {
      for (let side = 0; side < (k + 3 == count ? 3 : 2); side++) {
        if (first) writeTokens(entrants[k + side]);
        else draft.addInput(entrants[k + side], active);
        if (side > 0) draft.addToken(opOf(node), 0);
      }
      entrants[k >> 1] = draft.closeElement();
    }
    count >>= 1;
  }
  settle(node, entrants[0]);
}

function postpone(node: i32, weight: f64): void {
  const next = pending.append<Pending>();
  next.node = node;
  next.weight = weight;
}

/** Adds weight·node to the open sum, term by term. */
export function addTerms(root: i32, rootWeight: f64): void {
  let constant = 0.0;
  postpone(root, rootWeight);
  for (let steps = 1; pending.length > 0; steps++) {
    if ((steps & 0xffff) == 0) poll();
    const next = pending.entry<Pending>(--pending.length);
    let node = next.node;
    let weight = next.weight;
    let op = opOf(node);
    while (op == Op.Scale || op == Op.Shrink) {
      weight = op == Op.Scale ? weight * values[node] : weight / values[node];
      node = argument[argumentStart[node]];
      op = opOf(node);
    }
    const known = facts(node);
    if (op == Op.Constant) constant += weight * values[node];
    else if (weight == 0 && known.degree > 0 && <i32>known.degree < GENERAL) continue;
    else if (isLinear(op)) {
      const start = argumentStart[node];
      const end = argumentStart[node + 1];
      let first = start;
      if (op == Op.Dot && weight != 0) {
        // A matrix's row is mostly over variables, which need not wait.
        for (const row = weightsOf(node); first < end && opOf(argument[first]) == SETTLED; first++)
          draft.addTerm(<i32>values[argument[first]], weight * row[first]);
      }
      for (let k = end - 1; k >= first; k--) {
        postpone(argument[k], weight * (op == Op.Dot ? weightsOf(node)[k] : op == Op.Subtract && k > start ? -1 : 1));
      }
    } else {
      if (op != SETTLED) makeElement(node);
      draft.addTerm(<i32>values[node], weight);
    }
  }
  if (constant != 0) draft.addTerm(unitSlot, constant);
}

function makeSum(node: i32): void {
  addTerms(node, 1);
  settle(node, draft.closeSum());
}

function visit(node: i32): void {
  const known = facts(node);
  const op = opOf(node);
  const linear = isLinear(op);
  const start = argumentStart[node];
  const end = argumentEnd(node);
  let size = op == Op.Scale || op == Op.Shrink ? 2 : max(1, (op == Op.Dot ? 3 : 1) * (end - start) - 1);
  let width = 0;
  let degree = 0;
  for (let k = start; k < end; k++) {
    const part = facts(argument[k]);
    if (!linear && <i32>part.width > MOST_TERMS) makeSum(argument[k]);
    size = min(size + <i32>part.size, 255);
    width = min(width + <i32>part.width, 255);
    degree = max(degree, <i32>part.degree);
  }
  known.size = <u8>size;
  if (linear) {
    known.degree = <u8>(op == Op.Scale && values[node] == 0 && degree < GENERAL ? min(degree, 1) : degree);
    known.width = <u8>(size > LARGEST_ARGUMENT ? 255 : width);
    if (known.uses > 1) makeSum(node);
  } else {
    known.degree = <u8>degreeOf(node, degree);
    known.width = 1;
    if (isList(op) && size > LARGEST_ARGUMENT) makeTournament(node);
    else if (known.uses > 1 || size > LARGEST_ARGUMENT) makeElement(node);
  }
}

function use(node: i32): void {
  facts(node).uses = facts(node).uses == 0 ? 1 : 2;
}

/** Makes the vertices below the roots. The graph's arrays are overwritten, and freed by `closeGraph`. */
export function splitGraph(
  into: Draft,
  n: i32,
  nodes: i32,
  op: usize,
  value: F64s,
  start: I32s,
  list: I32s,
  weight: F64s,
  rows: i32,
  roots: I32s,
): void {
  draft = into;
  unitSlot = n;
  ops = op;
  values = value;
  argumentStart = start;
  argument = list;
  weights = weight;
  allFacts = allocateZeroed(<f64>nodes * offsetof<Facts>());
  pending = List.of(<i32>offsetof<Pending>(), 64);
  for (let i = 0; i < rows; i++) if (roots[i] >= 0) use(roots[i]);
  for (let node = nodes - 1; node >= 0; node--) {
    if (facts(node).uses > 0) for (let k = start[node]; k < start[node + 1]; k++) use(list[k]);
  }
  for (let node = 0; node < nodes; node++) {
    if ((node & 0xffff) == 0xffff) poll();
    const known = facts(node);
    if (known.uses == 0) continue;
    known.size = 1;
    if (opOf(node) > Op.Parameter) simplify(node);
    if (opOf(node) > Op.Parameter) visit(node);
    else if (opOf(node) != Op.Constant) {
      const variable = opOf(node) == Op.Variable;
      settle(node, <i32>value[node] + (variable ? 0 : n + 1));
      known.degree = <u8>variable;
    }
  }
}

export function degreeOfNode(node: i32): i32 {
  return facts(node).degree;
}

export function closeGraph(): void {
  release(allFacts);
  release(pending.data);
  release(ops);
  values.free();
  argumentStart.free();
  argument.free();
  weights.free();
}
