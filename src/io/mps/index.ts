// MPS, and its extension to quadratic objectives. Maros and Mészáros, Optim. Methods Softw. 11 (1999), describe both.
import { ParseError } from "../../errors.js";
import type { Problem } from "../../model/problem.js";
import { MAX_NAME } from "../limits.js";
import type { Source } from "../source.js";
import { decodeText, quoted } from "../text/encoding.js";
import { Scanner } from "../text/scanner.js";
import { DataLines } from "./data-lines.js";
import { Draft } from "./draft.js";
import { Records } from "./records.js";

const OPENING = ["NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ROWS"];
const QUADRATIC = ["QUADOBJ", "QMATRIX", "QSECTION"];
const SECTIONS = [...OPENING, "COLUMNS", "RHS", "RANGES", "BOUNDS", ...QUADRATIC, "QCMATRIX", "ENDATA"];
const REPEATABLE = ["NAME", "QCMATRIX", "ENDATA"];
const UNSUPPORTED: Readonly<Record<string, string | undefined>> = {
  SOS: "special ordered sets",
  SETS: "special ordered sets",
  CSECTION: "cones",
  INDICATORS: "indicator constraints",
  LAZYCONS: "lazy constraints",
  USERCUTS: "user cuts",
  GENCONS: "general constraints",
  PWLOBJ: "piecewise-linear objectives",
};

export function looksLikeMps(bytes: Uint8Array, file: string): boolean {
  const records = new Records(new Scanner(bytes, file));
  return records.next() && OPENING.includes(records.keyword(0));
}

class MpsReader {
  private readonly records: Records;
  private readonly lines: DataLines;
  private readonly seen = new Set<string>();
  private section = "";
  readonly draft: Draft;

  constructor(
    { bytes, file }: Source,
    private readonly fixed: boolean,
  ) {
    this.records = new Records(new Scanner(bytes, file));
    this.draft = new Draft(this.records);
    this.lines = new DataLines(this.records, this.draft, file, fixed);
  }

  read(): Draft {
    const { records } = this;
    while (records.next()) {
      const heading = this.heading();
      if (records.unfinished && heading !== "ENDATA") break;
      if (heading) this.enter(heading);
      else if (this.section === "ENDATA") break;
      else this.dataLine();
    }
    if (this.section !== "ENDATA") records.fail("the file is cut off: it has no ENDATA line");
    if (!this.seen.has("COLUMNS")) records.fail("the file has no COLUMNS section");
    this.lines.checkColumns();
    return this.draft;
  }

  /** Free files may start data in the first column, so a heading is also known by its word and its few fields. */
  private heading(): string | undefined {
    const { records, section } = this;
    if (records.indented && records.count > 1 && section !== "") return undefined;
    const word = records.keyword(0);
    const known = SECTIONS.includes(word) || UNSUPPORTED[word] !== undefined;
    const named = word === "QCMATRIX" && this.fixed;
    const takesWords = word === "NAME" ? !this.seen.has("ROWS") || section === "ENDATA" : named || word === "CSECTION";
    // A row and its value, with a blank set's name, are two fields too.
    const isData = records.count === 2 && this.lines.isName(0);
    if (known && !isData && (records.count <= 2 || takesWords)) return word;
    if (records.count > 1 || records.indented || section.startsWith("OBJ") || section === "ENDATA") return undefined;
    return records.unfinished ? undefined : records.fail(`the section ${quoted(records.text(0))} is not supported`);
  }

  /** Some writers put the quadratic terms after a first ENDATA, under a second NAME. */
  private enter(section: string): void {
    const { records, lines, seen } = this;
    const feature = UNSUPPORTED[section];
    if (feature) records.fail(`the ${section} section (${feature}) is not supported`);
    if (section === "QSECTION" && records.count > 1 && !lines.isObjective(1)) {
      records.fail("a QSECTION of a constraint (quadratic constraints) is not supported; use QCMATRIX");
    }
    const part = QUADRATIC.includes(section) ? "quadratic" : section;
    if (seen.has(part) && !REPEATABLE.includes(part)) records.fail(`the file has a second ${part} section`);
    seen.add(part);
    this.section = section;
    if (section === "COLUMNS") lines.checkObjective();
    if (section === "QCMATRIX" && this.fixed) records.joinFrom(1);
    if (section === "QCMATRIX" && records.count < 2) records.fail("expected the name of a row after QCMATRIX");
    if (section.startsWith("Q")) lines.openQuadratic(section === "QCMATRIX" ? 1 : undefined);
    if (section === "QMATRIX") this.draft.bothTriangles = true;
    if (section.startsWith("OBJ") && records.count > 1) this.setting(1);
  }

  private setting(field: number): void {
    if (this.records.count > field + 1) this.records.fail(`expected one word in ${this.section}`);
    if (this.section === "OBJNAME") this.lines.chooseObjective(field);
    else this.lines.sense(field);
  }

  private dataLine(): void {
    const { records, lines, section } = this;
    if (section.startsWith("OBJ")) return this.setting(0);
    if (this.fixed) records.splitFixed();
    records.dropComment(lines.isName);
    if (section === "COLUMNS") lines.coefficients();
    else if (section === "ROWS") lines.row();
    else if (section === "RHS" || section === "RANGES") lines.rowValues(section);
    else if (section === "BOUNDS") lines.bound();
    else if (section.startsWith("Q")) lines.quadraticTerms();
    else records.fail(`expected a section such as ROWS, found ${quoted(records.text(0))}`);
  }
}

/** Fields are split at blanks, or if that fails by the fixed columns. The layout that got further names the fault. */
function readEitherLayout(source: Source): Draft {
  try {
    return new MpsReader(source, false).read();
  } catch (free) {
    if (!(free instanceof ParseError)) throw free;
    try {
      return new MpsReader(source, true).read();
    } catch (fixed) {
      throw fixed instanceof ParseError && (fixed.line ?? 0) <= (free.line ?? 0) ? free : fixed;
    }
  }
}

/** PuLP gives the sense only in a comment above the first section, such as "*SENSE:Maximize". */
function commentSaysMaximize({ bytes, file }: Source): boolean {
  const records = new Records(new Scanner(bytes, file));
  records.next();
  return /^[ \t]*\*[ \t]*SENSE[ \t]*:[ \t]*MAX(IMI[SZ]E)?\b/im.test(
    decodeText(bytes, 0, Math.min(records.start, MAX_NAME)),
  );
}

export function readMps(source: Source): Problem {
  const draft = readEitherLayout(source);
  if (draft.maximize === undefined && commentSaysMaximize(source)) {
    draft.maximize = true;
    draft.warnings.push("the objective is maximized, as the comment *SENSE says; the file has no OBJSENSE section");
  }
  return draft.finish(source);
}
