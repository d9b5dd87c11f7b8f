import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import { Pattern } from "./pattern.js";
import { Indices, Vector } from "../vectors/vector.js";

/** A matrix in compressed sparse column form, as plain data: rows ascend within each column and do not repeat. */
export interface CscData {
  readonly rows: number;
  readonly columns: number;
  readonly columnStarts: Int32Array;
  readonly rowIndices: Int32Array;
  readonly values: Float64Array;
}

/** Anything that can be multiplied with a vector. */
export interface Operator {
  /** out ← A·x, for another vector x */
  multiply(x: Vector, out: Vector): Vector;
}

/** What general and symmetric sparse matrices share: a fixed pattern, and values that may change. */
abstract class CompressedColumns implements Operator {
  constructor(
    readonly pattern: Pattern,
    readonly values = new Vector(pattern.entries),
  ) {}

  get rows(): number {
    return this.pattern.rows;
  }

  get columns(): number {
    return this.pattern.columns;
  }

  /** out += a·A·x, for another vector x */
  abstract multiplyAdd(a: number, x: Vector, out: Vector): Vector;

  multiply(x: Vector, out: Vector): Vector {
    return this.multiplyAdd(1, x, out.fill(0));
  }

  /** A ← diag(left)·A·diag(right) */
  scale(left: Vector, right: Vector): this {
    const { columns, start, row } = this.pattern;
    kernels.sparseScale(columns, start.pointer, row.pointer, this.values.pointer, left.pointer, right.pointer);
    return this;
  }

  /** Raises out[i] to the largest |Aᵢⱼ·weights[j]| stored in row i. */
  raiseToRowMaxima(out: Vector, weights?: Vector): Vector {
    const { columns, start, row } = this.pattern;
    const by = weights?.pointer ?? 0;
    kernels.sparseRowMaxima(columns, start.pointer, row.pointer, this.values.pointer, by, out.pointer);
    return out;
  }

  /** Raises out[j] to the largest |weights[i]·Aᵢⱼ| stored in column j. */
  raiseToColumnMaxima(out: Vector, weights?: Vector): Vector {
    const { columns, start, row } = this.pattern;
    const by = weights?.pointer ?? 0;
    kernels.sparseColumnMaxima(columns, start.pointer, row.pointer, this.values.pointer, by, out.pointer);
    return out;
  }

  toData(): CscData {
    const { rows, columns, start, row } = this.pattern;
    return {
      rows,
      columns,
      columnStarts: start.data.slice(),
      rowIndices: row.data.slice(),
      values: this.values.toArray(),
    };
  }
}

function patternOf({ rows, columns, columnStarts, rowIndices }: CscData): Pattern {
  return new Pattern(rows, columns, Indices.from(columnStarts), Indices.from(rowIndices));
}

/** A sparse matrix in WebAssembly memory. */
export class Csc extends CompressedColumns {
  static from(data: CscData): Csc {
    return new Csc(patternOf(data), Vector.from(data.values));
  }

  multiplyAdd(a: number, x: Vector, out: Vector): Vector {
    const { columns, start, row } = this.pattern;
    kernels.sparseMultiplyAdd(columns, start.pointer, row.pointer, this.values.pointer, a, x.pointer, out.pointer);
    return out;
  }

  /** out += a·Aᵀ·x, for another vector x */
  transposeMultiplyAdd(a: number, x: Vector, out: Vector): Vector {
    const { columns, start, row } = this.pattern;
    kernels.sparseTransposeMultiplyAdd(
      columns,
      start.pointer,
      row.pointer,
      this.values.pointer,
      a,
      x.pointer,
      out.pointer,
    );
    return out;
  }

  /** out ← Aᵀ·x, for another vector x */
  transposeMultiply(x: Vector, out: Vector): Vector {
    return this.transposeMultiplyAdd(1, x, out.fill(0));
  }

  /** |A|, entry by entry, sharing this pattern. */
  magnitudes(): Csc {
    return new Csc(this.pattern, this.values.clone().absolute(this.values));
  }

  /** ‖A‖∞, the largest sum of magnitudes in a row */
  normInf(): number {
    return scoped(() => this.magnitudes().multiply(new Vector(this.columns).fill(1), new Vector(this.rows)).normInf());
  }

  transpose(): Csc {
    const { pattern, slots } = Pattern.assemble(this.columns, this.rows, [{ pattern: this.pattern, transposed: true }]);
    return new Csc(pattern, new Vector(pattern.entries).scatter(slots[0], this.values));
  }

  /** A copy of the given ascending rows and columns. */
  select(rows: ArrayLike<number>, columns: ArrayLike<number>): Csc {
    const { pattern, sources } = this.pattern.select(rows, columns);
    return new Csc(pattern, new Vector(pattern.entries).gather(sources, this.values));
  }
}

/** A symmetric sparse matrix in WebAssembly memory, stored as its lower triangle. Diagonal entries may be absent. */
export class SymmetricCsc extends CompressedColumns {
  static from(lowerTriangle: CscData): SymmetricCsc {
    return new SymmetricCsc(patternOf(lowerTriangle), Vector.from(lowerTriangle.values));
  }

  multiplyAdd(a: number, x: Vector, out: Vector): Vector {
    const { columns, start, row } = this.pattern;
    kernels.symmetricMultiplyAdd(columns, start.pointer, row.pointer, this.values.pointer, a, x.pointer, out.pointer);
    return out;
  }

  /** A copy of the given ascending rows and the same columns. */
  select(indices: ArrayLike<number>): SymmetricCsc {
    const { pattern, sources } = this.pattern.select(indices, indices);
    return new SymmetricCsc(pattern, new Vector(pattern.entries).gather(sources, this.values));
  }
}
