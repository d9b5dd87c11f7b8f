// What the sections of an LP file have said so far, and the problem that it comes to.
import { ParseError } from "../../errors.js";
import { compressTriplets, findEntry } from "../../linalg/sparse/csc-data.js";
import type { CscData } from "../../linalg/sparse/csc.js";
import type { Problem } from "../../model/problem.js";
import { settleIntegers } from "../integers.js";
import { QuadraticRows } from "../quadratic-rows.js";
import type { Source } from "../source.js";
import { listed, quoted } from "../text/encoding.js";

/** Stands for the objective where a row's index is due. */
export const OBJECTIVE = -1;

/** Entries of a matrix. Those at one position add up. */
class Triplets {
  private readonly rowIndices: number[] = [];
  private readonly columnIndices: number[] = [];
  private readonly values: number[] = [];

  add(i: number, j: number, value: number): void {
    this.rowIndices.push(i);
    this.columnIndices.push(j);
    this.values.push(value);
  }

  compress(rows: number, columns: number): CscData {
    const { rowIndices, columnIndices, values } = this;
    return compressTriplets({ rows, columns, rowIndices, columnIndices, values });
  }
}

export class Draft {
  maximize = false;
  constant = 0;
  readonly rowNames: string[] = [];
  readonly rowLower: number[] = [];
  readonly rowUpper: number[] = [];

  readonly names: string[] = [];
  private readonly costs: number[] = [];
  /** NaN where the file has given none. */
  readonly lower: number[] = [];
  readonly upper: number[] = [];
  /** The offset of the line that made each integer variable one. */
  readonly integers = new Map<number, number>();
  readonly binaries: number[] = [];
  /** Variables that a list of bounds or integers was the first to name. */
  readonly unused: number[] = [];

  private readonly linear = new Triplets();
  /** The lower triangle of the objective's second derivatives. */
  private readonly hessian = new Triplets();
  private readonly quadraticRows = new QuadraticRows();

  addVariable(name: string): void {
    this.names.push(name);
    this.costs.push(0);
    this.lower.push(NaN);
    this.upper.push(Infinity);
  }

  /** Adds coefficient·xⱼ. */
  addTerm(row: number, j: number, coefficient: number): void {
    if (row === OBJECTIVE) this.costs[j] += coefficient;
    else if (coefficient !== 0) this.linear.add(row, j, coefficient);
  }

  /** Adds coefficient·xᵢ·xⱼ. */
  addProduct(row: number, i: number, j: number, coefficient: number): void {
    if (row !== OBJECTIVE) this.quadraticRows.add(row, i, j, coefficient);
    else if (coefficient !== 0)
      this.hessian.add(Math.max(i, j), Math.min(i, j), i === j ? 2 * coefficient : coefficient);
  }

  finish(source: Source): Problem {
    const { names, rowNames } = this;
    const n = names.length;
    const warnings = settleIntegers(source, this.integers, names);
    const [P, A] = [this.hessian.compress(n, n), this.linear.compress(rowNames.length, n)];
    const q = new Float64Array(this.costs);
    const overflows = (_i: number, _j: number, value: number) => !Number.isFinite(value);
    const j = (findEntry(P, overflows) ?? findEntry(A, overflows))?.j ?? q.findIndex((cost) => !Number.isFinite(cost));
    if (j >= 0) throw new ParseError(source.file, undefined, `the coefficients of ${quoted(names[j])} overflow`);

    const lower = new Float64Array(this.lower);
    const upper = new Float64Array(this.upper);
    const crossed: number[] = [];
    for (let k = 0; k < n; k++) {
      if (!Number.isNaN(lower[k])) continue;
      lower[k] = 0;
      if (upper[k] < 0) crossed.push(k);
    }
    for (const k of this.binaries) [lower[k], upper[k]] = [Math.max(lower[k], 0), Math.min(upper[k], 1)];
    if (crossed.length > 0) {
      warnings.push(
        `a negative upper bound leaves the lower bound at 0, unless that is given too: ${listed(names, crossed)}`,
      );
    }
    if (this.unused.length > 0) {
      warnings.push(`some variables are in neither the objective nor a constraint: ${listed(names, this.unused)}`);
    }
    return this.quadraticRows.addTo({
      kind: "quadratic",
      sense: this.maximize ? "maximize" : "minimize",
      P,
      q,
      constant: this.constant,
      A,
      start: new Float64Array(n),
      lower,
      upper,
      constraintLower: new Float64Array(this.rowLower),
      constraintUpper: new Float64Array(this.rowUpper),
      variableNames: names,
      constraintNames: rowNames,
      warnings,
    });
  }
}
