// The table of saddle-point methods, and what surrounds each of them.
import type { Settings, SettingTable } from "../../settings.js";
import { Control } from "../krylov/control.js";
import { isStored } from "../krylov/input.js";
import { iterate, type IterationOptions, type IterationResult, type Recurrence } from "../krylov/iterate.js";
import { operatorOf } from "../krylov/map.js";
import { minres } from "../krylov/recurrences.js";
import { diagonalBlock, sumOfBlocks, symmetricSum, diagonalMatrix } from "../sparse/blocks.js";
import { SymmetricCsc, type Csc, type Operator } from "../sparse/csc.js";
import { Pattern } from "../sparse/pattern.js";
import { Vector, indicesWhere } from "../vectors/vector.js";
import { golubKahan } from "./golub-kahan.js";
import { innerProductCg } from "./inner-product-cg.js";
import { nullSpace } from "./null-space.js";
import { schurComplement } from "./schur-complement.js";
import { spal, spalbb } from "./spal.js";
import { halves, saddleOperator, type SaddleMethod, type SaddleSystem } from "./system.js";

export const SADDLE_METHODS = {
  "null-space": nullSpace,
  "schur-complement": schurComplement,
  "golub-kahan": golubKahan,
  spal,
  spalbb,
  "inner-product-cg": innerProductCg,
};

export type SaddleMethodName = keyof typeof SADDLE_METHODS;

export interface SaddleOutcome extends IterationResult {
  /** For `spal` and `spalbb`, where `iterations` counts inner steps. */
  outerIterations?: number;
  /** For `null-space`: an estimate of the condition number of B₁. Accuracy suffers as it nears 1e16. */
  basisCondition?: number;
}

/**
 * The papers all have a zero in the corner. With C = E·Eᵀ and s = Eᵀy, the system [A Bᵀ; B −C] is one of that kind in
 * (x, s, y), whose leading block is diag(A, I) and whose constraints are [B −E].
 */
function withSlacks({ A, B, symmetric }: SaddleSystem, C: Vector): SaddleSystem {
  const { rows: m, columns: n } = B;
  const rows = indicesWhere(m, (i) => C.data[i] > 0);
  const k = rows.length;
  const pattern = Pattern.unitColumns(m, rows);
  const roots = new Vector(k).gather(pattern.row, C);
  const E = { pattern, values: roots.squareRoot(roots) };
  const wide = sumOfBlocks(m, n + k, [{ matrix: B }, { matrix: E, right: n, factor: -1 }]);
  let leading: Operator = operatorOf((x, out) => A.multiply(x.slice(0, n), out.copy(x).slice(0, n)));
  if (isStored(A)) {
    const blocks = [{ matrix: A }, diagonalBlock(new Vector(k).fill(1), n)];
    leading = A instanceof SymmetricCsc ? symmetricSum(n + k, blocks) : sumOfBlocks(n + k, n + k, blocks);
  }
  return { A: leading, B: wide, symmetric };
}

/** Runs a recurrence of the system with k slacks on a residual of the one without. */
function overSlacks(recurrence: Recurrence, n: number, k: number): Recurrence {
  return (r, d, control) => {
    const [side, solution] = [new Vector(r.length + k), new Vector(r.length + k)];
    side.slice(0, n).copy(r);
    side.slice(n + k).copy(r.slice(n));
    const outcome = recurrence(side, solution, control);
    d.slice(0, n).copy(solution);
    d.slice(n).copy(solution.slice(n + k));
    return outcome;
  };
}

/** Whether B·x = g has no solution, as far as MINRES on B·Bᵀ can tell. It needs no factorization. */
function contradictory(B: Csc, g: Vector, { tolerance, maxIterations }: IterationOptions): boolean {
  const x = new Vector(B.columns);
  const normal = operatorOf((y, out) => B.multiply(B.transposeMultiply(y, x), out));
  const limits = { tolerance: Math.max(tolerance, 1e-10), maxIterations: Math.min(maxIterations, 10 * B.rows + 100) };
  return iterate(normal, g, new Vector(B.rows), minres(normal), limits).status === "inconsistent";
}

/** Improves z = (x; y) towards the solution of [A Bᵀ; B −diag(C)]·z = side, for C ≥ 0. */
export function solveSaddle<Table extends SettingTable>(
  system: SaddleSystem & { C?: Vector },
  side: Vector,
  z: Vector,
  method: SaddleMethod<Table>,
  settings: Settings<Table>,
  limits: IterationOptions,
): SaddleOutcome {
  const { C, B } = system;
  const n = B.columns;
  const plain = C && C.max() > 0 ? withSlacks(system, C) : system;
  const { recurrence, ...facts } = method.prepare(plain, settings);
  const control = new Control({ history: true });
  const K = saddleOperator(system, C && diagonalMatrix(C.clone().scale(-1)));
  const steps = plain === system ? recurrence : overSlacks(recurrence, n, plain.B.columns - n);
  const result: SaddleOutcome = { ...iterate(K, side, z, steps, limits, control), ...facts };
  if (control.get("rounds") > 0) result.outerIterations = control.get("rounds");
  const unexplained = ["stagnated", "breakdown", "indefinite", "iteration-limit"].includes(result.status);
  if (unexplained && contradictory(plain.B, halves(side, n)[1], limits)) result.status = "inconsistent";
  return result;
}
