// What the sections of an MPS file have said so far, and the problem that it comes to.
import { dropUpper, eachEntry, findAsymmetry } from "../../linalg/sparse/csc-data.js";
import type { CscData } from "../../linalg/sparse/csc.js";
import type { ExpressionProblem, QuadraticProblem } from "../../model/problem.js";
import { settleIntegers } from "../integers.js";
import { QuadraticRows } from "../quadratic-rows.js";
import type { Source } from "../source.js";
import { listed, quoted } from "../text/encoding.js";
import { Entries } from "./entries.js";
import type { Records } from "./records.js";

/** Stands for a number that the file has not given. */
export const UNSET = NaN;
export const isSet = (value: number): boolean => value === value;
const given = (value: number, otherwise: number) => (isSet(value) ? value : otherwise);

export class Draft {
  /** Undefined until OBJSENSE says. */
  maximize: boolean | undefined;
  readonly rowNames: string[] = [];
  /** "E", "G" or "L". */
  readonly rowKinds: string[] = [];
  readonly rightSides: number[] = [];
  readonly ranges: number[] = [];
  objectiveRightSide = UNSET;

  readonly columnNames: string[] = [];
  readonly costs: number[] = [];
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** The offset of the line that made each integer column one. */
  readonly integers = new Map<number, number>();

  readonly linear = new Entries();
  /** The lower triangle, or with `bothTriangles` the whole. */
  readonly quadratic = new Entries();
  bothTriangles = false;
  /** For each constraint with a term xᵀQx, the whole of Q. */
  readonly quadraticRows = new Map<number, Entries>();
  /** Columns that a quadratic section was the first to name. */
  readonly undeclared: number[] = [];
  readonly warnings: string[] = [];

  constructor(private readonly records: Records) {}

  finish(source: Source): QuadraticProblem | ExpressionProblem {
    const { records, rowNames, columnNames, warnings } = this;
    const n = columnNames.length;
    warnings.push(...settleIntegers(source, this.integers, columnNames));
    if (this.undeclared.length > 0)
      warnings.push(
        `some columns have only quadratic terms, and are not in COLUMNS: ${listed(columnNames, this.undeclared)}`,
      );
    const A = this.linear.compress(rowNames.length, n, (i, j, offset) =>
      records.fail(`column ${quoted(columnNames[j])} has a second entry in row ${quoted(rowNames[i])}`, offset),
    );
    return this.constraintTerms().addTo({
      kind: "quadratic",
      sense: this.maximize ? "maximize" : "minimize",
      P: this.hessian(),
      q: new Float64Array(this.costs).map((cost) => given(cost, 0)),
      constant: 0 - given(this.objectiveRightSide, 0),
      A,
      start: new Float64Array(n),
      ...this.variableBounds(),
      ...this.rowBounds(),
      variableNames: columnNames,
      constraintNames: rowNames,
      warnings,
    });
  }

  private hessian(): CscData {
    const { quadratic, bothTriangles, columnNames } = this;
    return this.lowerTriangle(quadratic, columnNames, bothTriangles ? "QMATRIX" : undefined);
  }

  /** Each row's matrix is checked on its own few columns, as there may be as many rows as columns. */
  private constraintTerms(): QuadraticRows {
    const terms = new QuadraticRows();
    for (const [row, entries] of this.quadraticRows) {
      const columns = entries.renumber();
      const Q = this.lowerTriangle(
        entries,
        columns.map((j) => this.columnNames[j]),
        "QCMATRIX",
      );
      eachEntry(Q, (i, j, value) => {
        if (!Number.isFinite(2 * value)) this.records.fail("a quadratic term overflows", entries.offsetOf(i, j));
        terms.add(row, columns[i], columns[j], i === j ? value : 2 * value);
      });
    }
    return terms;
  }

  /** `whole` names the section, if that is one with both triangles. */
  private lowerTriangle(entries: Entries, names: readonly string[], whole?: string): CscData {
    const { records } = this;
    const pair = (i: number, j: number) => `(${quoted(names[i])}, ${quoted(names[j])})`;
    const Q = entries.compress(names.length, names.length, (i, j, offset) => {
      const help = whole || i === j ? "" : "; this section holds one triangle, and QMATRIX holds both";
      return records.fail(`the quadratic term ${pair(j, i)} is given twice${help}`, offset);
    });
    if (!whole) return Q;
    const fault = findAsymmetry(Q);
    if (!fault) return dropUpper(Q);
    const { i, j, value, mirrored } = fault;
    const values = `${pair(i, j)} is ${value} and ${pair(j, i)} is ${mirrored}`;
    const help = whole === "QMATRIX" ? "for one triangle, use QUADOBJ" : "give both triangles";
    return records.fail(`${whole} is not symmetric: ${values}; ${help}`, entries.offsetOf(i, j));
  }

  private variableBounds(): { lower: Float64Array; upper: Float64Array } {
    const upper = new Float64Array(this.upper).map((bound) => given(bound, Infinity));
    const freed: number[] = [];
    const lower = new Float64Array(this.lower).map((bound, j) => {
      if (isSet(bound) || upper[j] >= 0) return given(bound, 0);
      freed.push(j);
      return -Infinity;
    });
    if (freed.length > 0) {
      const columns = quoted(this.columnNames[freed[0]]) + (freed.length > 1 ? ` and ${freed.length - 1} more` : "");
      this.warnings.push(
        `a negative upper bound with no lower bound makes the lower bound -Infinity, not 0: ${columns}`,
      );
    }
    return { lower, upper };
  }

  private rowBounds(): { constraintLower: Float64Array; constraintUpper: Float64Array } {
    const constraintLower = new Float64Array(this.rowKinds.length);
    const constraintUpper = new Float64Array(this.rowKinds.length);
    this.rowKinds.forEach((kind, i) => {
      const side = given(this.rightSides[i], 0);
      const range = given(this.ranges[i], kind === "E" ? 0 : Infinity);
      const upwards = kind === "G" || (kind === "E" && range > 0);
      const direction = upwards ? 1 : -1;
      const other = Number.isFinite(range) ? side + direction * Math.abs(range) : direction * Infinity;
      constraintLower[i] = upwards ? side : other;
      constraintUpper[i] = upwards ? other : side;
    });
    return { constraintLower, constraintUpper };
  }
}
