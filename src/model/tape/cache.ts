// Keeps compiled tapes between solves of one problem, as plain data that goes when the problem does.
import type { ExpressionProblem } from "../problem.js";
import { CompiledTape } from "./compiled.js";
import { makeRecord, restoreRecord, saveRecord, type SavedRecord } from "./records.js";

type Part = "tape" | "jacobian" | "hessian" | "products";

interface Entry {
  readonly identity: readonly unknown[];
  readonly saved: Partial<Record<Part, SavedRecord>>;
  readonly compiled: CompiledTape;
}

export interface Parts extends Pick<Entry, "compiled"> {
  /** Restores a part of the problem's tape into the current arena, or else has `make` build it. */
  part(part: Part, make: () => number): number;
}

/** Beyond this many nodes and arguments, a tape's copy takes tens of megabytes, and building it little of a solve. */
const LARGE = 2_000_000;

const entries = /* @__PURE__ */ new WeakMap<Int32Array, Entry>();

/** All that a tape depends on. */
export function identityOf({ roots, graph, linear, sense, start, parameters }: ExpressionProblem): unknown[] {
  return [roots, graph, linear, sense, start.length, parameters.length];
}

export function isSame(identity: readonly unknown[], problem: ExpressionProblem): boolean {
  return identityOf(problem).every((part, k) => part === identity[k]);
}

/**
 * Copying out costs time and memory, so it is done only for a problem that has been seen before, or that has
 * parameters and is not large.
 */
export function partsOf(problem: ExpressionProblem): Parts {
  const { graph, parameters } = problem;
  const old = entries.get(problem.roots);
  const seen = old !== undefined && isSame(old.identity, problem);
  const { saved, compiled } = seen ? old : { saved: {} as Entry["saved"], compiled: new CompiledTape() };
  if (!seen) entries.set(problem.roots, { identity: identityOf(problem), saved, compiled });
  const keeps = seen || (parameters.length > 0 && graph.op.length + graph.argument.length < LARGE);
  const part: Parts["part"] = (part, make) => {
    if (saved[part]) return restoreRecord(saved[part]);
    const record = makeRecord(make);
    if (record !== 0 && keeps) saved[part] = saveRecord(record);
    return record;
  };
  return { part, compiled };
}
