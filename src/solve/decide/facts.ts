// What the rules of the table may ask about a problem. Each fact is worked out only if it is asked for.
import { hasPositiveDiagonal, isConvex } from "../../parts/qp/convexity.js";
import { hasDenseHessian } from "../prepare/survey.js";
import type { Task } from "../prepare/task.js";
import type { History } from "./history.js";

/** Up to this many variables, and ten times as many rows, dense quasi-Newton SQP is cheap; and very cheap. */
const SMALL = 150;
const TINY = 60;
/** The dual active-set method costs about n³, which pays for so few variables, or for matrices this full. */
const DENSE = { always: 40, most: 800, fullness: 0.1 };
/** The most variables and rows for the primal active-set method. */
const SMALL_QP = 200;

export class Facts {
  constructor(
    private readonly task: Task,
    private readonly history: History,
  ) {}

  get cones(): boolean {
    return this.task.structure.cones;
  }

  get squares(): boolean {
    return this.task.structure.squares;
  }

  /** Whether the functions are the user's own, which may be costly and must not be called outside the bounds. */
  get opaque(): boolean {
    return this.task.nlp.opaque !== undefined;
  }

  get warm(): boolean {
    return this.task.options.warmStart !== undefined;
  }

  get equalities(): boolean {
    return this.task.structure.equalities > 0;
  }

  get rows(): boolean {
    return this.equalities || this.task.structure.inequalities > 0;
  }

  get unconstrained(): boolean {
    return !this.rows && this.task.structure.bounded === 0;
  }

  get small(): boolean {
    const { n, equalities, inequalities } = this.task.structure;
    return n <= SMALL && equalities + inequalities <= 10 * SMALL;
  }

  /** Small, with no second derivatives. */
  get secant(): boolean {
    return this.small && !this.task.structure.exactHessian;
  }

  /** Large and unconstrained, with a gradient, and with a Hessian that is missing or too dense to factorize. */
  get hessianFree(): boolean {
    const { nlp } = this.task;
    return this.unconstrained && nlp.n > SMALL && (nlp.hessian ? hasDenseHessian(nlp) : !nlp.differenced);
  }

  get tinyNonconvexModel(): boolean {
    const { n, m } = this.task.nlp;
    return (
      n <= TINY &&
      m <= 10 * TINY &&
      !this.opaque &&
      !this.warm &&
      this.history.attempts.some(({ nonconvex }) => nonconvex)
    );
  }

  /** A linear or quadratic program whose matrices can be had. */
  get quadratic(): boolean {
    const { structure, nlp } = this.task;
    return structure.quadraticProgram && (nlp.qp !== undefined || !hasDenseHessian(nlp) || !this.unconstrained);
  }

  /** With rows, from a cold start, and solved only once. */
  get tinyQp(): boolean {
    const { n, inequalities, bounded } = this.task.structure;
    const fits = n <= DENSE.always && this.rows && inequalities + bounded > 0;
    return fits && this.quadratic && !this.warm && !this.task.qp.workspaces;
  }

  get denseDefiniteQp(): boolean {
    if (!this.quadratic || this.tinyQp) return false;
    const { n, P, A } = this.task.qp;
    const full = n <= DENSE.most && P.pattern.entries + A.pattern.entries >= DENSE.fullness * n * n;
    return (n <= DENSE.always || full) && hasPositiveDiagonal(P);
  }

  get equalityQp(): boolean {
    const { inequalities, bounded } = this.task.structure;
    return this.quadratic && inequalities + bounded === 0 && !this.keepsFactors;
  }

  get boxQp(): boolean {
    return this.quadratic && !this.rows && !this.unconstrained && !this.keepsFactors;
  }

  get smallQp(): boolean {
    const { n, m } = this.task.nlp;
    return this.quadratic && n + m <= SMALL_QP;
  }

  /** On a convex QP that is solved again and again, the interior-point method keeps its factors for the next solve. */
  private get keepsFactors(): boolean {
    return this.task.qp.workspaces !== undefined && isConvex(this.task.qp);
  }
}
