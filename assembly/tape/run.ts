// Runs one stage of a group's program: by its compiled function if there is one, and else by the interpreter.
import { F64s, I32s } from "../arrays";
import { runCompiled } from "../host";
import { runBlock } from "./interpreter";
import { ALL, BLOCK, Group, Instruction, Stage, Tape } from "./tape";

/** Compiling is for groups of at least so many elements, and stages of at least so many instructions. */
const FEWEST_ELEMENTS = 6;
const FEWEST_INSTRUCTIONS = 2;

/** What a compiled function works on. It reads the fields up to `bytes` into its first locals, in this order. */
@unmanaged
export class Frame {
  columns: F64s;
  scratch: F64s;
  value: F64s;
  sources: I32s;
  outputs: F64s;
  adjoints: F64s;
  bytes: i32;
  code: usize;
  tape: Tape;
  group: Group;
  first: i32;
}

export const FRAME = memory.data(offsetof<Frame>());

/** The address of the first instruction of a stage. */
export function startOf(tape: Tape, group: Group, stage: Stage): usize {
  return tape.code + <usize>tape.shape(group.shape).stageStart[stage] * offsetof<Instruction>();
}

export function isWorthCompiling(tape: Tape, group: Group, stage: Stage): bool {
  const start = tape.shape(group.shape).stageStart;
  return group.count >= FEWEST_ELEMENTS && start[stage + 1] - start[stage] >= FEWEST_INSTRUCTIONS;
}

/** The number under which the function of a stage is exported. */
export function indexOf(tape: Tape, group: Group, stage: Stage): i32 {
  return 4 * <i32>((changetype<usize>(group) - tape.groups) / offsetof<Group>()) + stage;
}

/** From now on the host must have the functions of `compileTape` at hand whenever this tape is evaluated. */
export function useCompiled(tape: Tape): void {
  tape.compiled = true;
}

/** For compiled functions: interprets the instructions between these bytes of their stage. */
export function interpretInFrame(from: usize, to: usize): void {
  const frame = changetype<Frame>(FRAME);
  runBlock(frame.tape, frame.group, frame.first, frame.bytes >> 3, frame.code + from, frame.code + to);
}

export function runGroup(tape: Tape, group: Group, stage: Stage): void {
  const from = startOf(tape, group, stage);
  const to = startOf(tape, group, stage + 1);
  if (from == to) return;
  const compiled = tape.compiled && isWorthCompiling(tape, group, stage);
  for (let first = 0; first < group.count; first += BLOCK) {
    const count = min(BLOCK, group.count - first);
    if (compiled) {
      const frame = changetype<Frame>(FRAME);
      const slot = group.first + first;
      frame.columns = tape.store.from(group.store + first);
      frame.scratch = tape.scratch;
      frame.value = tape.value;
      frame.sources = tape.edgeSlot.from(tape.edgesOf[slot]);
      frame.outputs = stage == Stage.Value ? tape.value.from(slot) : tape.curvature.from(group.curvature + first);
      frame.adjoints = tape.adjoint.from(slot);
      frame.code = from;
      frame.bytes = count << 3;
      frame.tape = tape;
      frame.group = group;
      frame.first = first;
      if (runCompiled(indexOf(tape, group, stage))) continue;
    }
    runBlock(tape, group, first, count, from, to);
  }
}

/** Runs only what the derivatives need of a group's values. */
export function runNeeded(tape: Tape, group: Group): void {
  if (group.needed == ALL) return runGroup(tape, group, Stage.Value);
  const from = startOf(tape, group, Stage.Value);
  for (let first = 0; first < group.count; first += BLOCK)
    runBlock(tape, group, first, min(BLOCK, group.count - first), from, from + group.needed * offsetof<Instruction>());
}
