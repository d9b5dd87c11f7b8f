// The sparse LU factorization as karush/linalg offers it.
import { readNumbers } from "../../arguments.js";
import { numeric, readSettings } from "../../settings.js";
import { Resident } from "../../wasm/arena.js";
import { Lu, type LuOptions } from "../factor/lu.js";
import { Refinement } from "../factor/refinement.js";
import { Csc, type CscData } from "../sparse/csc.js";
import { readMatrix, valuesIn, type MatrixInput } from "../sparse/matrix-input.js";
import { Vector } from "../vectors/vector.js";

/**
 * The factors of a sparse matrix A. Their pivots pick out a nonsingular submatrix, the basis, which is all of A if that
 * is square and nonsingular. They hold WebAssembly memory until `dispose` or garbage collection.
 */
export interface LuFactors {
  readonly rank: number;
  /** The `rank` rows of the basis, ascending. */
  readonly basisRows: Int32Array;
  /** The `rank` columns of the basis, ascending. */
  readonly basisColumns: Int32Array;
  /** Entries of L and U. */
  readonly factorEntries: number;
  /** ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) of the last solve. It is large if the equations have no solution. */
  readonly backwardError: number;
  /** Solves the basis rows of A·x = b with iterative refinement, with x = 0 outside the basis columns. */
  solve(b: ArrayLike<number>): Float64Array;
  /** Solves the basis columns of Aᵀ·y = c with iterative refinement, with y = 0 outside the basis rows. */
  solveTransposed(c: ArrayLike<number>): Float64Array;
  /** A lower bound, usually within a factor of 3, on the condition number of the basis in the 1-norm. */
  conditionEstimate(): number;
  /** Factorizes another matrix with the same ordering. It may have entries only where A had them. */
  refactor(matrix: MatrixInput): void;
  /** Frees the memory at once. Any later use throws. */
  dispose(): void;
}

/** The workspace for systems with A, or with Aᵀ. `system` is absent until it is needed for the present values. */
interface Side {
  b: Vector;
  x: Vector;
  refinement: Refinement;
  system?: ReturnType<Lu["system"]>;
}

class Factors implements LuFactors {
  backwardError = 0;
  private readonly resident = new Resident("lu");
  private readonly lu: Lu;
  private readonly sides: Side[] = [];

  constructor(matrix: CscData, options: LuOptions) {
    this.lu = this.resident.build(() => new Lu(Csc.from(matrix), options));
  }

  get rank(): number {
    return this.resident.run(() => this.lu.rank);
  }

  get basisRows(): Int32Array {
    return this.resident.run(() => this.lu.basisRows);
  }

  get basisColumns(): Int32Array {
    return this.resident.run(() => this.lu.basisColumns);
  }

  get factorEntries(): number {
    return this.resident.run(() => this.lu.factorEntries);
  }

  private solveSide(field: string, values: unknown, transposed: boolean): Float64Array {
    const { rows, columns } = this.lu.matrix;
    const [m, n] = transposed ? [columns, rows] : [rows, columns];
    const numbers = readNumbers(field, values, { length: m });
    return this.resident.run(() => {
      const side = (this.sides[+transposed] ??= {
        b: new Vector(m),
        x: new Vector(n),
        refinement: new Refinement(m, n),
      });
      side.system ??= this.lu.system(transposed);
      this.backwardError = side.refinement.solveFully(side.system, side.b.load(numbers), side.x);
      return side.x.toArray();
    });
  }

  solve(b: ArrayLike<number>): Float64Array {
    return this.solveSide("b", b, false);
  }

  solveTransposed(c: ArrayLike<number>): Float64Array {
    return this.solveSide("c", c, true);
  }

  conditionEstimate(): number {
    return this.resident.run(() => this.lu.conditionEstimate());
  }

  refactor(input: MatrixInput): void {
    const { matrix } = this.lu;
    const data = readMatrix("matrix", input, matrix);
    this.resident.renew(() => {
      matrix.values.load(valuesIn(matrix.pattern, data));
      this.sides.forEach((side) => (side.system = undefined));
      this.lu.refactor();
    });
  }

  dispose(): void {
    this.resident.dispose();
  }
}

/**
 * Factorizes a sparse matrix of any shape and rank with threshold pivoting.
 * Throws a `LimitError` if the factors cannot fit in WebAssembly memory.
 */
export function lu(matrix: MatrixInput, options?: LuOptions): LuFactors {
  const table = {
    pivotThreshold: numeric(undefined, { above: 0, max: 1 }),
    rankTolerance: numeric(undefined, { min: 0, below: 1 }),
  };
  const settings = readSettings("options", table, options);
  return new Factors(readMatrix("matrix", matrix), settings);
}
