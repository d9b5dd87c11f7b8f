// Saddle-point systems [A Bᵀ; B 0]·(x; y) = (f; g), with A of order n and B of m rows: their products and factors.
import { InputError } from "../../errors.js";
import type { Settings, SettingTable } from "../../settings.js";
import { Ldl } from "../factor/ldl.js";
import { Lu } from "../factor/lu.js";
import { isStored, userOperator, type LinearFunction } from "../krylov/input.js";
import type { Recurrence } from "../krylov/iterate.js";
import { operatorOf } from "../krylov/map.js";
import { sumOfBlocks, symmetricSum, wholeMatrix } from "../sparse/blocks.js";
import { SymmetricCsc, type Csc, type Operator } from "../sparse/csc.js";
import { fillSeeded, Vector } from "../vectors/vector.js";

export interface SaddleSystem {
  readonly A: Operator;
  /** Whether A is known to be symmetric. */
  readonly symmetric: boolean;
  readonly B: Csc;
}

/** A recurrence on (x; y), with what its method learnt while setting it up. */
export interface Prepared {
  recurrence: Recurrence;
  basisCondition?: number;
}

/** A row of the table of saddle-point methods. */
export interface SaddleMethod<Table extends SettingTable = SettingTable> {
  settings(): Table;
  prepare(system: SaddleSystem, settings: Settings<Table>): Prepared;
}

export function defineSaddleMethod<Table extends SettingTable>(method: SaddleMethod<Table>): SaddleMethod<Table> {
  return method;
}

/** The two blocks of a vector whose first has n entries. */
export function halves(z: Vector, n: number): [x: Vector, y: Vector] {
  return [z.slice(0, n), z.slice(n)];
}

/** The product with [A Bᵀ; sign·B corner]. */
export function saddleOperator({ A, B }: SaddleSystem, corner?: SymmetricCsc, sign = 1): Operator {
  return operatorOf((z, out) => {
    const [x, y] = halves(z, B.columns);
    const [top, bottom] = halves(out, B.columns);
    B.transposeMultiplyAdd(1, y, A.multiply(x, top));
    B.multiplyAdd(sign, x, corner ? corner.multiply(y, bottom) : bottom.fill(0));
  });
}

/** About ‖A‖/‖B‖², in their largest entries: the weight that gives BᵀB the size of A. */
export function balancingWeight({ A, B }: SaddleSystem): number {
  const size = isStored(A) ? A.values : A.multiply(fillSeeded(new Vector(B.columns)), new Vector(B.columns));
  return (size.normInf() || 1) / (B.values.normInf() || 1) ** 2;
}

/** The lower triangle of [A Bᵀ; B corner]. */
export function symmetricSaddle(A: SymmetricCsc, B: Csc, corner?: SymmetricCsc): SymmetricCsc {
  const { rows: m, columns: n } = B;
  const blocks = [{ matrix: A }, { matrix: B, down: n }, ...(corner ? [{ matrix: corner, down: n, right: n }] : [])];
  return symmetricSum(n + m, blocks);
}

/** [A Bᵀ; sign·B corner] */
export function generalSaddle(A: Csc | SymmetricCsc, B: Csc, corner: SymmetricCsc, sign = 1): Csc {
  const { rows: m, columns: n } = B;
  return sumOfBlocks(n + m, n + m, [
    { matrix: wholeMatrix(A) },
    { matrix: B, right: n, transposed: true },
    { matrix: B, down: n, factor: sign },
    { matrix: wholeMatrix(corner), down: n, right: n },
  ]);
}

/** The inverse of a matrix, as an operator. */
interface Inverse extends Operator {
  readonly singular?: boolean;
  /** Whether the matrix is known to be symmetric and positive definite. */
  readonly definite?: boolean;
}

/** Keeps the factors accurate enough to be used with no refinement. */
export const STABLE_PIVOTS = 0.01;

/** Factorizes by LDLᵀ or LU. */
export function invert(matrix: Csc | SymmetricCsc): Inverse {
  if (matrix instanceof SymmetricCsc) {
    const ldl = new Ldl(matrix.pattern, { pivotThreshold: STABLE_PIVOTS });
    const { zero, positive } = ldl.factor(matrix);
    return { singular: zero > 0, definite: positive === matrix.rows, ...operatorOf((b, x) => ldl.solve(b, x)) };
  }
  const lu = new Lu(matrix);
  return { singular: lu.rank < matrix.rows, ...operatorOf((b, x) => lu.solve(b, x)) };
}

/** Factorizes [A Bᵀ; B corner]. */
export function invertSaddle(A: Csc | SymmetricCsc, B: Csc, corner: SymmetricCsc): Inverse {
  return invert(A instanceof SymmetricCsc ? symmetricSaddle(A, B, corner) : generalSaddle(A, B, corner));
}

/** A as a stored matrix. `otherwise` tells a user who gave a function what to do. */
export function storedBlock({ A }: SaddleSystem, otherwise: string): Csc | SymmetricCsc {
  if (!isStored(A)) throw new InputError("A", `a function cannot be factorized; give a matrix, or ${otherwise}`);
  return A;
}

/** A⁻¹, by the user's option `leadingSolve` or else by a factorization. */
export function invertLeading(system: SaddleSystem, solve: LinearFunction | undefined): Inverse {
  const field = "options.leadingSolve";
  return solve ? userOperator(field, solve, system.B.columns) : invert(storedBlock(system, field));
}
