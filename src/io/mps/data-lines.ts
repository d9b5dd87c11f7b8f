// The data lines of an MPS file: a method for each kind of section.
import { asBound, checkDimension } from "../limits.js";
import { quoted } from "../text/encoding.js";
import { ABSENT } from "../text/name-table.js";
import { isSet, UNSET, type Draft } from "./draft.js";
import { Entries } from "./entries.js";
import { FieldNames, type Records } from "./records.js";

const APOSTROPHE = 39;
/** The indices of the rows of kind N. */
const OBJECTIVE = -1;
const UNUSED = -2;
const WITH_VALUE = ["UP", "LO", "FX", "LI", "UI"];
const WITHOUT_VALUE = ["FR", "MI", "PL", "BV"];

type SetSection = "RHS" | "RANGES" | "BOUNDS";

export class DataLines {
  private readonly rows: FieldNames;
  /** For each name in `rows` the index of its constraint, OBJECTIVE or UNUSED. */
  private readonly rowIndices: number[] = [];
  private readonly columns: FieldNames;
  private readonly sets: Record<SetSection, FieldNames>;
  private objectiveName: string | undefined;
  /** Columns that only BOUNDS has named so far, each with the offset of that line. */
  private readonly strays = new Map<number, number>();
  /** Takes the lines of the quadratic section that is open. */
  private matrix: Entries;
  private column = -1;
  private inIntegers = false;

  constructor(
    private readonly records: Records,
    private readonly draft: Draft,
    private readonly file: string,
    private readonly fixed: boolean,
  ) {
    this.matrix = draft.quadratic;
    this.rows = new FieldNames(records);
    this.columns = new FieldNames(records);
    this.sets = { RHS: new FieldNames(records), RANGES: new FieldNames(records), BOUNDS: new FieldNames(records) };
  }

  readonly isName = (field: number): boolean => this.rows.find(field) !== ABSENT || this.isColumn(field);

  isObjective(field: number): boolean {
    return this.rowIndices[this.rows.find(field)] === OBJECTIVE;
  }

  /** Requires that a row which OBJNAME chose has been declared. */
  checkObjective(): void {
    const name = this.objectiveName;
    if (name !== undefined && !this.rowIndices.includes(OBJECTIVE))
      this.records.fail(`OBJNAME ${quoted(name)} is not a row of kind N`);
  }

  /** A name in BOUNDS that no other section has is likely misspelt, and the bound would be lost. */
  checkColumns(): void {
    for (const [j, offset] of this.strays) {
      this.records.fail(`column ${quoted(this.draft.columnNames[j])} is not declared in COLUMNS`, offset);
    }
  }

  /** Opens the objective's quadratic section, or with a field that of the row which it names. */
  openQuadratic(rowField?: number): void {
    const { records, draft } = this;
    if (rowField === undefined) return void (this.matrix = draft.quadratic);
    const i = this.rowAt(rowField);
    if (i === OBJECTIVE) records.fail("QCMATRIX is for constraints; for the objective, use QMATRIX or QUADOBJ");
    if (draft.quadraticRows.has(i)) records.fail(`row ${quoted(records.text(rowField))} has a second QCMATRIX`);
    this.matrix = new Entries();
    if (i >= 0) draft.quadraticRows.set(i, this.matrix);
  }

  sense(field: number): void {
    const word = this.records.keyword(field);
    if (!/^(MIN|MAX)(IMI[SZ]E)?$/.test(word)) this.records.fail(`expected MIN or MAX, found ${quoted(word)}`);
    this.draft.maximize = word.startsWith("MAX");
  }

  chooseObjective(field: number): void {
    if (this.rows.size > 0) this.records.fail("OBJNAME must come before ROWS");
    this.objectiveName = this.records.text(field);
  }

  row(): void {
    const { records, draft, rows } = this;
    this.requireFields(records.count === 2, "a kind and a name");
    const kind = records.keyword(0);
    const name = records.text(1);
    if (rows.add(1) < this.rowIndices.length) records.fail(`row ${quoted(name)} is declared twice`);
    checkDimension(this.file, "rows", rows.size);
    if (kind === "N") {
      this.objectiveName ??= name;
      this.rowIndices.push(name === this.objectiveName ? OBJECTIVE : UNUSED);
      if (name !== this.objectiveName) this.warnOnce("rows of kind N other than the objective are ignored");
    } else if (kind === "E" || kind === "G" || kind === "L") {
      this.rowIndices.push(draft.rowNames.push(name) - 1);
      draft.rowKinds.push(kind);
      draft.rightSides.push(UNSET);
      draft.ranges.push(UNSET);
    } else records.fail(`expected a row of kind N, E, G or L, found ${quoted(kind)}`);
  }

  coefficients(): void {
    const { records, draft } = this;
    const { count } = records;
    if (count === 3 && records.startsWith(1, APOSTROPHE) && records.keyword(1) === "'MARKER'") return this.marker(2);
    if (count === 4 && records.startsWith(2, APOSTROPHE) && records.keyword(2) === "'MARKER'") return this.marker(3);
    // In the fixed layout, a blank name repeats the one before.
    const repeats = this.fixed && this.column >= 0 && (count === 2 || count === 4);
    this.requireFields(count === 3 || count === 5 || repeats, "a column, and one or two pairs of a row and a number");
    if (!repeats) this.enterColumn();
    const j = this.column;
    for (let field = count % 2; field < count; field += 2) {
      const i = this.rowAt(field);
      const value = records.number(field + 1);
      if (i >= 0) draft.linear.add(i, j, value, records.start);
      else if (i === OBJECTIVE) draft.costs[j] = this.once(draft.costs[j], value, field);
    }
  }

  rowValues(section: "RHS" | "RANGES"): void {
    const { records, draft } = this;
    const { count } = records;
    this.requireFields(count >= 2 && count <= 5, "a set's name, and one or two pairs of a row and a number");
    const wanted = count % 2 === 0 || this.inFirstSet(section, 0);
    const values = section === "RHS" ? draft.rightSides : draft.ranges;
    for (let field = count % 2; field < count; field += 2) {
      const i = this.rowAt(field);
      const value = i === OBJECTIVE ? records.number(field + 1) : this.limitAt(field + 1);
      if (!wanted) continue;
      if (i >= 0) {
        values[i] = this.once(values[i], value, field);
        const twoSided = draft.rowKinds[i] === "E" || isSet(draft.ranges[i]);
        if (twoSided && Math.abs(draft.rightSides[i]) === Infinity) {
          records.fail(`row ${quoted(draft.rowNames[i])} is an equality or range with an infinite right-hand side`);
        }
      } else if (i === OBJECTIVE && section === "RHS") {
        draft.objectiveRightSide = this.once(draft.objectiveRightSide, value, field);
      }
    }
  }

  bound(): void {
    const { records, draft } = this;
    const { count } = records;
    const kind = records.keyword(0);
    const valued = WITH_VALUE.includes(kind);
    if (kind === "SC" || kind === "SI") records.fail(`semi-continuous variables (bound ${kind}) are not supported`);
    if (!valued && !WITHOUT_VALUE.includes(kind)) records.fail(`${quoted(kind)} is not a kind of bound`);
    this.requireFields(
      count <= 4 && count >= (valued ? 3 : 2),
      `a kind, a set's name, a column${valued ? " and a number" : ""}`,
    );
    // The set's name may be blank, and some writers put a number after a kind that needs none.
    const named = count === 4 || (count === 3 && !valued && (this.isColumn(2) || !this.isColumn(1)));
    const j = this.boundedColumn(named ? 2 : 1);
    const value = valued ? this.limitAt(count - 1) : UNSET;
    if (named && !this.inFirstSet("BOUNDS", 1)) return;

    if (kind === "LO" || kind === "LI" || kind === "FX") draft.lower[j] = value;
    if (kind === "UP" || kind === "UI" || kind === "FX") draft.upper[j] = value;
    if (kind === "MI" || kind === "FR") draft.lower[j] = -Infinity;
    if (kind === "PL" || kind === "FR") draft.upper[j] = Infinity;
    if (kind === "BV") [draft.lower[j], draft.upper[j]] = [0, 1];
    if ((kind === "BV" || kind === "LI" || kind === "UI") && !draft.integers.has(j))
      draft.integers.set(j, records.start);
  }

  quadraticTerms(): void {
    const { records, draft, matrix } = this;
    this.requireFields(records.count === 3 || records.count === 5, "two columns and a number");
    const whole = draft.bothTriangles || matrix !== draft.quadratic;
    const i = this.quadraticColumn(0);
    for (let field = 1; field < records.count; field += 2) {
      const j = this.quadraticColumn(field);
      const value = records.number(field + 1);
      if (whole || i >= j) matrix.add(i, j, value, records.start);
      else matrix.add(j, i, value, records.start);
    }
  }

  private marker(field: number): void {
    const kind = this.records.keyword(field);
    if (kind.includes("SOS")) this.records.fail("special ordered sets (SOS) are not supported");
    if (kind !== "'INTORG'" && kind !== "'INTEND'") this.records.fail(`${quoted(kind)} is not a known marker`);
    this.inIntegers = kind === "'INTORG'";
  }

  /** Declares the column if it is new. */
  private columnAt(field: number): number {
    const { draft, columns } = this;
    const j = columns.add(field);
    if (j === draft.columnNames.length) {
      checkDimension(this.file, "columns", columns.size);
      draft.columnNames.push(this.records.text(field));
      draft.costs.push(UNSET);
      draft.lower.push(UNSET);
      draft.upper.push(UNSET);
    }
    return j;
  }

  private enterColumn(): void {
    const { draft } = this;
    this.column = this.columnAt(0);
    if (this.strays.size > 0) this.strays.delete(this.column);
    if (this.inIntegers && !draft.integers.has(this.column)) draft.integers.set(this.column, this.records.start);
  }

  private isColumn(field: number): boolean {
    return this.columns.find(field) !== ABSENT;
  }

  private rowAt(field: number): number {
    const row = this.rows.find(field);
    if (row === ABSENT) this.records.fail(`row ${quoted(this.records.text(field))} is not declared in ROWS`);
    return this.rowIndices[row];
  }

  private boundedColumn(field: number): number {
    const next = this.columns.size;
    const j = this.columnAt(field);
    if (j === next) this.strays.set(j, this.records.start);
    return j;
  }

  /** A column with no linear coefficient has no line in COLUMNS, as Pyomo writes it. */
  private quadraticColumn(field: number): number {
    const next = this.columns.size;
    const j = this.columnAt(field);
    if (j === next) this.draft.undeclared.push(j);
    else if (this.strays.size > 0) this.strays.delete(j);
    return j;
  }

  private limitAt(field: number): number {
    return asBound(this.records.number(field, true));
  }

  private once(earlier: number, value: number, rowField: number): number {
    if (isSet(earlier)) this.records.fail(`the entry in row ${quoted(this.records.text(rowField))} is given twice`);
    return value;
  }

  private inFirstSet(section: SetSection, field: number): boolean {
    const first = this.sets[section].add(field) === 0;
    if (!first) this.warnOnce(`${section} has several sets; only the first is used`);
    return first;
  }

  private warnOnce(warning: string): void {
    if (!this.draft.warnings.includes(warning)) this.draft.warnings.push(warning);
  }

  private requireFields(right: boolean, fields: string): void {
    const { count } = this.records;
    if (!right)
      this.records.fail(
        `expected ${fields}, found ${count > 7 ? "more than 7" : count} field${count === 1 ? "" : "s"}`,
      );
  }
}
