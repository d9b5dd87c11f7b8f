// The CPLEX LP format: an objective, constraints, bounds and lists of integers, written as algebra.
import type { Problem } from "../../model/problem.js";
import { asBound, checkDimension } from "../limits.js";
import type { Source } from "../source.js";
import { decodeText } from "../text/encoding.js";
import { END } from "../text/scanner.js";
import { Draft, OBJECTIVE } from "./draft.js";
import { headingAt, type Heading, type Section } from "./headings.js";
import { TermReader } from "./terms.js";
import { isSign, LpTokens, startsRelation, type Relation } from "./tokens.js";

const LF = 10;
const OPENING: readonly (Section | undefined)[] = ["minimize", "maximize", "several objectives", "constraints"];
const MIRRORED = { "<=": ">=", "=": "=", ">=": "<=" } as const;

/** The program lp_solve has another format of the same name, which is known only to be refused. */
function atLpSolve({ bytes, at }: LpTokens): boolean {
  return /^(\/[*/]|(min|max)[a-z]*\s*:)/i.test(decodeText(bytes, at, Math.min(at + 16, bytes.length)));
}

/** After any comments, the heading of the objective or of the constraints. */
export function looksLikeLp(bytes: Uint8Array, file: string): boolean {
  const tokens = new LpTokens(bytes, file);
  tokens.next();
  return OPENING.includes(headingAt(bytes, tokens.at)?.section) || atLpSolve(tokens);
}

class LpReader {
  readonly draft = new Draft();
  private readonly terms: TermReader;

  constructor(private readonly tokens: LpTokens) {
    this.terms = new TermReader(tokens, this.draft);
  }

  read(): void {
    const tokens: LpTokens = this.tokens;
    if (tokens.next() === END) tokens.fail("the file is empty");
    if (atLpSolve(tokens)) tokens.fail("this looks like lp_solve's LP format, and only CPLEX's is supported");
    let heading = headingAt(tokens.bytes, tokens.at);
    if (!heading || !OPENING.includes(heading.section)) tokens.expected('"Minimize" or "Maximize"');
    for (let first = true; heading.section !== "end"; first = false) heading = this.section(heading, first);
    tokens.at = heading.end;
    if (tokens.next() !== END) tokens.expected('nothing after "End"');
  }

  /** Reads a section, and gives the heading of the next. */
  private section({ section, end }: Heading, first: boolean): Heading {
    const { tokens, terms, draft } = this;
    const opening = tokens.at;
    tokens.at = end;
    if (section === "minimize" || section === "maximize") {
      if (!first) tokens.fail("the objective must come first, and there may be only one", opening);
      draft.maximize = section === "maximize";
      tokens.label();
      draft.constant = terms.sum(OBJECTIVE);
      return terms.heading() ?? tokens.expected('"+", "-" or a section such as "Subject To"');
    }
    if (section === "constraints" && draft.unused.length > 0)
      tokens.fail("the constraints must come before the bounds", opening);
    const isList = section === "integers" || section === "binaries";
    for (;;) {
      const heading = terms.heading();
      if (heading && !(isList && this.isListedName(heading))) return heading;
      if (tokens.next() === END) tokens.fail('the file is cut off: it has no "End"');
      if (section === "constraints") this.constraint();
      else if (section === "bounds") this.bound();
      else if (isList) this.integer(section === "binaries");
      // HiGHS writes the heading of semi-continuous variables with nothing under it.
      else tokens.fail(`${section} are not supported`, opening);
    }
  }

  /** In a list of names, a variable called like a keyword is told by its indent, or for "end" by what follows. */
  private isListedName({ section, end }: Heading): boolean {
    const { tokens } = this;
    if (!this.terms.atKnownName()) return false;
    if (section !== "end") return tokens.bytes[tokens.at - 1] !== LF;
    const { at } = tokens;
    tokens.at = end;
    const more = tokens.next() !== END;
    tokens.at = at;
    return more;
  }

  /** `name: terms <= 4`, or with a range `name: -1 <= terms <= 4`. */
  private constraint(): void {
    const { tokens, terms, draft } = this;
    const { rowLower, rowUpper } = draft;
    const i = draft.rowNames.length;
    checkDimension(tokens.file, "constraints", i + 1);
    draft.rowNames.push(tokens.label() ?? `c[${i}]`);
    rowLower.push(-Infinity);
    rowUpper.push(Infinity);
    const left = this.rangeOpening();
    const constant = terms.sum(i);
    const relation = this.closingRelation(left?.relation);
    if (left) this.restrict(rowLower, rowUpper, i, left.relation, left.value - constant);
    this.restrict(rowLower, rowUpper, i, relation, asBound(tokens.limit()) - constant);
    if (tokens.atLineEnd() || terms.heading()) return;
    const { at } = tokens;
    if (decodeText(tokens.bytes, at, Math.min(at + 2, tokens.bytes.length)) === "->")
      tokens.fail("indicator constraints are not supported");
    if (tokens.label() === undefined) tokens.expected("the end of the line, as a right-hand side is one number");
    tokens.at = at;
  }

  /** Takes a number and a relation that open a range, unless they are all the terms of a row such as `0 <= 1`. */
  private rangeOpening(): { value: number; relation: Relation } | undefined {
    const { tokens } = this;
    const { at } = tokens;
    if (this.atLimit()) {
      const value = asBound(tokens.limit());
      if (startsRelation(tokens.next())) {
        const relation = MIRRORED[tokens.relation()];
        const body = tokens.at;
        const bare = this.atLimit() && (tokens.limit(), tokens.atLineEnd());
        tokens.at = body;
        if (!bare) return { value, relation };
      }
    }
    tokens.at = at;
    return undefined;
  }

  /** Whether a number comes next. "inf" with no sign is a name if a variable has it. */
  private atLimit(): boolean {
    const { tokens } = this;
    const signed = isSign(tokens.next());
    const { at } = tokens;
    tokens.signs();
    const found = tokens.atNumber() || (tokens.atInfinity() && (signed || !this.terms.atKnownName()));
    tokens.at = at;
    return found;
  }

  private closingRelation(opening?: Relation): Relation {
    const relation = this.tokens.relation();
    if (opening && (relation === "=" || relation !== MIRRORED[opening]))
      this.tokens.fail("a range has <= twice, or >= twice");
    return relation;
  }

  /** `x >= 1`, `1 <= x`, `1 <= x <= 2`, `x = 1` or `x free`. */
  private bound(): void {
    const { tokens } = this;
    const { lower, upper } = this.draft;
    const value = this.atLimit() ? asBound(tokens.limit()) : undefined;
    const opening = value === undefined ? undefined : MIRRORED[tokens.relation()];
    const j = this.listedVariable();
    if (opening) this.restrict(lower, upper, j, opening, value as number);
    if (startsRelation(tokens.next())) {
      this.restrict(lower, upper, j, this.closingRelation(opening), asBound(tokens.limit()));
    } else if (!opening) {
      const { at } = tokens;
      if (tokens.word().toLowerCase() === "free") [lower[j], upper[j]] = [-Infinity, Infinity];
      else {
        tokens.at = at;
        tokens.expected('<=, >=, = or "free"');
      }
    }
  }

  private restrict(lower: number[], upper: number[], k: number, relation: Relation, value: number): void {
    if (relation === "=" && !Number.isFinite(value)) this.tokens.fail("an equality needs a finite value");
    if (relation !== "<=") lower[k] = value;
    if (relation !== ">=") upper[k] = value;
  }

  private integer(binary: boolean): void {
    const { draft } = this;
    const j = this.listedVariable();
    if (!draft.integers.has(j)) draft.integers.set(j, this.tokens.at);
    if (binary) draft.binaries.push(j);
  }

  private listedVariable(): number {
    const known = this.draft.names.length;
    const j = this.terms.variable();
    if (j === known) this.draft.unused.push(j);
    return j;
  }
}

export function readLp(source: Source): Problem {
  const reader = new LpReader(new LpTokens(source.bytes, source.file));
  reader.read();
  return reader.draft.finish(source);
}
