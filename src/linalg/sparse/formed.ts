// Symmetric matrices that are formed as products of others.
import { LimitError } from "../../errors.js";
import { poll } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import { Indices, Vector } from "../vectors/vector.js";
import { SymmetricCsc, Csc, type Operator } from "./csc.js";
import { Pattern } from "./pattern.js";

/** The most entries in a triangle. */
export const MOST_FORMED = 60_000_000;

/** The symmetric matrix whose upper triangle has these columns, each in any order. */
function fromUpperColumns(start: Indices, row: Indices, values: Vector): SymmetricCsc {
  const n = start.length - 1;
  const lower = new Csc(new Pattern(n, n, start, row), values).transpose();
  return new SymmetricCsc(lower.pattern, lower.values);
}

/** B·diag(weights)·Bᵀ */
export function gram(B: Csc, weights: Vector, name = "the matrix of the normal equations"): SymmetricCsc {
  const addresses = ({ pattern, values }: Csc) => [pattern.start.pointer, pattern.row.pointer, values.pointer] as const;
  const factors = [...addresses(B), ...addresses(B.transpose()), weights.pointer] as const;
  const start = new Indices(B.rows + 1);
  const size = kernels.gramColumns(B.rows, ...factors, MOST_FORMED, start.pointer, 0, 0);
  if (size > MOST_FORMED) throw new LimitError(`${name} has over ${MOST_FORMED} entries`);
  const [row, values] = [new Indices(size), new Vector(size)];
  kernels.gramColumns(B.rows, ...factors, size, start.pointer, row.pointer, values.pointer);
  return fromUpperColumns(start, row, values);
}

/** The matrix of a symmetric operator, with one product for each column. `name` is for the error if it is too dense. */
export function formSymmetric(operator: Operator, order: number, name: string, most = MOST_FORMED / 4): SymmetricCsc {
  const [unit, column] = [new Vector(order), new Vector(order)];
  const [start, row, values]: number[][] = [[0], [], []];
  for (let j = 0; j < order; j++) {
    unit.data[j] = 1;
    const entries = operator.multiply(unit, column).data;
    unit.data[j] = 0;
    for (let i = 0; i <= j; i++) {
      if (entries[i] === 0) continue;
      row.push(i);
      values.push(entries[i]);
    }
    start.push(row.length);
    // Once a few columns are in, their density tells whether the whole will fit.
    if (row.length * (j < 500 ? 1 : (order / (j + 1)) ** 2 / 2) > most) {
      throw new LimitError(`${name}, of order ${order}, is too dense to form`);
    }
    poll();
  }
  return fromUpperColumns(Indices.from(start), Indices.from(row), Vector.from(values));
}
