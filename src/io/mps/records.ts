// The lines of an MPS file as lists of fields.
import { MAX_NAME } from "../limits.js";
import { decodeText } from "../text/encoding.js";
import { NameTable } from "../text/name-table.js";
import { END, isBlank, type Scanner } from "../text/scanner.js";

const LF = 10;
const DOLLAR = 36;
const STAR = 42;
/** More than any record has, so that a line with too many is seen to have too many. */
const MAX_FIELDS = 8;
/** Where the six fields of the fixed layout start and end. */
const FIXED_STARTS = [1, 4, 14, 24, 39, 49];
const FIXED_ENDS = [3, 12, 22, 36, 47, 61];
/** Beyond it, cards had sequence numbers. */
const LAST_COLUMN = 72;

export class Records {
  /** The number of fields. Blank ones do not count. */
  count = 0;
  /** The offset of the line. */
  start = 0;
  private end = -1;
  /** Field k is the bytes from `from[k]` up to `to[k]`. */
  readonly from = new Int32Array(MAX_FIELDS);
  readonly to = new Int32Array(MAX_FIELDS);

  constructor(readonly scanner: Scanner) {}

  get bytes(): Uint8Array {
    return this.scanner.bytes;
  }

  get indented(): boolean {
    return this.from[0] > this.start;
  }

  /** Moves to the next line that is neither blank nor a comment, and splits it at blanks. False at the end. */
  next(): boolean {
    const { scanner, from, to } = this;
    const { bytes } = scanner;
    do {
      this.start = scanner.at = Math.min(this.end + 1, bytes.length);
      if (scanner.peek() === END) return false;
      let { at } = scanner;
      let count = 0;
      for (; at < bytes.length && bytes[at] !== LF && count < MAX_FIELDS; count++) {
        from[count] = at;
        while (at < bytes.length && (bytes[at] > 32 || (bytes[at] !== LF && !isBlank(bytes[at])))) at++;
        to[count] = at;
        while (at < bytes.length && isBlank(bytes[at])) at++;
      }
      while (at < bytes.length && bytes[at] !== LF) at++;
      this.end = at;
      this.count = count;
    } while (this.count === 0 || (bytes[from[0]] === STAR && (!this.indented || to[0] === from[0] + 1)));
    return true;
  }

  /** Splits the line again by the columns of the fixed layout, in which names may hold spaces. */
  splitFixed(): void {
    // Programs pad a UTF-8 name by its bytes, and people by its letters.
    const column = this.splitColumns(false);
    if (column > 0 && this.splitColumns(true) > 0)
      this.fail(`column ${column} lies between the fields of the fixed layout`);
  }

  /** Makes one field of this one and those after it, as for a name with spaces in a heading. */
  joinFrom(field: number): void {
    if (this.count <= field) return;
    this.to[field] = this.to[this.count - 1];
    this.count = field + 1;
  }

  /** Drops a comment that starts with "$" in the third field or later, unless that field is a name. */
  dropComment(isName: (field: number) => boolean): void {
    for (let k = 2; k < this.count; k++) {
      if (this.scanner.bytes[this.from[k]] === DOLLAR && !isName(k)) this.count = k;
    }
  }

  text(field: number): string {
    if (this.to[field] - this.from[field] > MAX_NAME) this.fail(`a name is longer than the limit of ${MAX_NAME} bytes`);
    return decodeText(this.scanner.bytes, this.from[field], this.to[field]);
  }

  keyword(field: number): string {
    return this.text(field).toUpperCase();
  }

  startsWith(field: number, byte: number): boolean {
    return this.scanner.bytes[this.from[field]] === byte;
  }

  number(field: number, infinite = false): number {
    const { scanner } = this;
    scanner.at = this.from[field];
    const value = infinite ? scanner.number() : scanner.finiteNumber();
    if (scanner.at !== this.to[field]) this.fail("a number has a blank inside it");
    return value;
  }

  /** Whether the file ends inside this line. */
  get unfinished(): boolean {
    return this.end === this.scanner.bytes.length;
  }

  fail(reason: string, offset = this.start): never {
    this.scanner.fail(reason, offset);
  }

  /** Gives the first column that is neither blank nor in a field, counted from 1, or else 0. */
  private splitColumns(byLetters: boolean): number {
    const { bytes, end, from, to } = this;
    this.count = 0;
    let filled = -1;
    for (let at = this.start, column = 0, field = 0; at < end && column < LAST_COLUMN; at++, column++) {
      if (isBlank(bytes[at])) continue;
      while (field < FIXED_ENDS.length && column >= FIXED_ENDS[field]) field++;
      if (field === FIXED_STARTS.length || column < FIXED_STARTS[field]) return column + 1;
      if (field > filled) {
        if (bytes[at] === DOLLAR && (field === 2 || field === 4) && isBlank(bytes[at + 1])) break;
        from[this.count++] = at;
        filled = field;
      }
      while (byLetters && bytes[at + 1] >> 6 === 2) at++;
      to[this.count - 1] = at + 1;
    }
    return 0;
  }
}

/** Numbers the names in the fields of the current line. */
export class FieldNames {
  private readonly table: NameTable;

  constructor(private readonly records: Records) {
    this.table = new NameTable(records.scanner);
  }

  get size(): number {
    return this.table.size;
  }

  find(field: number): number {
    return this.table.find(this.records.from[field], this.records.to[field]);
  }

  add(field: number): number {
    return this.table.add(this.records.from[field], this.records.to[field]);
  }
}
