// What the sections of an MPS file have said so far, and the problem that it comes to.
import { dropUpper, findAsymmetry } from "../../linalg/sparse/csc-data.js";
import type { CscData } from "../../linalg/sparse/csc.js";
import type { QuadraticProblem } from "../../model/problem.js";
import { integerRefusal, relaxationWarning } from "../integers.js";
import { quoted } from "../text/encoding.js";
import { Entries } from "./entries.js";
import type { Records } from "./records.js";

/** Stands for a number that the file has not given. */
export const UNSET = NaN;
export const isSet = (value: number): boolean => value === value;
const given = (value: number, otherwise: number) => (isSet(value) ? value : otherwise);

export class Draft {
  maximize = false;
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
  readonly warnings: string[] = [];

  constructor(private readonly records: Records) {}

  finish(relaxIntegers: boolean): QuadraticProblem {
    const { records, rowNames, columnNames, warnings } = this;
    const n = columnNames.length;
    if (this.integers.size > 0) {
      const integers = [...this.integers.keys()];
      if (!relaxIntegers) records.fail(integerRefusal(columnNames, integers), this.integers.get(integers[0]));
      warnings.push(relaxationWarning(columnNames, integers));
    }
    const A = this.linear.compress(rowNames.length, n, (i, j, offset) =>
      records.fail(`column ${quoted(columnNames[j])} has a second entry in row ${quoted(rowNames[i])}`, offset),
    );
    return {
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
    };
  }

  private hessian(): CscData {
    const { records, quadratic, columnNames: names } = this;
    const pair = (i: number, j: number) => `(${quoted(names[i])}, ${quoted(names[j])})`;
    const P = quadratic.compress(names.length, names.length, (i, j, offset) => {
      const help = this.bothTriangles || i === j ? "" : "; this section holds one triangle, and QMATRIX holds both";
      return records.fail(`the quadratic term ${pair(j, i)} is given twice${help}`, offset);
    });
    if (!this.bothTriangles) return P;
    const fault = findAsymmetry(P);
    if (!fault) return dropUpper(P);
    const { i, j, value, mirrored } = fault;
    const values = `${pair(i, j)} is ${value} and ${pair(j, i)} is ${mirrored}`;
    return records.fail(`QMATRIX is not symmetric: ${values}; for one triangle, use QUADOBJ`, quadratic.offsetOf(i, j));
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
