// Writes one shape's straight-line program. A register is the number of the instruction that computes it. Numeric
// factors are carried along and folded into the instruction that uses them, and what no output needs is dropped.
import { List } from "./lists";
import { Op } from "./ops";
import { Instruction, Shape, Stage } from "./tape";

/** A value that is always zero, and an absent operand. */
export const ZERO = -1;
export const ONE = 0;

let draft = changetype<List>(0);

function at(register: i32): Instruction {
  return draft.entry<Instruction>(register);
}

export function openPrograms(): void {
  draft = List.of(<i32>offsetof<Instruction>(), 128);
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
  instruction.invariant = op != Op.Variable && op < Op.EmitValue && isInvariant(a) && isInvariant(b) && isInvariant(c);
  return draft.length - 1;
}

/** How far back a repeated instruction is looked for. */
const MEMORY = 96;

export function instruction(op: Op, a: i32, b: i32, c: i32, p: f64, q: f64): i32 {
  for (let r = min(draft.length, MEMORY) - 1; r >= 0; r--) {
    const old = at(r);
    if (old.a == a && old.op == op && old.b == b && old.c == c && old.p == p && old.q == q) return r;
  }
  return emit(op, a, b, c, p, q);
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
  const both =
    left == ONE
      ? right
      : right == ONE
        ? left
        : op == Op.Multiply
          ? binary(op, left, right)
          : emit(op, left, right, ZERO, 0, 0);
  return scale(factor(a) * factor(b), both);
}

export function outputValue(register: i32): void {
  at(emit(Op.EmitValue, register, ZERO, ZERO, 0, 0)).stage = <u8>Stage.Value;
}

export function outputSlope(register: i32): void {
  const result = at(register);
  result.stage = <u8>(result.invariant ? Stage.Setup : Stage.Slope);
  result.kept = true;
}

export function outputCurvature(register: i32, index: i32): void {
  at(emit(Op.EmitCurvature, base(register), ZERO, ZERO, factor(register), index)).stage = <u8>Stage.Curvature;
}

function need(register: i32, stage: u8): void {
  if (register != ZERO) at(register).stage = min(at(register).stage, stage);
}

function keepFor(register: i32, stage: u8): void {
  if (register != ZERO && at(register).stage < stage) at(register).kept = true;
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
  for (let r = 0; r < length; r++) {
    const step = at(r);
    if (step.stage == Stage.Never) continue;
    keepFor(step.a, step.stage);
    keepFor(step.b, step.stage);
    keepFor(step.c, step.stage);
  }
  let most = 0;
  shape.columns = shape.constants;
  for (let stage = Stage.Setup; stage < Stage.Never; stage++) {
    let blocks = 0;
    shape.stageStart[stage] = code.length;
    for (let r = 0; r < length; r++) {
      const step = at(r);
      if (step.stage != stage) continue;
      if (step.op == Op.Constant) {
        step.out = <i32>step.p;
        continue;
      }
      step.out = step.kept ? shape.columns++ : step.op >= Op.EmitValue ? -1 : ~blocks++;
      const placed = code.append<Instruction>();
      placed.op = step.op;
      placed.out = step.out;
      placed.a = placeOf(step.a);
      placed.b = placeOf(step.b);
      placed.c = placeOf(step.c);
      placed.p = step.p;
      placed.q = step.q;
    }
    most = max(most, blocks);
  }
  shape.end = code.length;
  return most;
}
