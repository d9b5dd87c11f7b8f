// Writes one shape's straight-line program. A register is the number of the instruction that computes it. Numeric
// factors are carried along and folded into the instruction that uses them, and what no output needs is dropped.
import { I32s } from "../arrays";
import { List } from "./lists";
import { Op } from "./ops";
import { Instruction, Shape, Stage } from "./tape";

/** A value that is always zero, and an absent operand. */
export const ZERO = -1;
export const ONE = 0;

/** Larger and smaller factors are not carried along, so that their products stay finite. */
const LARGEST_FACTOR = 1e100;
const REMEMBERED_BITS = 11;

let draft = changetype<List>(0);
/** By a hash, the last instruction that had it, which may be one of an earlier program. */
let remembered = changetype<I32s>(0);

function at(register: i32): Instruction {
  return draft.entry<Instruction>(register);
}

export function openPrograms(): void {
  draft = List.of(<i32>offsetof<Instruction>(), 128);
  remembered = I32s.zeros(1 << REMEMBERED_BITS);
}

export function programLength(): i32 {
  return draft.length;
}

export function beginProgram(): void {
  draft.length = 0;
  emit(Op.Fill, ZERO, ZERO, ZERO, 1, 0);
}

function isInvariant(register: i32): bool {
  return register == ZERO || at(register).invariant;
}

function emit(op: Op, a: i32, b: i32, c: i32, p: f64, q: f64): i32 {
  const instruction = draft.append<Instruction>();
  instruction.op = op;
  instruction.a = a;
  instruction.b = b;
  instruction.c = c;
  instruction.p = p;
  instruction.q = q;
  instruction.stage = <u8>Stage.Never;
  instruction.kept = false;
  instruction.lastUse = -1;
  instruction.invariant = op != Op.Variable && op < Op.Seed && isInvariant(a) && isInvariant(b) && isInvariant(c);
  return draft.length - 1;
}

export function instruction(op: Op, a: i32, b: i32, c: i32, p: f64, q: f64): i32 {
  const numbers = <i32>((reinterpret<i64>(p) + 3 * reinterpret<i64>(q)) >> 44);
  const hash = (((a * 8191 + b) * 127 + op + numbers) * 0x61c88647) >>> (32 - REMEMBERED_BITS);
  const r = remembered[hash];
  if (r < draft.length) {
    const old = at(r);
    if (old.a == a && old.op == op && old.b == b && old.c == c && old.p == p && old.q == q) return r;
  }
  const made = emit(op, a, b, c, p, q);
  remembered[hash] = made;
  return made;
}

export function unary(op: Op, a: i32): i32 {
  return instruction(op, a, ZERO, ZERO, 0, 0);
}

export function binary(op: Op, a: i32, b: i32): i32 {
  return instruction(op, a, b, ZERO, 0, 0);
}

/** A register is factor(r)·base(r). */
function factor(register: i32): f64 {
  const op = at(register).op;
  return op == Op.Fill || op == Op.Scale ? at(register).p : 1;
}

function base(register: i32): i32 {
  const op = at(register).op;
  return op == Op.Fill ? ONE : op == Op.Scale ? at(register).a : register;
}

export function scale(p: f64, a: i32): i32 {
  if (a == ZERO || p == 0) return ZERO;
  p *= factor(a);
  a = base(a);
  if (p == 1) return a;
  if (abs(p) > LARGEST_FACTOR || abs(p) * LARGEST_FACTOR < 1) return emit(Op.Affine, a, ZERO, ZERO, p, -0.0);
  return a == ONE ? emit(Op.Fill, ZERO, ZERO, ZERO, p, 0) : emit(Op.Scale, a, ZERO, ZERO, p, -0.0);
}

/** p·a + q */
export function shifted(p: f64, a: i32, q: f64): i32 {
  return instruction(Op.Affine, base(a), ZERO, ZERO, p * factor(a), q);
}

export function add(a: i32, b: i32): i32 {
  if (a == ZERO) return b;
  if (b == ZERO) return a;
  if (base(a) == ONE && base(b) == ONE) return scale(factor(a) + factor(b), ONE);
  if (base(a) == ONE) return shifted(1, b, factor(a));
  if (base(b) == ONE) return shifted(1, a, factor(b));
  return instruction(Op.Combine, base(a), base(b), ZERO, factor(a), factor(b));
}

/** `op` is Multiply, Chain or Term. */
export function productOf(op: Op, a: i32, b: i32): i32 {
  if (a == ZERO || b == ZERO) return ZERO;
  const left = base(a);
  const right = base(b);
  const both = left == ONE ? right : right == ONE ? left : binary(op, left, right);
  return scale(factor(a) * factor(b), both);
}

export function outputValue(register: i32, index: i32): void {
  at(emit(Op.EmitValue, register, ZERO, ZERO, 0, index)).stage = <u8>Stage.Value;
}

export function outputSlope(register: i32): void {
  const result = at(register);
  result.stage = <u8>(result.invariant ? Stage.Setup : Stage.Slope);
  result.kept = true;
}

export function outputCurvature(op: Op, register: i32, index: i32): void {
  at(emit(op, base(register), ZERO, ZERO, factor(register), index)).stage = <u8>Stage.Curvature;
}

function need(register: i32, stage: u8): void {
  if (register != ZERO) at(register).stage = min(at(register).stage, stage);
}

/** Notes a use of `register` by instruction r. */
function noteUse(register: i32, r: i32): void {
  if (register == ZERO) return;
  at(register).lastUse = r;
  if (at(register).stage < at(r).stage) at(register).kept = true;
}

/** Hands on the scratch block of `register` if instruction r is the last to read it. */
function letGo(register: i32, r: i32, free: List): void {
  if (register == ZERO || at(register).lastUse != r || at(register).out >= 0) return;
  at(register).lastUse = -1;
  free.push(at(register).out);
}

/** Lets the first of a sine and a cosine of one argument give both. Its q is then 1 more than the other's column. */
function pairSines(shape: Shape): void {
  for (let r = 0; r < draft.length; r++) {
    const step = at(r);
    if ((step.op != Op.Sin && step.op != Op.Cos) || step.stage == Stage.Never) continue;
    const argument = at(step.a);
    if (argument.lastUse < 0 || at(argument.lastUse).op != Op.Sin + Op.Cos - step.op) {
      argument.lastUse = r;
      continue;
    }
    const twin = at(argument.lastUse);
    const second = step.stage < twin.stage ? twin : step;
    second.op = Op.Constant;
    second.a = ZERO;
    second.p = shape.columns++;
    (second == step ? twin : step).q = shape.columns;
    argument.lastUse = -1;
  }
}

/** Where a register lives, once the program is finished. */
export function placeOf(register: i32): i32 {
  return register == ZERO ? -1 : at(register).out;
}

/** Appends the program to `code` stage by stage, and gives the number of scratch blocks that it uses. */
export function finishProgram(shape: Shape, code: List): i32 {
  const length = draft.length;
  for (let r = length - 1; r >= 0; r--) {
    const step = at(r);
    if (step.stage == Stage.Never) continue;
    if (step.invariant && step.op != Op.Fill) step.stage = <u8>Stage.Setup;
    need(step.a, step.stage);
    need(step.b, step.stage);
    need(step.c, step.stage);
  }
  shape.columns = shape.constants;
  pairSines(shape);
  for (let r = 0; r < length; r++) {
    const step = at(r);
    if (step.stage == Stage.Never) continue;
    noteUse(step.a, r);
    noteUse(step.b, r);
    noteUse(step.c, r);
  }
  let most = 0;
  const free = List.of(4, 0);
  for (let stage = Stage.Setup; stage < Stage.Never; stage++) {
    let blocks = 0;
    free.length = 0;
    shape.stageStart[stage] = code.length;
    for (let r = 0; r < length; r++) {
      const step = at(r);
      if (step.stage != stage) continue;
      if (step.op == Op.Constant) {
        step.out = <i32>step.p;
        continue;
      }
      if (step.kept) step.out = shape.columns++;
      else step.out = step.op >= Op.EmitValue ? -1 : free.length > 0 ? free.ints[--free.length] : ~blocks++;
      const placed = code.append<Instruction>();
      placed.op = step.op;
      placed.out = step.out;
      placed.a = placeOf(step.a);
      placed.b = placeOf(step.b);
      placed.c = placeOf(step.c);
      placed.p = step.p;
      placed.q = step.q;
      letGo(step.a, r, free);
      letGo(step.b, r, free);
      letGo(step.c, r, free);
    }
    most = max(most, blocks);
  }
  shape.end = code.length;
  free.free();
  return most;
}
