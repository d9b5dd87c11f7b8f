// Lines, words and numbers, read straight from bytes.
import { ParseError } from "../../errors.js";
import { MAX_NAME } from "../limits.js";
import { nearestDouble } from "./decimal.js";
import { decodeText, quoted, unseenHint } from "./encoding.js";

const LF = 10;
const SPACE = 32;
const PLUS = 43;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
/** What `peek` gives beyond the last byte. */
export const END = -1;

/** Spaces, tabs, the CR of a CRLF, form feeds, and the Ctrl-Z with which DOS ends a file. */
export function isBlank(byte: number): boolean {
  return byte === SPACE || byte === 9 || byte === 13 || byte === 12 || byte === 26;
}

/** A cursor over text that `unpack` has prepared. Only `endLine`, `skipLine` and `nextLine` pass a line's end. */
export class Scanner {
  /** The offset of the next byte. */
  at = 0;

  constructor(
    readonly bytes: Uint8Array,
    readonly file: string,
    /** The byte that starts a comment, which runs to the end of its line. */
    private readonly comment = LF,
  ) {}

  /** The line of an offset, counted from 1. The end of the file belongs to the last line. */
  lineAt(offset: number): number {
    const end = Math.min(offset, this.bytes.length - 1);
    let line = 1;
    for (let k = 0; k < end; k++) if (this.bytes[k] === LF) line++;
    return line;
  }

  fail(reason: string, offset = this.at): never {
    const from = offset > 0 ? this.bytes.lastIndexOf(LF, offset - 1) + 1 : 0;
    const [line] = decodeText(this.bytes, from, Math.min(from + 200, this.bytes.length)).split("\n");
    throw new ParseError(this.file, this.lineAt(offset), reason + unseenHint(line));
  }

  /** Fails with what stands at the cursor in place of `what`. */
  expected(what: string): never {
    if (this.peek() === END) this.fail(`the file is cut off: expected ${what}`);
    const word = this.word();
    const comma = /^[+-]?[\d.]*\d,\d+([ed][+-]?\d+)?$/i.test(word.slice(0, 60));
    const hint = comma ? "; write numbers with a decimal point, and with no decimal comma or thousands separator" : "";
    this.fail(`expected ${what}, found ${word ? quoted(word) : "the end of the line"}${hint}`);
  }

  /** Skips blanks, and gives the next byte without taking it. */
  peek(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at] <= SPACE && isBlank(bytes[at])) at++;
    this.at = at;
    return at < bytes.length ? bytes[at] : END;
  }

  /** Whether the line has nothing more but blanks and a comment. */
  atLineEnd(): boolean {
    const byte = this.peek();
    return byte === LF || byte === this.comment || byte === END;
  }

  /** Moves to the start of the next line, whatever is left of this one. */
  skipLine(): void {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && bytes[at++] !== LF);
    this.at = at;
  }

  /** Requires that the line has nothing more, and moves to the start of the next. */
  endLine(): void {
    if (this.at < this.bytes.length && this.bytes[this.at] === LF) this.at++;
    else this.endLooseLine();
  }

  /** Skips blanks, empty lines and comments. Gives the next byte without taking it, or END. */
  nextLine(): number {
    for (;;) {
      const byte = this.peek();
      if (byte !== LF && byte !== this.comment) return byte;
      this.skipLine();
    }
  }

  /** The text up to the next blank; empty at the end of a line. */
  word(): string {
    const { bytes } = this;
    this.peek();
    const from = this.at;
    let to = from;
    while (to < bytes.length && bytes[to] !== LF && !isBlank(bytes[to])) to++;
    if (to - from > MAX_NAME) this.fail(`a word is longer than the limit of ${MAX_NAME} bytes`);
    this.at = to;
    return decodeText(bytes, from, to);
  }

  /** An integer with no sign. It may be far too large to allocate or index by. */
  integer(): number {
    // The usual case is kept short enough for the engine to inline: a few digits, and one space or the line's end.
    const { bytes, at: from } = this;
    const last = Math.min(from + 9, bytes.length - 1);
    let value = 0;
    for (let at = from; at <= last; at++) {
      const byte = bytes[at];
      if ((byte - ZERO) >>> 0 <= 9) value = (10 * value + byte - ZERO) | 0;
      else if (at > from && (byte === LF || byte === SPACE)) {
        this.at = at;
        return value;
      } else break;
    }
    return this.anyInteger();
  }

  /** A number that fills its word. It may be infinite, but is never NaN. */
  number(): number {
    const from = this.at;
    if (from < this.bytes.length && this.bytes[from] === SPACE) this.at++;
    const value = this.tryNumber();
    if (value === value && this.at < this.bytes.length && this.bytes[this.at] === LF) return value;
    return this.looseNumber(from, value);
  }

  finiteNumber(): number {
    const from = this.at;
    const value = this.number();
    if (value - value === 0) return value;
    this.at = from;
    this.expected("a finite number");
  }

  /**
   * Takes the number that starts at the cursor, whatever follows it, or gives NaN and takes nothing. Exponents are
   * written with E or, unless `fortran` is false, with D, and infinity as "inf" or "infinity", all in either case.
   * Rounds correctly.
   */
  tryNumber(fortran = true): number {
    const { bytes, at: from } = this;
    const { length } = bytes;
    if (from >= length) return NaN;
    const sign = bytes[from] === MINUS ? -1 : 1;
    const first = sign < 0 || bytes[from] === PLUS ? from + 1 : from;
    let at = first;
    let point = -1;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    for (; at < length; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) {
        if (digit !== POINT - ZERO || point >= 0) break;
        point = at;
      } else if (head < 1e8) head = (10 * head + digit) | 0;
      else {
        tail = (10 * tail + digit) | 0;
        tailDigits++;
      }
    }
    if (at - first === (point < 0 ? 0 : 1))
      return point < 0 && (bytes[at] | 32) === 105 ? sign * this.infinity(at) : NaN; // I or i

    this.at = at;
    const marked = at < length && (bytes[at] | (fortran ? 33 : 32)) === 101; // D, E, d or e
    const written = marked ? this.exponent() : 0;
    const exponent = point < 0 ? written : written - (at - point - 1);
    if (exponent === 0 && tailDigits === 0) return sign * head;
    const value = nearestDouble(head, tail, tailDigits, exponent);
    return sign * (value === value ? value : Number(`${decodeText(bytes, first, at)}e${written}`));
  }

  /** Whether a word cannot go on at this offset. */
  endsWord(at: number): boolean {
    if (at >= this.bytes.length) return true;
    const byte = this.bytes[at];
    return byte === LF || isBlank(byte) || byte === this.comment;
  }

  private endLooseLine(): void {
    if (!this.atLineEnd()) this.expected("the end of the line");
    this.skipLine();
  }

  /** `value` is what `tryNumber` has made of the text at `from`, past one space at most. */
  private looseNumber(from: number, value: number): number {
    if (value !== value) {
      this.peek();
      value = this.tryNumber();
    }
    if (value === value && this.endsWord(this.at)) return value;
    this.at = from;
    this.expected("a number");
  }

  private anyInteger(): number {
    this.peek();
    const { bytes, at: from } = this;
    let at = from;
    let value = 0;
    for (; at < bytes.length && (bytes[at] - ZERO) >>> 0 <= 9; at++) value = 10 * value + bytes[at] - ZERO;
    if (at === from || !this.endsWord(at)) this.expected("a whole number");
    this.at = at;
    return value;
  }

  /** Takes an exponent's letter and digits; without digits it takes nothing and gives 0. */
  private exponent(): number {
    const { bytes } = this;
    let at = this.at + 1;
    const sign = bytes[at] === MINUS ? -1 : 1;
    if (sign < 0 || bytes[at] === PLUS) at++;
    let value = 0;
    for (; at < bytes.length && (bytes[at] - ZERO) >>> 0 <= 9; this.at = ++at) {
      value = Math.min(10 * value + bytes[at] - ZERO, 1e10);
    }
    return sign * value;
  }

  private infinity(from: number): number {
    const spelled = /^inf(inity)?/i.exec(decodeText(this.bytes, from, Math.min(from + 8, this.bytes.length)));
    if (!spelled) return NaN;
    this.at = from + spelled[0].length;
    return Infinity;
  }
}
