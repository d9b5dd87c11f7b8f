// What the cone methods share around their iterations: the scaled problem, reports, and the search for a verdict.
import { leastEigenpair } from "../../linalg/krylov/lanczos.js";
import { Csc } from "../../linalg/sparse/csc.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { coneProgramOf, type ConeProgram } from "../../model/cone-program.js";
import type { Qp } from "../../model/qp.js";
import { scoped } from "../../wasm/arena.js";
import type { Iterate, Monitor } from "../monitor.js";
import { isConvex } from "../qp/convexity.js";
import { CertificateSearch } from "./certificates.js";
import { ScaledProgram } from "./scaled-program.js";
import { standardForm } from "./standard-form.js";

/** How far the objective has fallen at the point that shows it to be unbounded. */
const DEPTH = 1e9;
/** A run that has had a smaller error is not suspected of having no solution, and one beyond this size is lost. */
const NEAR = 1e-4;
const LOST = 1e14;
/** This violation will do for a feasible point, if phase one gets no further. */
const FEASIBLE = 1e-7;

/** Whether the objective is known to be convex. Where P is a function, that takes its least eigenvalue. */
export function isKnownConvex(qp: Qp): boolean {
  const { product, n } = qp;
  if (!product) return isConvex(qp);
  const { value, norm, converged } = scoped(() => leastEigenpair(product, new Vector(n), { tolerance: 1e-12 }));
  return converged && value >= -1e-12 * norm;
}

/** An iterate of a method. It has a dual residual and a gap only if its dual variables are known to be in the cones. */
interface ConeIterate extends Omit<Iterate, "objective" | "violation" | "stationarity"> {
  readonly dual?: { readonly residual: Vector; readonly gap: number };
}

/** Rays with cᵀr = −‖c‖∞, of which the least curved is sought. */
function rayProgram({ Q, c, A, cones }: ConeProgram): ConeProgram {
  const { rows: m, columns: n } = A;
  const blocks = [{ pattern: A.pattern }, { pattern: Pattern.full(1, n), down: m }];
  const { pattern, slots } = Pattern.assemble(m + 1, n, blocks);
  const values = new Vector(pattern.entries).scatter(slots[0], A.values).scatterAdd(slots[1], -1 / c.normInf(), c);
  const [b, zeros] = [new Vector(m + 1), new Vector(n)];
  b.data[m] = 1;
  return { Q, c: zeros, constant: 0, A: new Csc(pattern, values), b, cones, start: zeros };
}

/**
 * A method minimizes a program for as long as `continues`. If that shows no solution, the same method is given two
 * more: the constraints without the objective, which yield a feasible point or a conflict, and then `rayProgram`.
 */
export class ConeRun {
  phase: "phase one" | "ray search" | undefined;
  readonly scaled: ScaledProgram;
  private readonly monitor: Monitor;
  private readonly search: CertificateSearch;
  private readonly foothold: Vector;
  private readonly work: Vector;
  private feasible = false;
  private proved = false;
  private stationarity = 1;
  private leastError = Infinity;

  constructor(
    qp: Qp,
    balance: boolean,
    private readonly convex: boolean,
    outer: Monitor,
  ) {
    const form = qp.cones ? undefined : standardForm(qp);
    const scaled = (this.scaled = new ScaledProgram(form ?? coneProgramOf(qp), balance));
    this.monitor = (form ? outer.through(form) : outer).through(scaled);
    this.search = new CertificateSearch(scaled);
    [this.foothold, this.work] = [new Vector(scaled.c.length), new Vector(scaled.c.length)];
  }

  solve(method: (program: ConeProgram) => void): void {
    const { scaled, monitor, search } = this;
    const zeros = new Vector(scaled.c.length);
    const run = (phase: typeof this.phase, program: ConeProgram) =>
      scoped(() => ((this.phase = phase), method(program)));
    // A small feasible point serves the check best.
    const size = zeros.clone().addProduct(1 / scaled.columns.normInf(), scaled.cones.identity, scaled.columns);
    monitor.sawCurvature(true);
    run(undefined, scaled);
    if (!monitor.ended && (search.suspectsRay || this.leastError > NEAR))
      run("phase one", { ...scaled, Q: undefined, c: size, start: zeros, startMultipliers: undefined });
    if (this.feasible && !this.proved && this.convex) run("ray search", rayProgram(scaled));
    if (this.feasible && search.suspectsRay) this.offerRay();
    monitor.stop("no-headway", "rounding errors prevent further progress");
  }

  /** Reports an iterate. One that is not `counted` as an iteration is reported only if it may be a solution. */
  continues(own: ConeIterate, counted = true): boolean {
    const { scaled, monitor, phase, foothold, work } = this;
    const { tolerance } = monitor;
    if (phase === "ray search") this.proved = this.search.revealsRay(own.x, work.fill(0));
    if (phase !== "phase one" && (this.proved || own.x.normInf() > LOST)) return false;
    const x = phase === "ray search" ? work.combine(1, foothold, 1, own.x) : own.x;
    const y = own.y.slice(0, scaled.b.length);
    const [objective, violation] = [scaled.objective(x), scaled.violation(x)];
    if (phase === "phase one" && violation <= Math.max(tolerance, FEASIBLE)) {
      foothold.copy(x);
      this.feasible = true;
      if (violation <= 0.01 * tolerance) return false;
    }
    const dual = !phase && own.dual;
    if (dual) this.stationarity = scaled.stationarity(dual.residual, y, dual.gap, objective);
    const stationarity = phase ? 1 : dual ? this.stationarity : 2 * Math.max(this.stationarity, tolerance);
    const error = Math.max(violation, stationarity);
    this.leastError = Math.min(this.leastError, error);
    const barrier = own.barrier! / scaled.weight;
    if (!counted && error > tolerance) return !monitor.ended;
    return monitor.continues({ ...own, x, y, objective, violation, stationarity, barrier, phase });
  }

  /** Tests multipliers that have grown large as a proof of conflict, which ends the run. */
  testConflict(y: Vector): void {
    if (this.phase !== "ray search") this.search.stopIfConflict(y, this.monitor);
  }

  /** Tests a long move of x as a ray. A convex objective has the same slope along its rays everywhere. */
  testRay(direction: Vector, x: Vector): void {
    if (!this.phase) this.proved = this.search.revealsRay(direction, this.convex ? this.work.fill(0) : x);
  }

  /** Far enough out to be evidence, and no farther, as rounding grows with the square of the distance. */
  private offerRay(): void {
    const { monitor, foothold: x, work } = this;
    const { Q, c, b, weight } = this.scaled;
    const { ray } = this.search;
    const product = Q?.multiply(ray, work) ?? work.fill(0);
    const descent = Math.max(0, -c.dot(ray) - product.dot(x));
    const bend = Math.max(0, -product.dot(ray));
    const depth = DEPTH * Math.max(weight, 1e-3);
    ray.scale(Math.max(Math.min(depth / descent, Math.sqrt(depth / bend)), 1e7 * x.normInf()));
    // The check sees the feasible point first, and then measures the ray from it.
    const y = new Vector(b.length);
    monitor.stopIfInfeasible({ x, y });
    monitor.stop("diverging", "a feasible ray descends for ever", { x: ray.axpy(1, x), y });
  }
}
