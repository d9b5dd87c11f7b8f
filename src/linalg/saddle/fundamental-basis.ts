import { Lu } from "../factor/lu.js";
import { operatorOf } from "../krylov/map.js";
import { Csc, type Operator, type SymmetricCsc } from "../sparse/csc.js";
import { formSymmetric } from "../sparse/formed.js";
import { Pattern } from "../sparse/pattern.js";
import { Indices, Vector, indicesWhere } from "../vectors/vector.js";
import { spanningForest } from "./spanning-forest.js";

/** B with all but the given columns emptied. */
function withColumns(B: Csc, columns: ArrayLike<number>): Csc {
  const kept = Int32Array.from(columns).sort();
  const { pattern, values } = B.select(Indices.counting(B.rows).data.slice(), kept);
  const start = new Indices(B.columns + 1);
  const [ends, keptEnds] = [start.data, pattern.start.data];
  for (let j = 0, k = 0; j < B.columns; j++) ends[j + 1] = keptEnds[kept[k] === j ? ++k : k];
  return new Csc(new Pattern(B.rows, B.columns, start, pattern.row), values);
}

/**
 * The null-space basis Z = [−B₁⁻¹B₂; I] of B = [B₁ B₂]. Vectors keep the order of B's columns: x₁ stands for their
 * basic entries and x₂ for the free ones. Rows of B that depend on the others are left out, and their multipliers are
 * 0.
 */
export class FundamentalBasis {
  readonly free: Indices;
  /** The factors of B₁. */
  readonly lu: Lu;
  private readonly rowWork: Vector;

  /**
   * B₁ is taken from the given columns; or else from a spanning forest if B is an incidence matrix, or by sparse LU.
   */
  constructor(
    readonly B: Csc,
    columns: ArrayLike<number> | undefined = spanningForest(B),
  ) {
    this.lu = new Lu(columns ? withColumns(B, columns) : B);
    const basic = new Set(this.lu.basisColumns);
    this.free = Indices.from(indicesWhere(B.columns, (j) => !basic.has(j)));
    this.rowWork = new Vector(B.rows);
  }

  get rank(): number {
    return this.lu.rank;
  }

  /** x ← the solution of B·x = g with the given free entries. What is absent is zero. */
  extend(x2: Vector | undefined, g: Vector | undefined, x: Vector): Vector {
    const side = g ? this.rowWork.copy(g) : this.rowWork.fill(0);
    if (!x2) return this.lu.solve(side, x);
    this.B.multiplyAdd(-1, x.fill(0).scatter(this.free, x2), side);
    return this.lu.solve(side, x).scatter(this.free, x2);
  }

  /** y ← B₁⁻ᵀt₁ */
  multipliers(t: Vector, y: Vector): Vector {
    return this.lu.solveTransposed(t, y);
  }

  /** out ← Zᵀt, and y ← B₁⁻ᵀt₁. Overwrites t. */
  reduce(t: Vector, out: Vector, y = this.rowWork): Vector {
    return out.gather(this.free, this.B.transposeMultiplyAdd(-1, this.multipliers(t, y), t));
  }

  /** The product with ZᵀAZ. */
  reduced(A: Operator): Operator {
    const [x, t] = [new Vector(this.B.columns), new Vector(this.B.columns)];
    return operatorOf((x2, out) => this.reduce(A.multiply(this.extend(x2, undefined, x), t), out));
  }

  /** ZᵀAZ for a symmetric A. It is often dense. */
  formReduced(A: Operator): SymmetricCsc {
    return formSymmetric(this.reduced(A), this.free.length, "the null-space matrix");
  }
}
