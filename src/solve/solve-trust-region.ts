import { checkKeys, readNumbers } from "../arguments.js";
import { readOperator, type LinearOperator } from "../linalg/krylov/input.js";
import type { Triangle } from "../linalg/sparse/matrix-input.js";
import { Vector } from "../linalg/vectors/vector.js";
import { Ball } from "../methods/cone/trust-region/ball.js";
import type { Status } from "../parts/monitor.js";
import { flag, numeric, observer, readSettings } from "../settings.js";
import { scoped } from "../wasm/arena.js";
import { poll } from "../wasm/host.js";
import { Clock } from "./iterate/clock.js";
import { commonSettings } from "./options.js";
import { checkBall } from "./verify/ball-check.js";

/** Minimize ½xᵀPx + qᵀx subject to ‖x‖₂ ≤ radius. */
export interface TrustRegionInput {
  /** Symmetric, with both triangles unless `triangle` is given, or a function that multiplies. It may be indefinite. */
  P: LinearOperator;
  q: ArrayLike<number>;
  radius: number;
  /** Says that P holds only this triangle. */
  triangle?: Triangle;
}

/** The options of `solveTrustRegion`. */
export interface TrustRegionOptions {
  /** Stop at gap ≤ tolerance·|objective|. Default 1e-8. */
  tolerance?: number;
  /** Default 3000. */
  maxIterations?: number;
  /** In seconds. */
  timeLimit?: number;
  /**
   * `false` skips the eigenvalue, which is most of the work. The answer is still the minimizer if P is positive
   * semidefinite, and otherwise a first-order point. Default true.
   */
  global?: boolean;
  /** Whether η rises by the gap, as in the paper's experiments, or by the projected gradient. Default true. */
  gapRule?: boolean;
  /** Called at the start and after each iteration. Return `false` to stop. */
  onIteration?: (progress: { iteration: number; objective: number; gap: number }) => unknown;
}

/** The result of `solveTrustRegion`. */
export interface TrustRegionResult {
  status: Exclude<Status, "infeasible" | "unbounded">;
  /** Always inside the ball. */
  x: Float64Array;
  objective: number;
  /** λ ≥ 0 with (P + λI)x + q = 0. */
  multiplier: number;
  /** How far the objective can be above the minimum. Without `global`, that holds only for a semidefinite P. */
  gap: number;
  iterations: number;
  /** Steps of conjugate gradients. */
  innerIterations: number;
}

/**
 * The global minimizer of a quadratic in a ball, the hard case included, from one eigenpair of P and products with it.
 * Lu and Yuan, SIAM J. Optim. 18 (2007), Algorithm 5.2.
 *
 * @example
 * solveTrustRegion({ P: [[-2, 0], [0, 1]], q: [0, -1], radius: 1 }).objective; // −7/6
 */
export function solveTrustRegion(problem: TrustRegionInput, options?: TrustRegionOptions): TrustRegionResult {
  checkKeys("problem", problem, ["P", "q", "radius", "triangle"]);
  const table = {
    tolerance: commonSettings.tolerance,
    maxIterations: commonSettings.maxIterations,
    timeLimit: commonSettings.timeLimit,
    global: flag(true),
    gapRule: flag(true),
    onIteration: observer<{ iteration: number; objective: number; gap: number }>(),
  };
  const { tolerance, maxIterations, timeLimit, global, gapRule, onIteration } = readSettings("options", table, options);
  const radius = numeric(1, { min: 1e-150, max: 1e150 }).read("radius", problem.radius);
  const q = readNumbers("q", problem.q);
  const clock = new Clock({ timeLimit });

  return scoped(() => {
    const P = readOperator("P", problem.P, q.length, true, problem.triangle);
    const c = Vector.from(q);
    const ball = new Ball(P, c, radius);
    // In the ball the objective is at least the shifted one plus ½·shift·Δ², and on the sphere it equals that.
    const onSphere = () => ball.objective + 0.5 * ball.shift * radius ** 2;
    let ending: TrustRegionResult["status"] = "stalled";
    const continues = () => {
      const { iterations: iteration, gap } = ball;
      if (onIteration?.({ iteration, objective: onSphere(), gap }) === false) ending = "cancelled";
      else if (iteration >= maxIterations) ending = "iteration-limit";
      poll();
      return ending === "stalled" && !(gap <= 0.5 * tolerance * Math.abs(onSphere()));
    };
    const interruption = clock.watch(() => {
      if (global) ball.convexify(Math.max(1e-13, 0.1 * tolerance));
      ball.descend(continues, gapRule);
    });

    const x = ball.finish(c.clone());
    const lowerBound = onSphere() - ball.gap;
    const { grade, objective, multiplier, gap } = checkBall(
      { P, q: c, radius },
      x,
      lowerBound,
      ball.shiftError,
      tolerance,
    );
    const unsolved = Number.isFinite(objective) ? ending : "evaluation-error";
    return {
      status: interruption ?? (grade === "optimal" || (grade && unsolved === "stalled") ? grade : unsolved),
      x: x.isFinite() ? x.toArray() : new Float64Array(q.length),
      objective,
      multiplier,
      gap,
      iterations: ball.iterations,
      innerIterations: ball.innerIterations,
    };
  });
}
