// Operators as the recurrences in assembly/krylov take them.
import { withCallOut } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import { Csc, SymmetricCsc, type Operator } from "../sparse/csc.js";
import type { Pattern } from "../sparse/pattern.js";
import { Indices, Vector } from "../vectors/vector.js";

/** In the order of `Kind` in assembly/krylov/map.ts, which describes each layout. */
const KINDS = ["call", "symmetric", "rows", "columns", "diagonal", "factor", "low-rank"] as const;

interface Storage {
  count?: number;
  pattern?: Pick<Pattern, "start" | "row">;
  values?: Vector;
  extra?: Vector;
}

/** An operator that the kernels apply without leaving WebAssembly. It follows later changes to its values. */
export class StoredMap implements Operator {
  readonly pointer: number;

  constructor(kind: (typeof KINDS)[number], size: number, { count = 0, pattern, values, extra }: Storage) {
    const addresses = [pattern?.start, pattern?.row, values, extra].map((array) => array?.pointer ?? 0);
    this.pointer = Indices.from([KINDS.indexOf(kind), size, count, ...addresses]).pointer;
  }

  static diagonal(values: Vector): StoredMap {
    return new StoredMap("diagonal", values.length, { values });
  }

  /** The transpose of a matrix, sharing its memory. */
  static transposeOf(matrix: Csc): StoredMap {
    return new StoredMap("rows", matrix.columns, matrix);
  }

  /** A copy of a matrix by rows, in which products are quicker. */
  static byRows(matrix: Csc): StoredMap {
    return StoredMap.transposeOf(matrix.transpose());
  }

  multiply(x: Vector, out: Vector): Vector {
    kernels.applyMap(this.pointer, x.pointer, out.pointer);
    return out;
  }
}

/** The operator whose product `apply` writes to `out`. */
export function operatorOf(apply: (x: Vector, out: Vector) => unknown): Operator {
  return { multiply: (x, out) => (apply(x, out), out) };
}

/** Runs `work` with the address of a square operator of order n as a `LinearMap`, or with 0 for none. */
export function withMap<T>(operator: Operator | undefined, n: number, work: (map: number) => T): T {
  if (!operator) return work(0);
  if (operator instanceof StoredMap) return work(operator.pointer);
  if (operator instanceof SymmetricCsc) return work(new StoredMap("symmetric", n, operator).pointer);
  if (operator instanceof Csc) return work(new StoredMap("columns", n, { ...operator, count: n }).pointer);
  return withCallOut(
    (input, output) => (operator.multiply(new Vector(n, input), new Vector(n, output)), 0),
    (count) => work(new StoredMap("call", n, { count }).pointer),
  );
}

/** `withMap` for a matrix and its preconditioner. */
export function withMaps<T>(A: Operator, M: Operator | undefined, n: number, work: (A: number, M: number) => T): T {
  return withMap(A, n, (first) => withMap(M, n, (second) => work(first, second)));
}
