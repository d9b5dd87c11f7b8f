// Algorithms I to IV of Gould, Hribar and Nocedal for min ½xᵀHx + cᵀx subject to B·x = b: what each does around the
// one recurrence of projected-cg.ts.
import { InputError } from "../../errors.js";
import { choice, flag, numeric, type Settings } from "../../settings.js";
import { scoped } from "../../wasm/arena.js";
import type { Control, Outcome } from "../krylov/control.js";
import { usableDiagonal } from "../krylov/preconditioners.js";
import { identityMatrix } from "../sparse/blocks.js";
import type { Csc, Operator, SymmetricCsc } from "../sparse/csc.js";
import { Vector } from "../vectors/vector.js";
import { FundamentalBasis } from "./fundamental-basis.js";
import { projectedCgSteps } from "./projected-cg.js";
import { augmentedSystem, cosineMeter, normalEquations, type Projection } from "./projections.js";
import { invert } from "./system.js";

export const projectedCgSettings = {
  /** "basis" is Algorithm I. */
  projection: choice("augmented", "normal", "basis"),
  /** "none" is Algorithm II and "two-solve" III. "one-solve" is IV, or section 6.2 if G is not the identity. */
  residualUpdate: choice("one-solve", "two-solve", "none"),
  /** The most steps of refinement for one projection. */
  refinements: numeric(3, { min: 0, max: 100, integer: true }),
  /** θ_max of (3.15). */
  maxCosine: numeric(1e-12, { min: 0 }),
  /** gᵀg in place of rᵀg, in α and in the stopping test (end of section 6.1). */
  projectedNorm: flag(false),
  radius: numeric(Infinity, { above: 0 }),
};

/** A relative error in B·x = b above this, after `restore`, means that the rows contradict each other. */
export const INCONSISTENT = 1e-8;

type ProjectedCgSettings = Settings<typeof projectedCgSettings>;

export interface EqualityProblem {
  readonly H: Operator;
  readonly c: Vector;
  readonly B: Csc;
  readonly b: Vector;
  /** The preconditioner: positive definite on the null space of B. The identity if absent. */
  readonly G?: SymmetricCsc;
}

/** One of the algorithms, set up for a problem. It works on the solver's x and y. */
interface Variant {
  readonly rank: number;
  /** x += a solution of B·d = gap. */
  restore(gap: Vector): void;
  /** Iterates from the residual r. */
  steps(r: Vector, control: Control, relative: number): Outcome;
  /** Brings x and y up to date in the middle of `steps`. */
  refresh(): void;
  /** y ← the multipliers that fit the residual r best. */
  estimate(r: Vector): void;
}

export class ProjectedCg {
  /** H·x + c + Bᵀy = 0 at the solution. */
  readonly y: Vector;
  /** The last search direction: after "indefinite", one of nonpositive curvature in the null space. */
  readonly direction: Vector;
  /** Solves with the factors, refinement included. */
  solves = 0;
  /** The largest cosine (3.15) that a projection was left with. */
  cosine = 0;
  private readonly variant: Variant;

  /** x is the start, and is then improved in place. */
  constructor(
    private readonly qp: EqualityProblem,
    readonly x: Vector,
    private readonly settings: ProjectedCgSettings,
  ) {
    if (settings.projectedNorm && (qp.G || settings.projection === "basis")) {
      throw new InputError("options.projectedNorm", "holds only for an orthogonal projection");
    }
    this.y = new Vector(qp.B.rows);
    this.direction = new Vector(qp.B.columns);
    this.variant = settings.projection === "basis" ? this.withBasis() : this.withProjection(this.factorize());
  }

  get rank(): number {
    return this.variant.rank;
  }

  /** Moves x onto B·x = b, and returns the largest error left, relative to the size of the terms. */
  restore(): number {
    const { B, b } = this.qp;
    return scoped(() => {
      const gap = new Vector(B.rows);
      const terms = new Vector(B.rows);
      for (let pass = 0; ; pass++) {
        const size = B.raiseToRowMaxima(terms.absolute(b), this.x).normInf();
        const error = B.multiplyAdd(-1, this.x, gap.copy(b)).normInf() / (size || 1);
        if (error <= Number.EPSILON || pass === 3) return error;
        this.variant.restore(gap);
      }
    });
  }

  /** Iterates from a feasible x. `report` sees x and y after each step, and returns false to cancel. */
  run(control: Control, relative = 0, report?: () => unknown): Outcome {
    const told = report && (() => (this.variant.refresh(), report()));
    const outcome = scoped(() => control.watched(told, () => this.variant.steps(this.residual(), control, relative)));
    this.estimateMultipliers();
    return outcome;
  }

  /** (3.12), from the true gradient. */
  estimateMultipliers(): void {
    scoped(() => this.variant.estimate(this.residual()));
  }

  private residual(): Vector {
    const { H, c } = this.qp;
    const r = H.multiply(this.x, new Vector(c.length));
    return r.combine(-1, r, -1, c);
  }

  private factorize(): Projection {
    const { B, G } = this.qp;
    if (this.settings.projection === "augmented") {
      const projection = augmentedSystem(B, G ?? identityMatrix(B.columns));
      if (projection.definite || !G) return projection;
      throw new InputError("options.preconditioner", "must be positive definite on the null space of the constraints");
    }
    const diagonal = G ? usableDiagonal(G, false) : new Vector(B.columns).fill(1);
    if (G && (G.values.norm1() > diagonal.norm1() * (1 + 1e-12) || !(diagonal.min() > 0))) {
      throw new InputError("options.preconditioner", "must be a positive diagonal for the normal equations");
    }
    return normalEquations(B, diagonal);
  }

  /** Algorithms II to IV. */
  private withProjection(projection: Projection): Variant {
    const { x, y, direction: p, settings } = this;
    const { H, B, G } = this.qp;
    const { residualUpdate: update, refinements, maxCosine } = settings;
    const [v, none] = [new Vector(B.rows), new Vector(B.rows)];
    const cosineOf = cosineMeter(B);
    const refined = (r: Vector, g: Vector) => {
      projection.solve(r, none, g, v);
      let cosine = cosineOf(g);
      let steps = 0;
      for (; steps < refinements && cosine > maxCosine; steps++) {
        projection.refine(r, g, v);
        cosine = cosineOf(g);
      }
      this.solves += 1 + steps;
      return cosine;
    };
    /** r −= Bᵀv (6.1). With G = I that is g, which is free of the cancellation. */
    const shift = (r: Vector, g: Vector) => {
      if (G || update === "two-solve") B.transposeMultiplyAdd(-1, v, r);
      else r.copy(g);
      y.axpy(1, v);
    };
    return {
      rank: projection.rank,
      restore: (gap) => {
        const [zero, step] = [new Vector(x.length), new Vector(x.length)];
        projection.solve(zero, gap, step, v);
        x.axpy(1, step);
      },
      steps: (r, control, relative) => {
        let first = true;
        y.fill(0);
        const project = (r: Vector, g: Vector) => {
          if (update === "two-solve" || (update === "one-solve" && first)) {
            projection.solve(r, none, g, v); // (6.6)
            this.solves++;
            shift(r, g);
          }
          first = false;
          this.cosine = Math.max(this.cosine, refined(r, g));
          const product = r.dot(g);
          if (update === "one-solve")
            shift(r, g); // (6.23)
          else if (update === "none") y.copy(v);
          return product;
        };
        const measure = settings.projectedNorm ? "projected" : "product";
        return projectedCgSteps(H, project, { r, x, p }, control, { measure, radius: settings.radius, relative });
      },
      refresh() {},
      estimate: (r) => {
        const g = new Vector(x.length);
        projection.solve(r, none, g, y);
        projection.refine(r, g, y);
      },
    };
  }

  /** Algorithm I: CG on ZᵀHZ with the preconditioner ZᵀGZ. */
  private withBasis(): Variant {
    const { x, y, direction } = this;
    const { H, B, G } = this.qp;
    if (this.settings.radius < Infinity)
      throw new InputError("options.radius", 'needs a projection other than "basis"');
    const basis = new FundamentalBasis(B);
    const inverse = invert(basis.formReduced(G ?? identityMatrix(x.length)));
    const reduced = basis.reduced(H);
    const [origin, xZ, p] = [x.clone(), new Vector(basis.free.length), new Vector(basis.free.length)];
    const estimate = (r: Vector) => void basis.multipliers(r, y);
    const extend = () => basis.extend(xZ, undefined, x).axpy(1, origin); // (2.1), (2.2)
    return {
      rank: basis.rank,
      restore: (gap) => void x.axpy(1, basis.extend(undefined, gap, new Vector(x.length))),
      steps: (full, control, relative) => {
        origin.copy(x);
        const r = basis.reduce(full, xZ.fill(0).clone());
        const project = (r: Vector, g: Vector) => (this.solves++, inverse.multiply(r, g).dot(r));
        const outcome = projectedCgSteps(reduced, project, { r, x: xZ, p }, control, { relative });
        extend();
        basis.extend(p, undefined, direction);
        return outcome;
      },
      refresh: () => (extend(), this.estimateMultipliers()),
      estimate,
    };
  }
}
