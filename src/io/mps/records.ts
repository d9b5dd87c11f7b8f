// The lines of an MPS file as lists of fields.
import { MAX_NAME } from "../limits.js";
import { decodeText } from "../text/encoding.js";
import { END, isBlank, Scanner } from "../text/scanner.js";

const LF = 10;
const STAR = 42;
/** More than any record has, so that a line with too many is seen to have too many. */
const MAX_FIELDS = 8;
/** Where the six fields of the fixed layout start and end. Beyond column 72, cards had sequence numbers. */
const FIXED_STARTS = [1, 4, 14, 24, 39, 49, 72];
const FIXED_ENDS = [3, 12, 22, 36, 47, 61];

export class Records {
  /** The number of fields. Blank ones do not count. */
  count = 0;
  /** The offset of the line. */
  start = 0;
  private end = -1;
  private readonly from = new Int32Array(MAX_FIELDS);
  private readonly to = new Int32Array(MAX_FIELDS);

  constructor(private readonly scanner: Scanner) {}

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
    const { bytes } = this.scanner;
    const { start, end } = this;
    this.count = 0;
    for (let field = 0, at = start; field < FIXED_STARTS.length; field++) {
      for (const gapEnd = Math.min(start + FIXED_STARTS[field], end); at < gapEnd; at++) {
        if (!isBlank(bytes[at])) this.fail(`column ${at - start + 1} lies between the fields of the fixed layout`);
      }
      if (field === FIXED_ENDS.length) break;
      const fieldEnd = Math.min(start + FIXED_ENDS[field], end);
      let last = fieldEnd;
      while (at < last && isBlank(bytes[at])) at++;
      while (at < last && isBlank(bytes[last - 1])) last--;
      if (at < last) {
        this.from[this.count] = at;
        this.to[this.count++] = last;
        if (bytes[at] === 36 && (field === 2 || field === 4) && isBlank(bytes[at + 1])) break; // "$ comment"
      }
      at = fieldEnd;
    }
  }

  /** Drops a comment that starts with "$" in the third field or later, unless that field is a name. */
  dropComment(isName: (text: string) => boolean): void {
    for (let k = 2; k < this.count; k++) {
      if (this.scanner.bytes[this.from[k]] === 36 && !isName(this.text(k))) this.count = k;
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
}
