// An array that the process has no memory for, as a typed error. The kernels' own memory is src/wasm's concern.
import { LimitError } from "./errors.js";
import { thrownByUser } from "./settings.js";

/** The words of V8, of Node's buffers and of JavaScriptCore. */
const REFUSED = /allocation failed|failed to allocate|out of memory/i;

/** Any other error stays as it is. */
export function asLimitError(error: unknown): unknown {
  if (!(error instanceof RangeError && REFUSED.test(error.message)) || thrownByUser.has(error)) return error;
  return new LimitError("out of memory: an array does not fit in the memory that this process may have", {
    cause: error,
  });
}

export function withinMemory<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asLimitError(error);
  }
}
