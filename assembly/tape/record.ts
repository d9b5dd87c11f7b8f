// What a build leaves behind is a tree of records, which can change arena or be copied out and back at any address.
import { I32s } from "../arrays";
import { transfer } from "../memory";

/**
 * The fields of a record are its child records, arrays, workspace and numbers, in that order. No array holds an
 * address. Workspace is arrays that are right when filled with zeros, and so need not be copied.
 */
@unmanaged
export class Record {
  children: i32;
  /** Child records and arrays together. */
  contents: i32;
  /** These and the workspace. Any of them may be null. */
  pointers: i32;

  /** Takes the offsets at which the arrays, the workspace and the numbers start. */
  describe(arraysAt: usize, workspaceAt: usize, numbersAt: usize): void {
    this.children = (<i32>(arraysAt - offsetof<Record>())) >> 2;
    this.contents = (<i32>(workspaceAt - offsetof<Record>())) >> 2;
    this.pointers = (<i32>(numbersAt - offsetof<Record>())) >> 2;
  }
}

/** Moves a record with all that it holds into `arena`. */
export function keepRecord(record: Record, arena: usize): void {
  const field = changetype<I32s>(changetype<usize>(record) + offsetof<Record>());
  for (let k = 0; k < record.pointers; k++) {
    if (field[k] == 0) continue;
    if (k < record.children) keepRecord(changetype<Record>(field[k]), arena);
    else transfer(<usize>field[k], arena);
  }
  transfer(changetype<usize>(record), arena);
}
