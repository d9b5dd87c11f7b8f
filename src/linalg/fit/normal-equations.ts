// The systems (JᵀJ + S + diag(damping))·p = b of least squares, in which some unknowns are held at 0.
import { currentArena } from "../../wasm/arena.js";
import { extension } from "../../wasm/extension.js";
import { Cholesky } from "../dense/cholesky.js";
import { DenseMatrix } from "../dense/matrix.js";
import { Qr } from "../dense/qr.js";
import { Ldl } from "../factor/ldl.js";
import { SymmetricCsc, type Csc } from "../sparse/csc.js";
import { Pattern } from "../sparse/pattern.js";
import { Vector, type Indices } from "../vectors/vector.js";
import { NormalMatrix } from "./normal-matrix.js";

/** With this much damping in every column, forming JᵀJ loses nothing that matters. */
const WELL_DAMPED = 1e-8;
/** The first share of its diagonal that is added to a sparse JᵀJ, and the last. */
const SHIFT = { least: 1e-14, most: 1e-4 };
/** Entries in a block of rows that stays in the processor's nearest cache. */
const BLOCK_ENTRIES = 2048;
const LEAST_BLOCK_ROWS = 128;
/** QR is used while it costs no more than this many times the products of a sparse JᵀJ, or this little in all. */
const DENSE = { share: 30, work: 2e5 };

export abstract class NormalEquations {
  /** The lengths of J's columns. */
  readonly norms: Vector;
  /** Whether the last factorization has left out an unknown that is free. */
  deficient = false;
  /** What brings the diagonal to 1, or 0 for an unknown that is held; and what is then added to that diagonal. */
  protected readonly balance: Vector;
  protected readonly added: Vector;
  protected readonly work: Vector;

  /** `products` is about how many multiplications JᵀJ takes. */
  constructor(
    n: number,
    readonly products: number,
  ) {
    this.norms = new Vector(n);
    this.balance = new Vector(n);
    this.added = new Vector(n);
    this.work = new Vector(n);
  }

  /** The share of the diagonal that must be added to it for a solution to be free of what rounding does to singular ones. */
  abstract readonly steadying: number;
  /** That of JᵀJ's lower triangle, and of S. */
  abstract readonly pattern: Pattern;
  /** Takes J in. */
  abstract load(J: Csc): void;
  /** out ← the entries of JᵀJ on `pattern` */
  abstract entries(out: Vector): Vector;
  /** out ← JᵀJ·p */
  abstract multiply(p: Vector, out: Vector): Vector;
  protected abstract factorBalanced(accuracy: number, S: SymmetricCsc | undefined): boolean;
  protected abstract solveBalanced(x: Vector): Vector;

  /**
   * `free` is 1 or 0 for each unknown. Columns that depend on others within the `accuracy` of J take no part. False if
   * the matrix is not positive definite, which only S can cause.
   */
  factor(free: Vector, damping: Vector, accuracy: number, S?: SymmetricCsc): boolean {
    const { balance, added, norms } = this;
    balance.copy(damping).addProduct(1, norms, norms).squareRoot(balance).clamp(1e-150, Infinity);
    balance.quotient(free, balance);
    added.affine(-1, free, 1).addProduct(1, this.work.product(damping, balance), balance);
    return this.factorBalanced(accuracy, S);
  }

  /** x ← the solution for b. x may be b. */
  solve(b: Vector, x: Vector): Vector {
    return this.solveBalanced(x.product(b, this.balance)).product(x, this.balance);
  }
}

/** From J = Q·R, which unlike JᵀJ does not square the condition number. */
export class DenseEquations extends NormalEquations {
  readonly steadying = 0;
  readonly pattern: Pattern;
  readonly R: DenseMatrix;
  private readonly pile: Vector;
  private readonly unpacked: DenseMatrix | undefined;
  private readonly normal: DenseMatrix;
  private readonly stack: DenseMatrix;
  private readonly qr: Qr;
  private readonly cholesky: Cholesky;
  private formed = false;
  private byCholesky = false;

  constructor({ rows: m, columns: n, entries }: Pattern) {
    super(n, (entries * entries) / m / 2);
    this.pattern = Pattern.full(n, n, true);
    this.pile = new Vector(n * Math.min(m, Math.max(LEAST_BLOCK_ROWS, Math.ceil(BLOCK_ENTRIES / n))));
    this.R = new DenseMatrix(n, n);
    this.unpacked = entries < m * n ? new DenseMatrix(m, n) : undefined;
    this.normal = new DenseMatrix(n, n);
    this.stack = new DenseMatrix(2 * n, n);
    this.qr = new Qr(2 * n, n);
    this.cholesky = new Cholesky(n);
  }

  /** Block after block of rows goes under the R so far. */
  load(J: Csc): void {
    const { pile, R, norms } = this;
    const { rows: m, columns: n } = J;
    const { values } = this.unpacked?.load(J) ?? J;
    R.clear();
    for (let first = 0, most = pile.length / n; first < m; first += most)
      extension().absorbRows(n, R.pointer, Math.min(most, m - first), values.slice(first).pointer, m, pile.pointer);
    for (let j = 0; j < n; j++) norms.data[j] = R.column(j).norm2();
    this.formed = false;
  }

  entries(out: Vector): Vector {
    const { normal } = this.form();
    for (let j = 0, n = normal.rows; j < n; j++)
      out
        .slice(this.pattern.start.data[j])
        .slice(0, n - j)
        .copy(normal.column(j).slice(j));
    return out;
  }

  multiply(p: Vector, out: Vector): Vector {
    return this.R.transposeMultiply(this.R.multiply(p, this.work), out);
  }

  protected factorBalanced(accuracy: number, S: SymmetricCsc | undefined): boolean {
    const { stack, balance, added, work } = this;
    const n = work.length;
    const top = stack.block(0, 0, n, n);
    this.deficient = false;
    this.byCholesky = S !== undefined || added.min() >= WELL_DAMPED;
    if (this.byCholesky) {
      if (S) top.load(S);
      else top.clear();
      const { normal } = this.form();
      for (let j = 0; j < n; j++) top.column(j).axpy(1, normal.column(j));
      return this.cholesky.factor(top.scale(balance, balance).addDiagonal(1, added), 0, SHIFT.least);
    }
    top.copy(this.R).scale(undefined, balance);
    stack.block(n, 0, n, n).clear().addDiagonal(1, work.squareRoot(added));
    this.deficient = this.qr.factor(stack, accuracy) < n;
    return true;
  }

  protected solveBalanced(x: Vector): Vector {
    if (this.byCholesky) return this.cholesky.solveInPlace(x);
    const { r, rank, permutation } = this.qr;
    const chosen = permutation.slice(0, rank);
    const part = r.solveUpper(r.solveUpperTransposed(this.work.slice(0, rank).gather(chosen, x)));
    return x.fill(0).scatter(chosen, part);
  }

  private form(): this {
    if (!this.formed) this.normal.symmetricProduct(this.R, this.R, "AtB");
    this.formed = true;
    return this;
  }
}

/** From the LDLᵀ factors of JᵀJ. A slight shift of its diagonal stands in for finding its rank. */
class SparseEquations extends NormalEquations {
  readonly steadying = 1e-8;
  private readonly inArena = currentArena();
  private made: { normal: SymmetricCsc; matrix: SymmetricCsc; diagonal: Indices; ldl: Ldl } | undefined;
  private shift = SHIFT.least;

  constructor(
    private readonly former: NormalMatrix,
    n: number,
  ) {
    super(n, former.products);
  }

  get pattern(): Pattern {
    return this.former.pattern;
  }

  load(J: Csc): void {
    const { normal, diagonal } = this.parts;
    this.former.form(J, normal.values);
    this.norms.gather(diagonal, normal.values).squareRoot(this.norms);
  }

  entries(out: Vector): Vector {
    return out.copy(this.parts.normal.values);
  }

  multiply(p: Vector, out: Vector): Vector {
    return this.parts.normal.multiply(p, out);
  }

  protected factorBalanced(_: number, S: SymmetricCsc | undefined): boolean {
    const { normal, matrix, diagonal, ldl } = this.parts;
    const { balance, added } = this;
    for (; this.shift < SHIFT.most; this.shift *= 100) {
      if (S) matrix.values.combine(1, normal.values, 1, S.values);
      else matrix.values.copy(normal.values);
      matrix.scale(balance, balance).values.scatterAdd(diagonal, 1, added.affine(1, added, this.shift));
      ldl.pivotFloor = this.shift / 4;
      ldl.factor(matrix);
      if (ldl.replacedPivots === 0) return true;
      if (S) break;
    }
    return false;
  }

  protected solveBalanced(x: Vector): Vector {
    this.parts.ldl.solve(x, x);
    return x;
  }

  private get parts(): NonNullable<SparseEquations["made"]> {
    return (this.made ??= this.inArena(() => {
      const { pattern } = this;
      const n = pattern.columns;
      const ldl = new Ldl(pattern, { signs: new Float64Array(n).fill(1), pivotReplacement: 1 });
      const diagonal = pattern.start.slice(0, n);
      return { normal: new SymmetricCsc(pattern), matrix: new SymmetricCsc(pattern), diagonal, ldl };
    }));
  }
}

/** Those that suit a Jacobian of this pattern. */
export function normalEquations(shape: Pattern): NormalEquations {
  const { rows: m, columns: n, entries } = shape;
  const work = (m + n) * n * n;
  if (entries === m * n || work <= DENSE.work) return new DenseEquations(shape);
  const former = new NormalMatrix(shape);
  return work <= DENSE.share * former.products ? new DenseEquations(shape) : new SparseEquations(former, n);
}
