// The check of a problem over cones. It differs in what it means to lie within bounds, and in its certificates.
import type { Vector } from "../../linalg/vectors/vector.js";
import { provesInfeasible, provesUnbounded } from "../../parts/cone/certificates.js";
import { coneProgramOf, type ConeProgram } from "../../model/cone-program.js";
import { qpOf } from "../../model/qp-nlp.js";
import type { Opinion } from "../../parts/monitor.js";
import { scoped } from "../../wasm/arena.js";
import { Scaled } from "../prepare/scaling.js";
import { Check } from "./check.js";
import { gradeOf } from "./grade.js";

/** The part of the duality gap that comes from the residuals may exceed the tolerance by this factor. */
const GAP_ALLOWANCE = 100;
const REACH = 1e6;
const LENGTH = 1e10;

/** z is the point of the dual cone nearest to Qx + c + Aᵀy. */
export class ConeCheck extends Check {
  private readonly program = coneProgramOf(qpOf(this.nlp));
  /** The smallest point judged that satisfies the rows with no excuse from the size of its terms, in units of size. */
  private readonly foothold = this.nlp.start.clone().fill(Infinity);

  private readonly spare = [this.nlp.start.clone(), this.nlp.start.clone(), this.y.clone()];

  protected override measure(): Opinion {
    const { at, y, z, yardsticks, sizes, foothold, tolerance } = this;
    const { b, constant, cones } = this.program;
    const [[s, terms, size], work, residual] = [this.spare, this.perVariable, this.perRow];
    const { x } = at;
    const outside = cones.project(work.copy(x)).axpy(-1, x).quotient(work, yardsticks.ranges).normInf();
    residual.combine(1, at.constraints, -1, b);
    const drift = Math.abs(y.dot(residual));
    const holds =
      Math.max(outside, size.quotient(residual, size.absolute(b).larger(size, sizes.rows)).normInf()) <= 1e-6;
    if (holds && work.quotient(x, sizes.variables).normInf() < foothold.normInf()) foothold.copy(work);
    const violation = Math.max(outside, residual.quotient(residual, yardsticks.rows).normInf());

    cones.project(z.copy(at.lagrangianGradient(y, s)), true);
    const stationarity = work.quotient(s.axpy(-1, z), cones.level(terms.copy(yardsticks.slopes))).normInf();
    const objective = Math.max(yardsticks.objective, Math.abs(at.objective - constant));
    const complementarity = Math.abs(x.dot(z)) / objective;
    this.residuals = { violation, stationarity, complementarity };
    const slope = Math.abs(x.dot(s));
    const sound = Number.isFinite(at.objective) && !this.isOnRay(slope + complementarity * objective);
    const gap = sound ? (drift + slope) / objective / GAP_ALLOWANCE : NaN;
    return gradeOf(this.residuals, tolerance, gap / tolerance, Math.max(1, 1e-6 / tolerance));
  }

  conflict(): string | undefined {
    const proved = this.inUnitsOfSize((program, _, y) => provesInfeasible(program, y, REACH));
    return proved ? "no point of the cones satisfies the rows, as the multipliers prove" : undefined;
  }

  runaway(): string | undefined {
    const { foothold } = this;
    const proved = this.inUnitsOfSize((program, x) => {
      const ray = foothold.isFinite() && program.cones.project(x.axpy(-1, foothold));
      return ray && ray.normInf() > foothold.normInf() && provesUnbounded(program, foothold, ray, REACH / 10, LENGTH);
    });
    return proved ? "the objective improves without limit along a feasible ray, on which x lies far out" : undefined;
  }

  /** Tests the point just judged on the program in which all sizes are 1. */
  private inUnitsOfSize(test: (program: ConeProgram, x: Vector, y: Vector) => boolean): boolean {
    const { nlp, at, y, z } = this;
    const { variables: unit, rows, objective } = this.sizes;
    return scoped(() => {
      const scaled = Scaled.of(nlp, nlp, { origin: unit.clone().fill(0), unit, rows, objective });
      const multipliers = { y: y.clone(), z: z.clone() };
      scaled.startAt(at.x.data, multipliers);
      return test(coneProgramOf(qpOf(scaled.nlp)), scaled.nlp.start, multipliers.y);
    });
  }
}
