import { InputError } from "../errors.js";
import type { Triangle } from "../linalg/sparse/matrix-input.js";
import { noEvaluations } from "../model/evaluations.js";
import type { OriginalNlp } from "../model/nlp.js";
import type { QuadraticProblem } from "../model/problem.js";
import { readQp, withValues, type QpInput, type QpValues } from "../model/qp-input.js";
import { loadQp, type Qp } from "../model/qp.js";
import { qpAsNlp } from "../model/qp-nlp.js";
import { Resident } from "../wasm/arena.js";
import { runPipeline } from "./pipeline.js";
import { readOptions, type CheckedOptions, type Options } from "./options.js";
import { KeptQp } from "./prepare/kept-qp.js";
import { isSolved, type ResultData } from "./result.js";

/**
 * A quadratic program that is solved again and again with new values, as in a control loop. It keeps its analysis and
 * factors, and starts each solve from the last solution.
 *
 * @example
 * const solver = new QpSolver({ P, q, A, l, u });
 * for (const sides of measurements) apply(solver.update({ l: sides, u: sides }).solve().x);
 * solver.dispose();
 */
export class QpSolver {
  private problem: QuadraticProblem;
  private readonly triangle: Triangle | undefined;
  private readonly options: CheckedOptions;
  private readonly resident: Resident;
  private readonly qp: Qp;
  private readonly copy: KeptQp;
  private readonly nlp: OriginalNlp;
  private last: CheckedOptions["warmStart"];
  private solving = false;

  /** The patterns of P and A are fixed here: the entries listed in a sparse form, or the nonzero ones of dense rows. */
  constructor(problem: QpInput, options?: Options) {
    this.problem = readQp(problem);
    this.triangle = problem.triangle;
    this.options = readOptions(options);
    this.resident = new Resident("QpSolver");
    this.qp = this.resident.build(() => loadQp(this.problem));
    this.copy = this.resident.build(() => new KeptQp(this.qp));
    this.nlp = this.resident.build(() => qpAsNlp(this.qp));
  }

  /** Replaces the values that are given, and keeps the others. If it throws, nothing has changed. */
  update(values: QpValues): this {
    this.exclusively(() => {
      const { qp, problem: old } = this;
      const problem = (this.problem = withValues(old, values, this.triangle));
      for (const key of ["q", "lower", "upper", "constraintLower", "constraintUpper"] as const) {
        if (problem[key] !== old[key]) qp[key].load(problem[key]);
      }
      qp.constant = problem.constant;
      for (const key of ["P", "A"] as const) {
        if (problem[key] === old[key]) continue;
        qp[key].values.load(problem[key].values);
        this.copy.matricesChanged();
      }
    });
    return this;
  }

  /** Solves with the present values. `options`, if given, stand in for the constructor's during this solve. */
  solve(options?: Options): ResultData {
    return this.exclusively(() => {
      const { nlp, problem } = this;
      const checked = options === undefined ? this.options : readOptions(options);
      const warmStart = (options && checked.warmStart) ?? this.last ?? checked.warmStart;
      Object.assign(nlp.evaluations, noEvaluations());
      const result = runPipeline(problem, () => nlp, Object.assign({}, checked, { warmStart }), this.copy);
      if (isSolved(result)) this.remember(result);
      return result;
    });
  }

  /** Frees the solver's memory at once, without waiting for the garbage collector. */
  dispose(): void {
    this.resident.dispose();
  }

  /** Copies, as the user may change a result's arrays. */
  private remember({ x, multipliers: y, boundMultipliers: z }: ResultData): void {
    this.last ??= { x: x.slice(), y: y.slice(), z: z.slice() };
    this.last.x.set(x);
    this.last.y?.set(y);
    this.last.z?.set(z);
  }

  private exclusively<T>(work: () => T): T {
    if (this.solving) throw new InputError("QpSolver", "cannot be used from inside its own callback");
    this.solving = true;
    try {
      return this.resident.run(work);
    } finally {
      this.solving = false;
    }
  }
}
