// Functions of vectors and matrices. A row of numbers times a vector is one node, whose weights the graph stores.
import { checkKeys, describe, isArrayLike, readNumbers } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { transposeData } from "../../linalg/sparse/csc-data.js";
import { readMatrix, readSymmetric, type MatrixInput, type Triangle } from "../../linalg/sparse/matrix-input.js";
import { Op } from "../graph.js";
import { apply, flatten, readTerm, Expression, type Term } from "./expression.js";
import { Multiplicand } from "./multiplicand.js";
import type { Terms } from "./operations.js";

function areNumbers(terms: ArrayLike<unknown>): boolean {
  for (let k = 0; k < terms.length; k++) if (!Number.isFinite(terms[k])) return false;
  return true;
}

/** Σ a[i]·b[i], over two arrays of one length. Products with the number 0 are left out. */
export function dot(a: ArrayLike<Term>, b: ArrayLike<Term>): Expression {
  for (const side of [a, b]) {
    if (!isArrayLike(side)) throw new InputError("dot", `expected two arrays, got ${describe(side)}`);
  }
  if (a.length !== b.length) throw new InputError("dot", `the arrays have ${a.length} and ${b.length} entries`);
  if (areNumbers(a)) return new Multiplicand("dot b", b).row(a as ArrayLike<number>);
  if (areNumbers(b)) return new Multiplicand("dot a", a).row(b as ArrayLike<number>);
  const products: Expression[] = [];
  for (let k = 0; k < a.length; k++) {
    const factors = [readTerm("dot a", a[k], k), readTerm("dot b", b[k], k)];
    if (!factors.includes(0)) products.push(apply("dot", Op.Multiply, factors));
  }
  return apply("dot", Op.Sum, products);
}

const holdsExpressions = (row: unknown) => Array.isArray(row) && row.some((entry) => entry instanceof Expression);

function product(
  name: string,
  letter: string,
  A: MatrixInput | readonly ArrayLike<Term>[],
  x: ArrayLike<Term>,
): Expression[] {
  const vector = new Multiplicand(`${name} x`, x);
  const { length } = x;
  if (!Array.isArray(A)) return vector.rows(transposeData(readMatrix(`${name} ${letter}`, A, { columns: length })));
  return Array.from(A, (row, i) => {
    const field = `${name} ${letter}[${i}]`;
    if (!holdsExpressions(row)) return vector.row(readNumbers(field, row, { length }));
    if (row.length !== length) throw new InputError(field, `expected ${length} entries, got ${row.length}`);
    return dot(
      Array.from(row, (entry, j) => readTerm(field, entry, j)),
      x,
    );
  });
}

/** A·x, as an expression for each row. A is copied into the model as a matrix. Dense rows may also hold parameters. */
export function multiplyVector(A: MatrixInput | readonly ArrayLike<Term>[], x: ArrayLike<Term>): Expression[] {
  return product("multiplyVector", "A", A, x);
}

/** A·x − b, as an expression for each row. */
export function residuals(
  A: MatrixInput | readonly ArrayLike<Term>[],
  x: ArrayLike<Term>,
  b: ArrayLike<Term>,
): Expression[] {
  const rows = product("residuals", "A", A, x);
  if (!isArrayLike(b) || b.length !== rows.length) {
    throw new InputError("residuals b", `expected an array of length ${rows.length}, got ${describe(b)}`);
  }
  return rows.map((row, i) => apply("residuals b", Op.Subtract, [row, readTerm("residuals b", b[i], i)]));
}

/**
 * xᵀPx, with no factor ½. P is symmetric, and has both triangles unless `triangle` says which one it holds. Whole dense
 * rows may also hold parameters.
 */
export function quadraticForm(
  x: ArrayLike<Term>,
  P: MatrixInput | readonly ArrayLike<Term>[],
  options: { triangle?: Triangle } = {},
): Expression {
  checkKeys("quadraticForm options", options, ["triangle"]);
  const vector = new Multiplicand("quadraticForm x", x);
  if (!options.triangle && Array.isArray(P) && P.length === x.length && P.some(holdsExpressions)) {
    return dot(x, product("quadraticForm", "P", P, x));
  }
  const lower = readSymmetric("quadraticForm P", P, { order: x.length, triangle: options.triangle });
  // xᵀPx = 2·Σⱼ xⱼ·(½Pⱼⱼxⱼ + Σᵢ₌ⱼ₊₁ Pᵢⱼxᵢ), which needs one triangle only.
  const { columnStarts, rowIndices, values } = lower;
  for (let j = 0; j < x.length; j++) {
    if (columnStarts[j] < columnStarts[j + 1] && rowIndices[columnStarts[j]] === j) values[columnStarts[j]] /= 2;
  }
  return apply("quadraticForm", Op.Multiply, [2, dot(x, vector.rows(lower))]);
}

function mapTerms(field: string, terms: Terms[], make: (term: Term) => Expression): Expression[] {
  return flatten(field, terms).map((term, k) => make(readTerm(field, term, k)));
}

function squares(field: string, terms: Terms[]): Expression {
  const each = mapTerms(field, terms, (term) => apply(field, Op.Power, [term, 2]));
  return apply(field, Op.Sum, each);
}

/** The sum of the squares of terms and arrays of terms. */
export const sumSquares = (...terms: Terms[]): Expression => squares("sumSquares", terms);

/** The Euclidean norm of a vector, or with `order` its 1-norm or its largest magnitude. Nested arrays are flattened. */
export function norm(vector: Terms, order: number = 2): Expression {
  if (order === 2) return apply("norm", Op.Sqrt, [squares("norm", [vector])]);
  if (order !== 1 && order !== Infinity) {
    throw new InputError("norm order", `expected 1, 2 or Infinity after one array of terms, got ${describe(order)}`);
  }
  const magnitudes = mapTerms("norm", [vector], (term) => apply("norm", Op.Abs, [term]));
  return apply("norm", order === 1 || magnitudes.length === 0 ? Op.Sum : Op.Max, magnitudes);
}
