import { kernels } from "../../wasm/kernels.js";
import type { Csc } from "../sparse/csc.js";
import { Cholesky } from "../dense/cholesky.js";
import type { DenseMatrix } from "../dense/matrix.js";
import type { Pattern } from "../sparse/pattern.js";
import { Stacked } from "../vectors/stacked.js";
import { Vector } from "../vectors/vector.js";
import { WorkingSet, type RangeData } from "./working-set.js";

const OUTCOMES = ["solved", "infeasible", "stalled", "unfinished"] as const;

/** The vectors of a problem. */
interface DualActiveSetData extends RangeData {
  readonly q: Vector;
}

/**
 * The dense dual method of Goldfarb and Idnani for min ½xᵀHx + qᵀx with H positive definite, under bounds and ranged
 * rows. Dependent rows are allowed. Nothing is allocated after the constructor.
 */
export class DualActiveSet {
  readonly x: Vector;
  /** At a solution Hx + q + Aᵀy − z = 0. Of an infeasible problem y and z are a certificate, with Aᵀy − z = 0. */
  readonly y: Vector;
  readonly z: Vector;
  private readonly multipliers: Stacked;
  private readonly set: WorkingSet;
  private readonly cholesky: Cholesky;
  private readonly state: number;
  private factorsHold = false;
  /** Additions and deletions since the factors were last computed afresh. */
  private updates = 0;

  /** `pattern` is that of A, m × n. */
  constructor(pattern: Pattern) {
    const { rows: m, columns: n } = pattern;
    this.set = new WorkingSet(pattern);
    this.cholesky = new Cholesky(n);
    this.multipliers = new Stacked(n, m);
    this.x = new Vector(n);
    this.y = this.multipliers.rows;
    this.z = new Vector(n);
    const L = this.cholesky.lower;
    this.state = kernels.newDualMethod(this.set.pointer, L.pointer, this.x.pointer, this.multipliers.all.pointer);
  }

  /** Additions to the working set and deletions from it in the last solve. */
  get iterations(): number {
    return kernels.dualMethodIterations(this.state);
  }

  /** Reads the lower triangle of H. Returns false if a Cholesky pivot is not above `leastPivot`. */
  setHessian(H: DenseMatrix, leastPivot = 0): boolean {
    this.factorsHold = false;
    return this.cholesky.factor(H, 0, leastPivot);
  }

  /** H = LLᵀ, from the lower triangle of L. */
  setFactor(L: DenseMatrix): void {
    this.factorsHold = false;
    this.cholesky.lower.copy(L);
  }

  setIdentity(): void {
    this.factorsHold = false;
    this.cholesky.lower.setIdentity();
  }

  setRows(A: Csc): void {
    this.factorsHold = false;
    this.set.setRows(A);
  }

  /** Makes the constraints with nonzero multipliers the working set that a warm solve starts from. */
  guess(y: Vector, z: Vector): void {
    this.factorsHold = false;
    this.multipliers.set(z, y).variables.scale(-1);
    kernels.dualMethodGuess(this.state);
  }

  /** With `warm`, starts from the last working set, and also from its factors if H and A have not been set since. */
  solve(data: DualActiveSetData, warm = false): "solved" | "infeasible" | "stalled" {
    this.start(data, warm);
    const outcome = this.advance(100 + 10 * this.multipliers.all.length);
    return outcome === "unfinished" ? "stalled" : outcome;
  }

  /** The first part of `solve`: x becomes the minimizer on the first working set. */
  start(data: DualActiveSetData, warm: boolean): void {
    this.updates += this.iterations;
    const refactor = !warm || !this.factorsHold || this.updates > 1000 + 10 * this.x.length;
    if (refactor) this.updates = 0;
    this.factorsHold = false;
    this.set.setRanges(data);
    kernels.dualMethodStart(this.state, data.q.pointer, warm, refactor);
  }

  /** Goes on until there is an answer or `iterations` reaches `limit`. */
  advance(limit: number): (typeof OUTCOMES)[number] {
    const outcome = OUTCOMES[kernels.dualMethodRun(this.state, limit)];
    this.z.affine(-1, this.multipliers.variables);
    this.factorsHold = outcome !== "stalled";
    return outcome;
  }
}
