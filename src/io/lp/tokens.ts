// The words of an LP file. Line ends count as blanks, except where they tell a keyword from a name.
import { MAX_NAME } from "../limits.js";
import { decodeText } from "../text/encoding.js";
import { END, isBlank, Scanner } from "../text/scanner.js";

const [LF, BACKSLASH] = [10, 92];
const [PLUS, MINUS, POINT, ZERO, COLON, LESS, EQUAL, GREATER] = [43, 45, 46, 48, 58, 60, 61, 62];

/** What a byte does in a name. */
const [PLAIN, BREAK, OPERATOR, OPENING, CLOSING] = [0, 1, 2, 3, 4];
const ROLES = /* @__PURE__ */ new Uint8Array(256).map((_, byte) => {
  const character = String.fromCharCode(byte);
  if (byte <= 32 || byte === BACKSLASH) return BREAK;
  if ("+-*^<>=:".includes(character)) return OPERATOR;
  return "([".includes(character) ? OPENING : ")]".includes(character) ? CLOSING : PLAIN;
});
const [COMMA, SLASH, SEMICOLON, OPEN_SQUARE, CLOSE_SQUARE, CARET] = [44, 47, 59, 91, 93, 94];

/** From the comment that opens its files. */
const GUROBI = "LP format - for model browsing";

export type Relation = "<=" | "=" | ">=";

const isDigit = (byte: number) => (byte - ZERO) >>> 0 <= 9;
export const startsRelation = (byte: number): boolean => byte >= LESS && byte <= GREATER;
export const isSign = (byte: number): boolean => byte === PLUS || byte === MINUS;

export class LpTokens extends Scanner {
  /** Gurobi puts blanks around every sign, so in its files `a-b` is one name. */
  private readonly signsInNames: boolean;

  constructor(bytes: Uint8Array, file: string) {
    super(bytes, file, BACKSLASH);
    this.nextLine();
    this.signsInNames = decodeText(bytes, 0, Math.min(this.at, MAX_NAME)).includes(GUROBI);
  }

  /** Moves to the next token, on whatever line. Gives its first byte, or END. */
  next(): number {
    const { bytes } = this;
    let { at } = this;
    while (at < bytes.length && (bytes[at] === 32 || bytes[at] === LF)) at++;
    this.at = at;
    return at < bytes.length && bytes[at] > 32 && bytes[at] !== BACKSLASH ? bytes[at] : this.nextLine();
  }

  atNumber(): boolean {
    const byte = this.next();
    return isDigit(byte) || (byte === POINT && isDigit(this.bytes[this.at + 1]));
  }

  atName(): boolean {
    const byte = this.next();
    if (byte > CARET) return true;
    if (byte === END || ROLES[byte] === BREAK || ROLES[byte] === OPERATOR || this.atNumber()) return false;
    return byte !== COMMA && byte !== SLASH && byte !== SEMICOLON && byte !== OPEN_SQUARE && byte !== CLOSE_SQUARE;
  }

  /** Whether only blanks stand before the cursor on its line. */
  startsLine(): boolean {
    let { at } = this;
    while (at > 0 && isBlank(this.bytes[at - 1])) at--;
    return at === 0 || this.bytes[at - 1] === LF;
  }

  /** Takes the next token if it is this character. */
  accept(character: string): boolean {
    const found = this.next() === character.charCodeAt(0);
    if (found) this.at++;
    return found;
  }

  /** Where the name at the cursor ends. Within its own brackets, as in `flow[a-b,12:00]`, only a blank ends it. */
  nameEnd(): number {
    const { bytes } = this;
    let { at } = this;
    for (let depth = 0; at < bytes.length; at++) {
      const role = ROLES[bytes[at]];
      if (role === PLAIN || (this.signsInNames && isSign(bytes[at]))) continue;
      if (role === OPENING) depth++;
      else if (role === BREAK || (depth === 0 && (role === OPERATOR || bytes[at] === CLOSE_SQUARE))) break;
      else if (role === CLOSING && depth > 0) depth--;
    }
    if (at - this.at > MAX_NAME) this.fail(`a name is longer than the limit of ${MAX_NAME} bytes`);
    return at;
  }

  /** The first byte from an offset on that is no blank. It may be a line's end. */
  byteAfter(at: number): number {
    while (isBlank(this.bytes[at])) at++;
    return this.bytes[at] ?? END;
  }

  /** Takes a name and a colon, if they come next. */
  label(): string | undefined {
    if (!this.atName() && !this.atNumber()) return undefined;
    const [from, to] = [this.at, this.nameEnd()];
    if (this.byteAfter(to) !== COLON) return undefined;
    this.at = this.bytes.indexOf(COLON, to) + 1;
    return decodeText(this.bytes, from, to);
  }

  /** Takes any signs. Gives 1 or −1, or 0 if there are none. */
  signs(): number {
    let sign = 0;
    for (let byte = this.next(); isSign(byte); byte = this.next()) {
      sign = (sign || 1) * (byte === MINUS ? -1 : 1);
      this.at++;
    }
    return sign;
  }

  /** Takes the number at the cursor. A name may follow it with no blank, so a D is never an exponent. */
  magnitude(): number {
    const { bytes, at: from } = this;
    let value = this.tryNumber(false);
    const next = bytes[this.at];
    if (next > 32) {
      const rest = decodeText(bytes, this.at, Math.min(this.at + 8, bytes.length));
      if (/^d[+-]\d+(\s|$)/i.test(rest))
        this.fail("write an exponent with E, or put a blank between a number and a name");
      if (next === COMMA || next === POINT) value = NaN;
    }
    if (value === value) return value;
    this.at = from;
    this.expected("a number");
  }

  /** Takes a coefficient or a constant. */
  finiteMagnitude(): number {
    const from = this.at;
    const value = this.magnitude();
    if (value < Infinity) return value;
    this.at = from;
    this.expected("a finite number");
  }

  /** Whether "inf" or "infinity" stands at the cursor. */
  atInfinity(): boolean {
    return (this.bytes[this.at] | 32) === 105 && /^inf(inity)?$/i.test(decodeText(this.bytes, this.at, this.nameEnd()));
  }

  /** A number with any signs, which may be infinite. */
  limit(): number {
    const sign = this.signs() || 1;
    if (!this.atNumber() && !this.atInfinity()) this.expected("a number");
    return 0 + sign * this.magnitude();
  }

  /** `<` means `<=`, and `=<` too. */
  relation(): Relation {
    if (!startsRelation(this.next())) this.expected("<=, >= or =");
    let byte = this.bytes[this.at++];
    const second = this.bytes[this.at];
    if (second === EQUAL || (byte === EQUAL && startsRelation(second))) {
      if (byte === EQUAL) byte = second;
      this.at++;
    }
    return byte === LESS ? "<=" : byte === GREATER ? ">=" : "=";
  }
}
