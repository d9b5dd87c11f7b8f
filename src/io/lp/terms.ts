// Variables and sums of terms in an LP file.
import { checkDimension } from "../limits.js";
import { decodeText, quoted } from "../text/encoding.js";
import { ABSENT, NameTable } from "../text/name-table.js";
import { OBJECTIVE, type Draft } from "./draft.js";
import { headingAt, type Heading } from "./headings.js";
import { isSign, startsRelation, type LpTokens } from "./tokens.js";

const [STAR, COLON, OPEN_SQUARE, CARET] = [42, 58, 91, 94];
/** A word processor's blanks, dashes and signs. Taken as part of a name, they would change the problem unseen. */
const TYPOGRAPHY = /[\p{Z}\p{Cc}\p{Cf}−≤≥]|^[\p{Pd}·×]/u;

export class TermReader {
  private readonly table: NameTable;

  constructor(
    private readonly tokens: LpTokens,
    private readonly draft: Draft,
  ) {
    this.table = new NameTable(tokens);
  }

  /** Whether the word at the cursor is the name of a variable that has been met. */
  atKnownName(): boolean {
    return this.table.find(this.tokens.at, this.tokens.nameEnd()) !== ABSENT;
  }

  /** The heading that comes next. Keywords are not reserved: what follows on the line may show one to be a name. */
  heading(): Heading | undefined {
    const { tokens } = this;
    const heading = tokens.atName() ? headingAt(tokens.bytes, tokens.at) : undefined;
    if (!heading) return undefined;
    const next = tokens.byteAfter(heading.end);
    const word = decodeText(tokens.bytes, heading.end, Math.min(heading.end + 12, tokens.bytes.length));
    const operated = isSign(next) || /^[ \t]+free\s/i.test(word);
    return next === COLON || startsRelation(next) || (operated && this.atKnownName()) ? undefined : heading;
  }

  /** Takes a name. A new one declares its variable. */
  variable(): number {
    const { tokens, draft } = this;
    if (!tokens.atName())
      tokens.expected(`the name of a variable${tokens.atNumber() ? ", which cannot start with a digit" : ""}`);
    const [from, to] = [tokens.at, tokens.nameEnd()];
    const j = this.table.add(from, to);
    if (j === draft.names.length) {
      checkDimension(tokens.file, "variables", j + 1);
      const name = decodeText(tokens.bytes, from, to);
      if (TYPOGRAPHY.test(name)) {
        tokens.fail(`${quoted(name)} is not a name; write signs and blanks in plain ASCII`);
      }
      draft.addVariable(name);
    }
    tokens.at = to;
    return j;
  }

  /** Adds terms to a row for as long as signs join them. Gives the sum of those that are plain numbers. */
  sum(row: number): number {
    const { tokens } = this;
    let constant = 0;
    let sign = tokens.signs();
    if (sign === 0 && (row === OBJECTIVE ? this.atSection() : startsRelation(tokens.next()))) return 0;
    do {
      constant += this.term(row, sign || 1);
    } while ((sign = tokens.signs()) !== 0);
    if (!Number.isFinite(constant)) tokens.fail("the constant terms overflow");
    const next = tokens.next();
    if (next === STAR || next === CARET) {
      tokens.fail("a blank joins a number to its variable, and products and squares stand in [ ]");
    }
    return constant;
  }

  /** Where a name could stand as well, a heading has to start its line. */
  private atSection(): boolean {
    return this.tokens.startsLine() && this.heading() !== undefined;
  }

  /** Gives the term if it is a plain number, and otherwise 0. */
  private term(row: number, coefficient: number): number {
    const { tokens } = this;
    if (tokens.next() === OPEN_SQUARE) return (this.products(row, coefficient), 0);
    if (tokens.atNumber()) {
      coefficient *= tokens.finiteMagnitude();
      if (tokens.atName() ? this.atSection() : !tokens.atNumber()) return coefficient;
    }
    this.draft.addTerm(row, this.variable(), coefficient);
    return 0;
  }

  /** `[ 2 x ^ 2 - x * y ]`, which in the objective must be followed by `/ 2`. */
  private products(row: number, outerSign: number): void {
    const { tokens, draft } = this;
    const share = row === OBJECTIVE ? outerSign / 2 : outerSign;
    tokens.at++;
    for (let first = true; !tokens.accept("]"); first = false) {
      const sign = tokens.signs() || (first ? 1 : tokens.expected('"+", "-" or "]"'));
      const size = tokens.atNumber() ? tokens.finiteMagnitude() : 1;
      const i = this.variable();
      let j = i;
      if (tokens.accept("*")) j = this.variable();
      else if (tokens.accept("^")) this.two("the exponent 2");
      else tokens.expected('"^ 2" or "*" and a variable, as only products and squares stand in [ ]');
      draft.addProduct(row, i, j, share * sign * size);
    }
    const closed = tokens.at;
    const halved = tokens.accept("/");
    if (halved) this.two('2 after "] /"');
    if (halved !== (row === OBJECTIVE)) {
      tokens.fail('"] / 2" closes the quadratic terms of the objective, and "]" alone those of a constraint', closed);
    }
  }

  private two(what: string): void {
    const { tokens } = this;
    tokens.next();
    const from = tokens.at;
    if (tokens.tryNumber(false) === 2) return;
    tokens.at = from;
    tokens.expected(what);
  }
}
