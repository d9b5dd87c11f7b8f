// What every iterative solver shares: a recurrence proposes a correction, and the true residual decides.
import { scoped } from "../../wasm/arena.js";
import type { Operator } from "../sparse/csc.js";
import { Vector } from "../vectors/vector.js";
import { Control, type Outcome } from "./control.js";

/**
 * How an iterative solve ended.
 * - `converged`: the true residual is within the tolerance.
 * - `stagnated`: more steps no longer lower the true residual.
 * - `inconsistent`: the matrix is singular to working precision, and the right-hand side is outside its range.
 * - `indefinite`: the method needs a positive definite matrix or preconditioner, and met one that is not.
 * - `breakdown`: the recurrence cannot go on, or a product was not finite.
 */
export type IterativeStatus =
  "converged" | "iteration-limit" | "stagnated" | "inconsistent" | "indefinite" | "breakdown" | "cancelled";

export interface IterationOptions {
  /** Stop at ‖b − Ax‖₂ ≤ tolerance·‖b‖₂. */
  tolerance: number;
  maxIterations: number;
  /** Told of each step and its estimate of the relative residual; `false` cancels. */
  onIteration?: (progress: { iteration: number; residual: number }) => unknown;
}

export interface IterationResult {
  status: IterativeStatus;
  iterations: number;
  /** ‖b − Ax‖₂ / ‖b‖₂, recomputed at the returned x. */
  residual: number;
  /** The relative residual at the start and after each step. Those between the first and last are the recurrence's. */
  history: Float64Array;
}

/** Adds to the zero vector d an approximate solution of A·d = r. It may overwrite r, whose norm is near 1. */
export type Recurrence = (r: Vector, d: Vector, control: Control) => Outcome;

/** A pass that ended early is repeated from the true residual only if it shrank that by this factor. */
const PROGRESS = 0.9;
/** A restart cycle that leaves more than this of the residual will do no better the next time. */
const STAGNANT_CYCLE = 1 - 1e-9;

const FAILURES: Partial<Record<Outcome, IterativeStatus>> = {
  singular: "inconsistent",
  breakdown: "breakdown",
  indefinite: "indefinite",
};

/**
 * Improves x towards the solution of A·x = b. It stays finite, and a failed pass that made it worse is undone.
 * A caller that wants more of the records gives its own control, which must keep the history.
 */
export function iterate(
  A: Operator,
  b: Vector,
  x: Vector,
  recurrence: Recurrence,
  { tolerance, maxIterations, onIteration }: IterationOptions,
  given?: Control,
): IterationResult {
  const size = b.norm2();
  if (size === 0) {
    x.fill(0);
    return { status: "converged", iterations: 0, residual: 0, history: new Float64Array(1) };
  }
  return scoped(() => {
    const r = new Vector(b.length);
    const trial = new Vector(b.length);
    const residualAt = (point: Vector) => A.multiply(point, r).combine(1, b, -1, r).norm2() / size;
    const initial = x.normInf() === 0 ? (r.copy(b), 1) : residualAt(x);
    const control = (given ?? new Control({ history: true })).set({ limit: maxIterations });
    let residual = initial;

    const passes = (): IterativeStatus => {
      if (!Number.isFinite(residual)) return "breakdown";
      while (residual > tolerance) {
        const before = control.get("iterations");
        if (before >= maxIterations) return "iteration-limit";
        // A power of two keeps the recurrence's squares in range and changes no digit.
        const unit = 2 ** Math.max(-1000, Math.min(1000, Math.round(Math.log2(residual * size))));
        control.set({ scale: unit / size, target: Math.max((tolerance * size) / unit, Number.EPSILON / 4) });
        const outcome = scoped(() => recurrence(r.scale(1 / unit), trial.fill(0), control));
        const reached = trial.combine(1, x, unit, trial).isFinite() ? residualAt(trial) : NaN;
        const ratio = reached / residual;
        if (!Number.isFinite(reached)) return FAILURES[outcome] ?? "breakdown";

        const interrupted = outcome === "iteration-limit" || outcome === "cancelled";
        if (ratio < 1 || interrupted || outcome === "truncated") {
          x.copy(trial);
          residual = reached;
        }
        if (residual <= tolerance || outcome === "truncated") break;
        if (interrupted || outcome === "indefinite") return outcome;
        if (!(ratio < (outcome === "restart" ? STAGNANT_CYCLE : PROGRESS))) return FAILURES[outcome] ?? "stagnated";
        // A correction that takes no step counts as one, so that the limit bounds the passes too.
        if (control.get("iterations") === before && ratio > 0.5) control.set({ iterations: before + 1 });
      }
      return "converged";
    };
    const status = control.watched(onIteration && (() => onIteration(control.progress)), passes);

    const iterations = control.get("iterations");
    const history = new Float64Array(iterations + 1).fill(residual);
    history.set(control.history.data.subarray(0, Math.max(0, iterations - 1)), 1);
    if (iterations > 0) history[0] = initial;
    return { status, iterations, residual, history };
  });
}
