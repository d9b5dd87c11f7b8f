// The final check of a problem over cones, on its original data.
import { SymmetricCsc } from "../linalg/csc.js";
import { Vector } from "../linalg/vector.js";
import { provesInfeasible, provesUnbounded } from "../methods/cone/certificates.js";
import type { ConeProgram } from "../model/cone-program.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { Point } from "../parts/monitor.js";
import { Check, type Grade } from "./check.js";

const ACCEPTABLE_ERROR = 1e-5;
/** The part of the duality gap that comes from the residuals may exceed the tolerance by this factor. */
const GAP_ALLOWANCE = 100;
const REACH = 1e6;
const LENGTH = 1e10;

/** `nlp` is the program without its cones. z is the point of the dual cone nearest to Qx + c + Aᵀy. */
export class ConeCheck extends Check {
  /** The smallest point judged that satisfies the rows with no excuse from the size of its terms. */
  private foothold: Vector | undefined;
  private readonly work: [Vector, Vector, Vector];
  private readonly residual: Vector;

  constructor(
    nlp: OriginalNlp,
    tolerance: number,
    readonly program: ConeProgram,
  ) {
    super(nlp, tolerance);
    this.work = [new Vector(nlp.n), new Vector(nlp.n), new Vector(nlp.n)];
    this.residual = new Vector(nlp.m);
  }

  override grade(point: Point): Grade | undefined {
    const { at, y, z, variableSize, rowSize, termWeight, residual, tolerance } = this;
    const { Q, A, b, c, cones } = this.program;
    const [s, work, spare] = this.work;
    const x = at.x.copy(point.x);
    at.evaluate();
    at.differentiate();
    y.copy(point.y);

    cones.level(variableSize.absolute(x)).clamp(1, Infinity);
    const outside = cones.project(work.copy(x)).axpy(-1, x).quotient(work, variableSize).normInf();
    residual.combine(1, at.constraints, -1, b);
    const drift = Math.abs(y.dot(residual));
    rowSize.absolute(b).clamp(1, Infinity);
    const holds = Math.max(outside, residual.normInf() / Math.max(1, b.normInf())) <= 1e-6;
    if (holds && !(this.foothold && this.foothold.normInf() < x.normInf())) this.foothold = spare.copy(x);
    const violation = Math.max(outside, residual.quotient(residual, A.raiseToRowMaxima(rowSize, x)).normInf());

    termWeight.absolute(c).larger(termWeight, work.absolute(at.gradient)).clamp(1, Infinity);
    if (Q instanceof SymmetricCsc) Q.raiseToColumnMaxima(Q.raiseToRowMaxima(termWeight, x), x);
    cones.level(A.raiseToColumnMaxima(termWeight, y));
    cones.project(z.copy(at.lagrangianGradient(y, s)), true);
    const stationarity = work.quotient(s.axpy(-1, z), termWeight).normInf();

    const size = Math.max(1, Math.abs(at.objective));
    const complementarity = Math.abs(x.dot(z)) / size;
    const gap = (drift + Math.abs(x.dot(s))) / size / GAP_ALLOWANCE;
    this.residuals = { violation, stationarity, complementarity };
    const error = Math.max(stationarity, complementarity);
    if (!Number.isFinite(at.objective)) return undefined;
    if (Math.max(violation, error, gap) <= tolerance) return "optimal";
    return this.feasible && Math.max(error, 10 * gap) <= Math.max(tolerance, ACCEPTABLE_ERROR)
      ? "acceptable"
      : undefined;
  }

  override readonly evidence = {
    conflict: (): string | undefined =>
      provesInfeasible(this.program, this.y, REACH)
        ? "no point of the cones satisfies the rows, as the multipliers prove"
        : undefined,

    runaway: (): string | undefined => {
      const { foothold, at, program } = this;
      const ray = foothold && program.cones.project(this.work[0].combine(1, at.x, -1, foothold));
      const proved =
        ray && ray.normInf() > foothold.normInf() && provesUnbounded(program, foothold, ray, REACH / 10, LENGTH);
      return proved ? "the objective improves without limit along a feasible ray, on which x lies far out" : undefined;
    },
  };
}
