import { withCallOut } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import { Indices, Vector } from "../vectors/vector.js";

/** Why a recurrence returned, in the order of `Outcome` in assembly/krylov/control.ts. */
const OUTCOMES = [
  "running",
  "converged",
  "iteration-limit",
  "cancelled",
  "breakdown",
  "indefinite",
  "singular",
  "restart",
  "truncated",
  "boundary",
  "stagnant",
] as const;

export type Outcome = (typeof OUTCOMES)[number];

export function outcomeOf(code: number): Outcome {
  return OUTCOMES[code];
}

/** The leading fields of `Control` in assembly/krylov/control.ts, in order. */
const FIELDS = [
  "target",
  "limit",
  "iterations",
  "scale",
  "report",
  "truncation",
  "model",
  "residual",
  "size",
  "rounds",
] as const;

type Field = (typeof FIELDS)[number];

/** The stopping rule and the records of a recurrence. */
export class Control {
  readonly pointer: number;
  private readonly fields: Vector;
  /** The addresses of the history and of the factors. */
  private readonly lists: Indices;

  constructor({ history = false, factors = false } = {}) {
    this.pointer = kernels.krylovControl(history, factors) >>> 0;
    this.fields = new Vector(FIELDS.length, this.pointer);
    this.lists = new Indices(2, this.pointer + 8 * FIELDS.length);
    this.set({ scale: 1, report: -1 });
  }

  get(field: Field): number {
    return this.fields.data[FIELDS.indexOf(field)];
  }

  set(values: Partial<Record<Field, number>>): this {
    const { data } = this.fields;
    FIELDS.forEach((field, k) => (data[k] = values[field] ?? data[k]));
    return this;
  }

  /** Runs `work` while `report`, if given, is called after each step. It returns false to cancel. */
  watched<T>(report: (() => unknown) | undefined, work: () => T): T {
    return withCallOut(
      () => Number(report?.() !== false),
      (handle) => (this.set({ report: report ? handle : -1 }), work()),
    );
  }

  /** What a user's `onIteration` is told. */
  get progress(): { iteration: number; residual: number } {
    return { iteration: this.get("iterations"), residual: this.get("residual") };
  }

  /** Forgets the steps so far, for a new system. */
  reset(): this {
    for (let k = 0; k < 2; k++) this.list(k)?.fill(0, 1);
    return this.set({ iterations: 0, model: 0, size: 0 });
  }

  /** The residual norm after each step. Valid until the next step. */
  get history(): Vector {
    return this.entries(0);
  }

  /** For each step k of T = L·B·Lᵀ: B[k, k], B[k, k−1], L[k, k−1], L[k, k−2]. Valid until the next step. */
  get factors(): Vector {
    return this.entries(1);
  }

  /** A list's address and length. */
  private list(k: number): Int32Array | undefined {
    const pointer = this.lists.data[k] >>> 0;
    return pointer ? new Indices(2, pointer).data : undefined;
  }

  private entries(k: number): Vector {
    const [pointer, length] = this.list(k) ?? [0, 0];
    return new Vector(length, pointer >>> 0);
  }
}
