import { Csc } from "../../../linalg/sparse/csc.js";
import { DenseMatrix } from "../../../linalg/dense/matrix.js";
import { Pattern } from "../../../linalg/sparse/pattern.js";
import type { Vector } from "../../../linalg/vectors/vector.js";
import type { Nlp } from "../../../model/nlp.js";
import type { FirstOrder } from "../../../parts/first-order.js";
import { excess, StepQp, type StepRanges } from "../../../parts/step-ranges.js";

/** δ̄, ϱ̄ and ϱ₀. */
export const MOST_RELAXATION = 0.9;
const RHO_GROWTH = 10;
const LEAST_RHO = 1e4;
const RHO_INCREASES = 10;

/**
 * (7) with its extra variable δ, which scales down what the step must gain on the violated constraints.
 * Departure: constraints that hold are not tightened by it.
 */
class RelaxedQp {
  readonly qp: StepQp;
  private readonly rows: Csc;
  private readonly factor: DenseMatrix;

  constructor({ n, m, jacobianPattern }: Nlp) {
    const blocks = [{ pattern: jacobianPattern }, { pattern: Pattern.full(m, 1), right: n }];
    this.rows = new Csc(Pattern.assemble(m, n + 1, blocks).pattern);
    this.qp = new StepQp(this.rows.pattern);
    this.factor = new DenseMatrix(n + 1, n + 1);
    this.qp.ranges.upper.data[n] = 1;
  }

  solve(at: FirstOrder, L: DenseMatrix, plain: StepRanges, rho: number): boolean {
    const { qp, rows, factor } = this;
    const { length: n } = at.x;
    const { values } = at.jacobian;
    rows.values.slice(0, values.length).copy(values);
    excess(at, rows.values.slice(values.length)).scale(-1);
    factor.block(0, 0, n, n).copy(L);
    factor.set(n, n, Math.sqrt(rho));
    for (const part of ["q", "lower", "upper", "constraintLower", "constraintUpper"] as const) {
      qp.ranges[part].slice(0, plain[part].length).copy(plain[part]);
    }
    return qp.findStep(rows, factor, false);
  }
}

/** The quadratic subproblem (7). As remark 4 advises, δ is brought in only when the plain one has no solution. */
export class DirectionQp {
  /** The step and its multipliers. */
  readonly d: Vector;
  readonly u: Vector;
  delta = 0;
  private rho = LEAST_RHO;
  private increases = 0;
  private readonly qp: StepQp;
  private relaxed: RelaxedQp | undefined = undefined;

  constructor(private readonly nlp: Nlp) {
    this.qp = new StepQp(nlp.jacobianPattern);
    this.d = this.qp.x;
    this.u = this.qp.y;
  }

  /** 1 − δ, kept away from 0. */
  get progress(): number {
    return 1 - Math.min(this.delta, MOST_RELAXATION);
  }

  /** Step 1, for B = LLᵀ. Where δ stays near 1 the multipliers only reflect ϱ, and u is the estimate v. */
  solve(at: FirstOrder, L: DenseMatrix, v: Vector): boolean {
    this.delta = this.increases = 0;
    this.qp.ranges.linearize(at).q.copy(at.gradient);
    if (this.qp.findStep(at.jacobian, L)) return true;
    if (!this.solveRelaxed(at, L, v)) return false;
    while (this.delta >= MOST_RELAXATION && this.tighten(at, L, v));
    return true;
  }

  /** Raises ϱ and solves again, unless δ is 0 or that has been done too often. */
  tighten(at: FirstOrder, L: DenseMatrix, v: Vector): boolean {
    if (this.delta === 0 || this.increases++ >= RHO_INCREASES) return false;
    this.rho *= RHO_GROWTH;
    return this.solveRelaxed(at, L, v);
  }

  /** (10), given dᵀJᵀu and dᵀBd. */
  adaptPenalty(coupling: number, curvature: number): void {
    this.rho = Math.max(LEAST_RHO, (coupling / this.progress) ** 2 / curvature);
  }

  private solveRelaxed(at: FirstOrder, L: DenseMatrix, v: Vector): boolean {
    const relaxed = (this.relaxed ??= new RelaxedQp(this.nlp));
    if (!relaxed.solve(at, L, this.qp.ranges, this.rho)) return false;
    this.delta = relaxed.qp.x.data[this.nlp.n];
    this.d.copy(relaxed.qp.x);
    this.u.copy(this.delta < MOST_RELAXATION ? relaxed.qp.y : v);
    return true;
  }
}
