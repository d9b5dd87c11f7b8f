// The homogeneous embedding of a convex program, as in Goulart and Chen, Clarabel: an interior-point solver for conic
// programs with quadratic objectives (2024). With x and z in the cones and τ, κ > 0, it drives to zero
//   r = A·x − τ·b,   s = Q·x + τ·c + Aᵀ·y − z,   gap = xᵀz + τ·κ,   and with them κ + cᵀx + bᵀy + xᵀQx/τ.
// Then (x, y)/τ is a solution, or else τ vanishes and x is a ray or y a proof of conflict.
import { Stacked } from "../../../linalg/vectors/stacked.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../../model/cone-program.js";
import { EmbeddedSystem } from "./newton.js";

/** The least eigenvalue of a start. A semidefinite program does better with its dual variables deeper. */
const DEPTH = { warm: 0.01, cold: 1, semidefinite: 10 };
/** Below this κ/τ the run is closing in on a solution. */
const CLOSING = 1e-3;
/** An error of a step above this calls for pivoting. One above 1 would raise the residuals. */
const FAILURE = 0.3;
const SHORTEST = 1e-7;

export class Embedding {
  readonly x: Vector;
  readonly y: Vector;
  tau = 1;
  kappa = 1;
  gap = 1;
  /** The share of its direction that the last step took. */
  step: number | undefined;
  /** s and r */
  readonly residual: Stacked;
  readonly newton: EmbeddedSystem;
  private readonly z: Vector;
  private readonly lambda: Vector;
  /** Sᵀ·s and r */
  private readonly scaled: Stacked;
  private readonly right: Vector;
  private readonly solution: Vector;
  /** The scaled steps of x and z, and the relative steps of τ and κ. */
  private readonly dx: Vector;
  private readonly dz: Vector;
  private dTau = 0;
  private dKappa = 0;
  private readonly work: Vector;

  constructor(private readonly program: ConeProgram) {
    const { rows: m, columns: n } = program.A;
    [this.x, this.z, this.lambda, this.dx, this.dz, this.work] = [n, n, n, n, n, n].map((size) => new Vector(size));
    [this.y, this.right, this.solution] = [m, n + m + 1, n + m + 1].map((size) => new Vector(size));
    [this.residual, this.scaled] = [new Stacked(n, m), new Stacked(n, m)];
    this.newton = new EmbeddedSystem(program);
    this.start();
    this.measure();
  }

  get mu(): number {
    return this.gap / (this.program.cones.degree + 1);
  }

  /** One step of Mehrotra's predictor and corrector. False if there is none. */
  advance(): boolean {
    const { newton, tau, kappa, mu, lambda, dx, dz } = this;
    const { cones } = this.program;
    const balance = this.linearize();
    dz.affine(-1, lambda);
    this.findDirection(1, -1, balance, false);
    const sigma = (1 - Math.min(1, this.stepToBoundary())) ** 3;

    // λ∘(dx + dz) = σμ·e − λ∘λ − the product of the predictor's steps, and likewise for τ and κ.
    cones.divide(cones.multiply(dz, dx).combine(sigma * mu, cones.identity, -1, dz), lambda).axpy(-1, lambda);
    const sum = (sigma * mu) / (tau * kappa) - 1 - this.dTau * this.dKappa;
    const error = this.findDirection(1 - sigma, sum, balance, true);
    if (!(error <= FAILURE) && newton.system.pivot()) return cones.moveBetween(this.x, this.z) && this.advance();
    if (!(error <= 1)) return newton.system.steady() && cones.moveBetween(this.x, this.z) && this.advance();
    const boundary = this.stepToBoundary();
    // A short step keeps further from the boundary, as the point is then badly centred.
    return this.move(Math.min(1, boundary * (0.9 + 0.09 * Math.min(1, boundary))), 1 - sigma);
  }

  /** Sets up Newton's equations. Returns τ times the residual of the last row, κ + cᵀx + bᵀy + xᵀQx/τ. */
  private linearize(): number {
    const { newton, x, y, z, tau, residual } = this;
    const { Q, c, b, cones } = this.program;
    const { column, row } = newton;
    const [sizeOfX, sizeOfY] = [Math.max(tau, x.normInf()), Math.max(tau, y.normInf(), z.normInf())];
    newton.factor(sizeOfX / tau, sizeOfY / tau);
    cones.scale(this.lambda.copy(z), true);
    cones.scale(this.scaled.set(residual.variables, residual.rows).variables, true);
    cones.scale(column.variables.affine(tau, c), true);
    column.rows.affine(-tau, b);
    const Qx = Q ? Q.multiply(x, row.variables) : row.variables.fill(0);
    const corner = -tau * this.kappa - Qx.dot(x);
    (Q ? cones.scale(Qx, true) : Qx).combine(2, Qx, 1, column.variables);
    row.rows.affine(tau, b);
    // Near a solution the last column is nearly what the leading block makes of minus the iterate.
    const near = this.kappa < CLOSING * tau ? this.solution.fill(1) : undefined;
    near?.slice(0, x.length).copy(this.lambda).addProduct(1, cones.free, x);
    near?.slice(x.length, x.length + y.length).copy(y);
    const floor = (size: number, left: Vector) => Math.max(left.normInf(), this.mu / size, 1e-13 * size);
    newton.border(corner, this.gap, [floor(sizeOfX, residual.variables), floor(sizeOfY, residual.rows)], near);
    return tau * (c.dot(x) + b.dot(y)) - corner;
  }

  /** The direction that removes the share η of the residuals, with dx + dz as `dz` is now and dτ + dκ = sum. */
  private findDirection(eta: number, sum: number, balance: number, refined: boolean): number {
    const { newton, right, solution, dx, dz } = this;
    const last = right.length - 1;
    right.slice(0, last).affine(-eta, this.scaled.all).slice(0, dz.length).axpy(1, dz);
    right.data[last] = -eta * balance - sum * this.tau * this.kappa;
    const error = refined ? newton.refine(right, solution) : (newton.solve(right, solution), 0);
    this.dKappa = sum - (this.dTau = solution.data[last]);
    dz.axpy(-1, dx.copy(solution)).addProduct(-1, this.program.cones.free, dz);
    return error;
  }

  private stepToBoundary(): number {
    const { cones } = this.program;
    const [primal, dual] = [this.dx, this.dz].map((d) => cones.stepFrom(this.lambda, this.work.copy(d)));
    return Math.min(primal, dual, 1 / Math.max(0, -this.dTau, -this.dKappa));
  }

  /** z moves as the dual rows demand, so that rounding in the step does not spoil them. */
  private move(longest: number, eta: number): boolean {
    const { x, y, z, dx, dz, dTau, work, lambda, solution } = this;
    const { Q, c, A, cones } = this.program;
    const dy = solution.slice(x.length, x.length + y.length);
    cones.scale(dx);
    A.transposeMultiplyAdd(1, dy, Q ? Q.multiply(dx, dz) : dz.fill(0));
    dz.axpy(eta, this.residual.variables)
      .axpy(dTau * this.tau, c)
      .addProduct(-1, cones.free, dz);
    for (let t = longest; t > SHORTEST; t *= 0.7) {
      if (!cones.moveBetween(work.combine(1, x, t, dx), lambda.combine(1, z, t, dz))) continue;
      x.copy(work);
      z.copy(lambda);
      y.axpy(t, dy);
      this.tau *= 1 + t * dTau;
      this.kappa *= 1 + t * this.dKappa;
      this.step = t;
      this.measure();
      return this.residual.all.isFinite();
    }
    return false;
  }

  private measure(): void {
    const { x, z, tau, residual } = this;
    const { A, b } = this.program;
    A.multiplyAdd(1, x, residual.rows.affine(-tau, b));
    this.dualSlack(residual.variables).axpy(-1, z);
    this.gap = x.dot(z) + tau * this.kappa;
  }

  private dualSlack(out: Vector): Vector {
    const { Q, c, A } = this.program;
    return A.transposeMultiplyAdd(1, this.y, (Q ? Q.multiply(this.x, out) : out.fill(0)).axpy(this.tau, c));
  }

  /** An earlier solution, or else the x and z of least norm that satisfy the rows, moved into the cones. */
  private start(): void {
    const { x, y, z, newton, scaled: right, residual: out } = this;
    const { A, b, cones, start, startMultipliers } = this.program;
    x.copy(start);
    if (startMultipliers) y.copy(startMultipliers);
    else {
      cones.moveTo(cones.identity);
      newton.factor(1, 1);
      A.multiplyAdd(-1, x, right.rows.copy(b));
      newton.solveBlock(right.all, out.all);
      x.axpy(1, cones.scale(out.variables));
      cones.scale(this.dualSlack(right.variables), true).scale(-1);
      right.rows.fill(0);
      newton.solveBlock(right.all, out.all);
      y.copy(out.rows);
      // Dependent rows that conflict, or free variables that nothing holds, have no such point.
      if (!(Math.max(x.normInf(), y.normInf()) < 1e6)) for (const v of [x, y]) v.fill(0);
    }
    this.dualSlack(z).addProduct(-1, cones.free, z);
    const matrices = cones.blocks.some(({ type }) => type === "semidefinite");
    for (const v of [x, z]) {
      const depth = startMultipliers ? DEPTH.warm : matrices && v === z ? DEPTH.semidefinite : DEPTH.cold;
      v.axpy(depth + Math.max(0, -cones.spectrum(v).min()), cones.identity);
    }
    while (!cones.moveBetween(x, z) && x.isFinite() && z.isFinite())
      for (const v of [x, z]) v.axpy(v.normInf(), cones.identity);
    this.kappa = x.dot(z) / cones.degree || 1;
  }
}
