// Translates the programs of a tape into a WebAssembly module, with a function for each group and stage. A run of
// arithmetic becomes one loop over pairs of elements, with its results in locals; the rest goes back to the interpreter.
// The results are the interpreter's to the last bit. For speed, derivatives multiply 0 by ∞ as any numbers, and a
// function that has stored a NaN says so, to have its block interpreted.
import { I32s } from "../arrays";
import { blockBytes } from "../memory";
import { Code, access, beginModule, blank, byte, code, codeWith, fillInSize, literal, number } from "./encoding";
import { List } from "./lists";
import { Op } from "./ops";
import { FRAME, indexOf, isWorthCompiling, startOf } from "./run";
import { BLOCK, Group, Instruction, SUM, Stage, Tape } from "./tape";

/** Nanoseconds: to compile a module, and each instruction; and what that saves each time on an instruction's element. */
const MODULE_COST = 5e5;
const INSTRUCTION_COST = 2e3;
const SAVING = 0.4;
/** A larger module would keep the engine's compiler busy for seconds. */
const MOST_INSTRUCTIONS = 100_000;
const STEP = <i32>offsetof<Instruction>();

const enum Local {
  // The fields of the frame.
  Columns,
  Scratch,
  Value,
  Sources,
  Outputs,
  Adjoints,
  Bytes,
  /** The byte of the pair in its block, and how far on its second element is: 8, or 0 for the last of an odd count. */
  Pair,
  Second,
  // Vectors.
  Total,
  Zero,
  Result,
  /** The scratch blocks, and then the columns. */
  FirstRegister,
}

let group = changetype<Group>(0);
let stage = Stage.Value;
let inputs = 0;
let columns = 0;
let program: usize = 0;
let blocks = 0;
/** For each register, a run of arithmetic: the one that has it in a local, or the last that reads it. */
let runOf = changetype<I32s>(0);
let run = 0;

function stepAt(at: i32): Instruction {
  return changetype<Instruction>(program + at);
}

function isArithmetic(op: Op): bool {
  if (op >= Op.Reciprocal) return op != Op.LowerPower;
  return op == Op.Variable || op == Op.Multiply || op == Op.Divide || op == Op.Sqrt || op == Op.Scale;
}

function get(local: i32): void {
  codeWith(Code.Get, local);
}

function addressOfPair(base: Local): void {
  get(base);
  get(Local.Pair);
  code(Code.Plus);
}

function accessRegister(op: Code, register: i32): void {
  access(op, 8 * (register >= 0 ? register * group.stride : ~register * BLOCK));
}

function localOf(register: i32): i32 {
  return register < 0 ? ~register : blocks + register;
}

/** The engine does all loads before the arithmetic that they feed, and spills them. So a run loads nothing twice. */
function read(register: i32): void {
  const local = localOf(register);
  if (runOf[local] == run) return get(Local.FirstRegister + local);
  addressOfPair(register >= 0 ? Local.Columns : Local.Scratch);
  accessRegister(Code.Load, register);
  codeWith(Code.Tee, Local.FirstRegister + local);
  runOf[local] = run;
}

/** In both lanes. The engine makes each distinct number once, before the loop. */
function readNumber(value: f64): void {
  code(Code.Float);
  literal(8, bswap(reinterpret<u64>(value)));
  code(Code.Splat);
}

function readScaled(register: i32, factor: f64): void {
  read(register);
  if (factor == 1) return;
  readNumber(factor);
  code(Code.Multiply);
}

/** Makes the value on the stack 0 where the register is. */
function mask(register: i32): void {
  read(register);
  get(Local.Zero);
  code(Code.NotEqual);
  code(Code.And);
}

function operate(op: Code, constant: i32): void {
  codeWith(Code.Integer, constant);
  code(op);
}

/** The address of input i of the pair's first or `second` element. */
function addressOfInput(i: i32, second: bool): void {
  get(Local.Value);
  get(Local.Sources);
  get(Local.Pair);
  if (second) {
    get(Local.Second);
    code(Code.Plus);
  }
  operate(Code.ShiftRight, 1);
  operate(Code.Times, inputs);
  code(Code.Plus);
  access(Code.LoadInteger, 4 * i);
  operate(Code.ShiftLeft, 3);
  code(Code.Plus);
}

function compute(at: i32): void {
  const step = stepAt(at);
  const op = step.op;
  if (op == Op.Variable) {
    addressOfInput(<i32>step.p, true);
    addressOfInput(<i32>step.p, false);
    access(Code.LoadFirst, 0);
    access(Code.LoadLane, 0);
    return byte(1);
  }
  if (op == Op.Seed || op == Op.EmitCurvature) {
    addressOfPair(Local.Adjoints);
    access(Code.Load, op == Op.Seed ? 8 * <i32>step.p * group.count : 0);
    if (op == Op.Seed) return;
  }
  if (op == Op.Fill) return readNumber(step.p);
  if (op == Op.Reciprocal) readNumber(1);
  const scaled = op == Op.Scale || op == Op.Affine || op == Op.Combine || op > Op.EmitValue;
  readScaled(step.a, scaled ? step.p : 1);
  if (op == Op.Combine) {
    readScaled(step.b, step.q == -1 ? 1 : step.q);
    code(step.q == -1 ? Code.Subtract : Code.Add);
  } else if (op == Op.Affine) {
    readNumber(step.q);
    code(Code.Add);
  } else if (op == Op.Sqrt) code(Code.Sqrt);
  else if (op == Op.Reciprocal) code(Code.Divide);
  else if (op == Op.EmitCurvature) code(Code.Multiply);
  else if (!scaled && op != Op.EmitValue) {
    read(step.b);
    code(op == Op.Divide ? Code.Divide : Code.Multiply);
    // A comparison might swallow a NaN among the values.
    if (op == Op.Chain && stage == Stage.Value) mask(step.a);
  }
}

function translate(at: i32): void {
  const step = stepAt(at);
  const emits = step.op >= Op.EmitValue;
  const inScratch = !emits && step.out < 0;
  const result = emits ? Local.Result : Local.FirstRegister + localOf(step.out);
  compute(at);
  codeWith(Code.Set, result);
  if (!emits) runOf[localOf(step.out)] = run;
  if (inScratch && !step.stored) return;
  if (stage != Stage.Value) {
    get(Local.Total);
    get(result);
    code(Code.Add);
    codeWith(Code.Set, Local.Total);
  }
  // An odd group's outputs have no spare lane, so the second goes first, to where the first may overwrite it.
  const byLanes = emits && (group.count & 1) != 0;
  for (let lane = i32(byLanes); lane >= 0; lane--) {
    addressOfPair(emits ? Local.Outputs : inScratch ? Local.Scratch : Local.Columns);
    if (lane) {
      get(Local.Second);
      code(Code.Plus);
    }
    get(result);
    if (emits) access(byLanes ? Code.StoreLane : Code.Store, 8 * <i32>step.q * group.count);
    else accessRegister(Code.Store, step.out);
    if (byLanes) byte(lane);
  }
}

function translateRun(from: i32, to: i32): void {
  codeWith(Code.Integer, 0);
  codeWith(Code.Set, Local.Pair);
  literal(2, (Code.Loop << 8) | 0x40);
  if (group.count & 1) {
    get(Local.Pair);
    operate(Code.Plus, 8);
    get(Local.Bytes);
    code(Code.Below);
    operate(Code.ShiftLeft, 3);
  } else codeWith(Code.Integer, 8);
  codeWith(Code.Set, Local.Second);
  for (let at = from; at < to; at += STEP) translate(at);
  get(Local.Pair);
  operate(Code.Plus, 16);
  codeWith(Code.Tee, Local.Pair);
  get(Local.Bytes);
  code(Code.Below);
  codeWith(Code.BranchIf, 0);
  code(Code.End);
}

function noteRead(register: i32): void {
  if (register < 0) runOf[~register] = min(runOf[~register], run);
}

/** Marks the results that a later run reads. Runs are counted from the end here. */
function markStores(length: i32): void {
  runOf.fill(i32.MAX_VALUE, blocks);
  run = 0;
  for (let at = length - STEP; at >= 0; at -= STEP) {
    const step = stepAt(at);
    if (at + STEP < length && isArithmetic(step.op) != isArithmetic(stepAt(at + STEP).op)) run++;
    if (step.out < 0 && step.op < Op.EmitValue) {
      step.stored = runOf[~step.out] < run;
      runOf[~step.out] = i32.MAX_VALUE;
    }
    // An absent operand reads as the first block, which at worst costs a store.
    noteRead(step.a);
    noteRead(step.b);
    noteRead(step.c);
  }
}

function writeFunction(length: i32): void {
  const registers = blocks + columns;
  runOf = I32s.make(registers);
  markStores(length);
  const size = blank();
  literal(3, 0x02007f | (Local.Total << 8));
  number(Local.FirstRegister - Local.Total + registers);
  byte(0x7b);
  for (let field = 0; field <= Local.Bytes; field++) {
    codeWith(Code.Integer, 0);
    access(Code.LoadInteger, <u32>FRAME + 4 * field);
    codeWith(Code.Set, field);
  }
  runOf.fill(-1, registers);
  for (let from = 0, to = 0; from < length; from = to, run++) {
    const arithmetic = isArithmetic(stepAt(from).op);
    while (to < length && isArithmetic(stepAt(to).op) == arithmetic) to += STEP;
    if (arithmetic) translateRun(from, to);
    else {
      codeWith(Code.Integer, from);
      codeWith(Code.Integer, to);
      codeWith(Code.Call, 0);
    }
  }
  get(Local.Total);
  get(Local.Total);
  code(Code.NotEqual);
  code(Code.Any);
  code(Code.IsZero);
  code(Code.End);
  fillInSize(size);
  runOf.free();
}

/** The indices of the functions to be written. */
function listFunctions(tape: Tape): List {
  const indices = List.of(4, 0);
  for (let g = 0; g < tape.groupCount; g++) {
    for (let s = Stage.Value; s < Stage.Never && tape.group(g).shape != SUM; s++)
      if (isWorthCompiling(tape, tape.group(g), s)) indices.push(indexOf(tape, tape.group(g), s));
  }
  return indices;
}

/** Selects the function with this index, and gives the bytes of its instructions. */
function choose(tape: Tape, index: i32): i32 {
  group = tape.group(index >> 2);
  stage = index & 3;
  inputs = tape.shape(group.shape).inputs;
  columns = tape.shape(group.shape).columns;
  program = startOf(tape, group, stage);
  return <i32>(startOf(tape, group, stage + 1) - program);
}

/** After how many evaluations of all derivatives compiling would have paid for itself: ∞ if it never should be done. */
export function evaluationsToBreakEven(tape: Tape): f64 {
  const indices = listFunctions(tape);
  let instructions = 0.0;
  let work = 0.0;
  for (let f = 0; f < indices.length; f++) {
    const length = <f64>(choose(tape, indices.ints[f]) / STEP);
    instructions += length;
    work += length * group.count;
  }
  indices.free();
  return instructions > MOST_INSTRUCTIONS
    ? Infinity
    : (MODULE_COST + INSTRUCTION_COST * instructions) / (SAVING * work);
}

/**
 * A module that imports the memory as m.m and `interpretInFrame` as m.i. It holds no address but the frame's, so it
 * serves every copy of the tape, in any instance of the kernels.
 */
export function compileTape(tape: Tape): List {
  const indices = listFunctions(tape);
  blocks = <i32>blockBytes(changetype<usize>(tape.scratch)) / (8 * BLOCK);
  const module = beginModule();
  literal(8, 0x0061736d01000000);
  // The types (i32, i32) → () and () → i32, and the imports.
  literal(8, 0x010a0260027f7f00);
  literal(7, 0x6000017f020e02);
  literal(7, 0x016d016d020000);
  literal(6, 0x016d01690000);
  // The functions' types, their names and their bodies.
  for (let section = 0; section < 3; section++) {
    byte(section == 0 ? 3 : 4 + 3 * section);
    const size = blank();
    number(indices.length);
    for (let f = 0; f < indices.length; f++) {
      if (section == 0) byte(1);
      else if (section == 2) writeFunction(choose(tape, indices.ints[f]));
      else {
        const name = blank();
        let power = 1;
        while (10 * power <= indices.ints[f]) power *= 10;
        for (; power > 0; power /= 10) byte(48 + ((indices.ints[f] / power) % 10));
        fillInSize(name);
        byte(0);
        number(f + 1);
      }
    }
    fillInSize(size);
  }
  return module;
}

/** Where the bytes of a module start, or if `end` where they end. */
export function moduleBytes(module: List, end: bool): usize {
  return module.data + (end ? <usize>module.length : 0);
}
