// Errors across the boundary, where a structured clone would lose their class and fields.
import { EnvironmentError, InputError, KarushError, LimitError, ParseError } from "../errors.js";

/** A worker could not start, or died during a job. */
export class WorkerError extends KarushError {
  override name = "WorkerError";
}

export interface PackedError {
  readonly name: string;
  readonly message: string;
  readonly stack?: string;
  readonly field?: string;
  readonly file?: string;
  readonly line?: number;
  /** Whether the options are wrong whatever the problem. */
  readonly general?: boolean;
}

const generalErrors = /* @__PURE__ */ new WeakSet<Error>();

/** Whether every job with the same options would meet this error. */
export function concernsAll(error: Error): boolean {
  return error instanceof EnvironmentError || generalErrors.has(error);
}

export function packError(thrown: unknown): PackedError {
  const error = thrown instanceof Error ? thrown : new Error(String(thrown));
  const { name, message, stack } = error;
  return { ...(error instanceof KarushError && error), name, message, stack };
}

export function unpackError(packed: PackedError): Error {
  const classes: Record<string, { prototype: Error } | undefined> = {
    EnvironmentError,
    InputError,
    KarushError,
    LimitError,
    ParseError,
    WorkerError,
  };
  const { message, stack, general, ...fields } = packed;
  const error = Object.assign(new Error(message), fields);
  if (stack) error.stack = stack;
  if (general) generalErrors.add(error);
  return Object.setPrototypeOf(error, (classes[packed.name] ?? Error).prototype) as Error;
}
