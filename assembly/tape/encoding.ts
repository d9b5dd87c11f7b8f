// Writes WebAssembly's binary format.
import { List } from "./lists";

/** Opcodes. Those from 0x100 on are vector instructions, and their numbers follow the prefix 0xfd. */
export const enum Code {
  Loop = 0x03,
  End = 0x0b,
  BranchIf = 0x0d,
  Call = 0x10,
  Get = 0x20,
  Set = 0x21,
  Tee = 0x22,
  LoadInteger = 0x28,
  Integer = 0x41,
  Float = 0x44,
  IsZero = 0x45,
  Below = 0x49,
  Plus = 0x6a,
  Times = 0x6c,
  ShiftLeft = 0x74,
  ShiftRight = 0x76,
  Load = 0x100,
  Store = 0x10b,
  Splat = 0x114,
  NotEqual = 0x148,
  And = 0x14e,
  Any = 0x153,
  LoadLane = 0x157,
  StoreLane = 0x15b,
  LoadFirst = 0x15d,
  Sqrt = 0x1ef,
  Add = 0x1f0,
  Subtract = 0x1f1,
  Multiply = 0x1f2,
  Divide = 0x1f3,
}

let bytes = changetype<List>(0);

export function beginModule(): List {
  return (bytes = List.of(1, 4096));
}

export function byte(value: u32): void {
  const at = bytes.extend();
  store<u8>(bytes.data + at, value);
}

/** The `count` low bytes of `packed`, the highest first. */
export function literal(count: i32, packed: u64): void {
  while (count-- > 0) byte(<u32>(packed >> (8 * count)));
}

/** LEB128. Its last byte stays below 64, so that a number under 2³¹ reads the same signed and unsigned. */
export function number(value: u32): void {
  for (; value >= 64; value >>= 7) byte(value | 128);
  byte(value);
}

export function code(op: Code): void {
  if (op < 0x100) return byte(op);
  byte(0xfd);
  byte(op);
  if (op >= 0x180) byte(1);
}

export function codeWith(op: Code, immediate: u32): void {
  code(op);
  number(immediate);
}

/** A load or store that promises no alignment. */
export function access(op: Code, offset: u32): void {
  codeWith(op, 0);
  number(offset);
}

/** Leaves room for a size, and gives the place after it. */
export function blank(): i32 {
  literal(5, 0x8080808000);
  return bytes.length;
}

/** Fills a blank with the size of all that has followed it. */
export function fillInSize(place: i32): void {
  for (let k = 0; k < 4; k++) store<u8>(bytes.data + place - 5 + k, ((bytes.length - place) >> (7 * k)) | 128);
}
