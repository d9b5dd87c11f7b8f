// A problem made ready for methods: presolved, sized, and scaled on request.
import { InputError } from "../../errors.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Method } from "../../methods/method.js";
import type { OriginalNlp, Start } from "../../model/nlp.js";
import type { ProblemBase } from "../../model/problem.js";
import type { Qp } from "../../model/qp.js";
import { qpOf } from "../../model/qp-nlp.js";
import { structureOf, type Structure } from "../../model/structure.js";
import { currentArena, scoped } from "../../wasm/arena.js";
import { methods } from "../iterate/method-table.js";
import type { CheckedOptions } from "../options.js";
import { presolve } from "./presolve.js";
import { Presolved } from "./presolved.js";
import type { KeptQp } from "./kept-qp.js";
import { sizesOf } from "./kept-sizes.js";
import { Scaled } from "./scaling.js";
import { reviseSizes, type Sizes, type Subject } from "./sizes.js";
import { hasDenseHessian } from "./survey.js";
import { areAlike, haveMoved, isWellWritten, unitsOf, type Units } from "./units.js";
import { withinLinearRows } from "./within-rows.js";

/** Turns the minimization's multipliers into the user's, or back. */
export function inSense(problem: ProblemBase, values: Float64Array): Float64Array {
  return problem.sense === "maximize" ? values.map((value) => 0 - value) : values;
}

/** Throws if a warm start is of the wrong size. */
export function startOf(problem: ProblemBase, { warmStart }: CheckedOptions): Start {
  if (!warmStart) return { x: problem.start };
  const [n, m] = [problem.start.length, problem.constraintLower.length];
  const { x, y = new Float64Array(m), z = new Float64Array(n) } = warmStart;
  for (const [name, { length }, expected] of [
    ["x", x, n],
    ["multipliers", y, m],
    ["boundMultipliers", z, n],
  ] as const) {
    if (length !== expected)
      throw new InputError(`options.warmStart.${name}`, `expected ${expected} entries, got ${length}`);
  }
  return warmStart.y || warmStart.z ? { x, y: inSense(problem, y), z: inSense(problem, z) } : { x };
}

/** The units of a run. */
export interface Scaling {
  /** Revised sizes, in place of those of the start. */
  readonly sizes: Sizes | undefined;
  /** Whether the method is given the user's own units all the same. */
  readonly asWritten: boolean;
}

export class Task implements Subject {
  readonly start: Start;
  readonly presolved: Presolved;
  readonly structure: Structure;
  /** The functions as methods are given them. `nlp` is what everything else may call. */
  private readonly functions: OriginalNlp;
  readonly nlp: OriginalNlp;
  readonly formsHessian: boolean;
  /** Whether there is no objective at all. */
  readonly feasibilityOnly: boolean;
  private found: Sizes | undefined;
  /** Whether runs may be scaled at all, and whether the first is not. */
  readonly scales: boolean;
  readonly asWritten: boolean;
  private readonly inArena = currentArena();
  private revision: { x: Float64Array; sizes: Sizes } | undefined;
  private readonly forms: { sizes: Sizes | undefined; scaled: Scaled }[] = [];

  /**
   * `kept` is where a QP that is solved again and again keeps its scaled matrices and its sizes. `vet` may throw, and
   * sees the structure before the sizes are sought, which by differences takes many evaluations.
   */
  constructor(
    readonly problem: ProblemBase,
    nlp: OriginalNlp,
    readonly options: CheckedOptions,
    private readonly kept?: KeptQp,
    vet?: (structure: Structure) => void,
  ) {
    const method: Method | undefined = methods[options.method];
    this.functions = nlp;
    nlp.setNoise?.(method?.noise?.(options.settings) ?? 0);
    this.nlp = method?.keepsLinearRows && nlp.opaque && nlp.linearRows.includes(1) ? withinLinearRows(nlp) : nlp;
    this.formsHessian = !method || method.formsHessian === true;
    const start = startOf(problem, options);
    this.scales = options.scaling && !method?.needsUsersUnits?.(options.settings);
    this.presolved = this.scales ? presolve(nlp) : new Presolved(nlp);
    this.structure = structureOf(nlp, this.bounds);
    vet?.(this.structure);
    // Where every slope costs many calls, even a modest gain by scaling is worth having.
    const eager = !method && !nlp.hessian && nlp.differenced;
    this.asWritten = !this.scales || (!eager && isWellWritten(problem, this.sizes));
    this.start = nlp.auxiliaries?.lift(start, this.sizes) ?? start;
    this.feasibilityOnly =
      nlp.objectiveDegree <= 1 &&
      scoped(() => {
        const gradient = new Vector(nlp.n);
        nlp.gradient(nlp.start, gradient);
        return gradient.normInf() === 0;
      });
  }

  get bounds(): Subject["bounds"] {
    return this.presolved.bounds;
  }

  /** The sizes at the start. Without scaling they are found only when the check first needs them. */
  get sizes(): Sizes {
    return (this.found ??= this.inArena(() => this.kept?.sizes(this) ?? sizesOf(this)));
  }

  /** Whether a method has found the problem to be a quadratic program that is not convex. */
  get nonconvexQp(): boolean {
    return this.forms.some(({ scaled }) => scaled.nlp.qp?.convex === false);
  }

  /** The matrices of a quadratic program as the first run is given them. */
  get qp(): Qp {
    return qpOf(this.scaled({ sizes: undefined, asWritten: this.asWritten }).nlp);
  }

  /** The problem as a run with this scaling and start is to see it. Its warm start lives in the current arena. */
  startRun(scaling: Scaling, start: Start): Scaled {
    const { y, z } = start;
    const x = this.nlp.auxiliaries?.loosen(start, scaling.sizes ?? this.sizes) ?? start.x;
    this.nlp.reusables?.giveBack();
    const scaled = this.scaled(scaling);
    const warmStart = y && z && { y: Vector.from(y), z: Vector.from(z) };
    if (warmStart) this.presolved.carry(warmStart);
    scaled.startAt(x, warmStart);
    return scaled;
  }

  /** The sizes at the start, for variables that range only this share as far. */
  shrunk(share: number): Sizes {
    const { variables, rows, objective } = this.sizes;
    const scaled = (sizes: Vector) => this.inArena(() => sizes.clone().scale(share));
    return { ...this.sizes, variables: scaled(variables), rows: scaled(rows), objective: share * objective };
  }

  /** The sizes as they look from x. */
  revised({ sizes: earlier = this.sizes }: Scaling, x: Float64Array): Sizes {
    if (this.revision?.x !== x) this.revision = { x, sizes: this.inArena(() => reviseSizes(this, earlier, x)) };
    return this.revision.sizes;
  }

  /**
   * Whether a run that has ended at x should go on in other units. If it has `converged` in its own, any clear
   * difference will do; otherwise the sizes as a whole must have moved.
   */
  outgrown(scaling: Scaling, x: Float64Array, converged: boolean): boolean {
    if (!this.scales) return false;
    const [earlier, revised] = [scaling.sizes ?? this.sizes, this.revised(scaling, x)];
    if (!converged) return scoped(() => haveMoved(earlier, revised));
    return scoped(() => !areAlike(this.unitsFor(scaling.asWritten ? undefined : earlier), this.unitsFor(revised)));
  }

  /** Runs in a row with the same scaling share one form of the problem, and so its matrices if it is a QP. */
  private scaled({ sizes, asWritten }: Scaling): Scaled {
    const { functions, bounds, kept, forms, structure, options } = this;
    const wanted = asWritten ? undefined : (sizes ?? this.sizes);
    const latest = forms.at(-1);
    if (latest && latest.sizes === wanted) return latest.scaled;
    const scaled = this.inArena(() => {
      const units = this.unitsFor(wanted);
      const made = Scaled.of(functions, bounds, kept ? kept.nearestUnits(units) : units, kept);
      const expands =
        options.method === "auto" && structure.quadraticProgram && !made.nlp.qp && !hasDenseHessian(functions);
      return expands ? made.withMatrices() : made;
    });
    forms.push({ sizes: wanted, scaled });
    return scaled;
  }

  private unitsFor(sizes: Sizes | undefined): Units | undefined {
    return sizes && unitsOf(this.problem, sizes);
  }
}
