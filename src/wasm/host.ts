// The JavaScript side of assembly/host.ts.
import { LimitError } from "../errors.js";

/** Called by a kernel with the addresses of two arrays. */
type CallOut = (input: number, output: number) => number;

const callOuts: CallOut[] = [];
let watcher: (() => void) | undefined;

/** Runs `work` with a handle by which kernels can call `callOut`. */
export function withCallOut<T>(callOut: CallOut, work: (handle: number) => T): T {
  callOuts.push(callOut);
  try {
    return work(callOuts.length - 1);
  } finally {
    callOuts.pop();
  }
}

/** Runs `work` while long kernels and loops call `interrupt` now and then. It stops them by throwing. */
export function withWatcher<T>(interrupt: (() => void) | undefined, work: () => T): T {
  const outer = watcher;
  watcher = interrupt;
  try {
    return work();
  } finally {
    watcher = outer;
  }
}

/** Gives time limits and cancellation a chance inside a long phase. */
export function poll(): void {
  watcher?.();
}

/** The functions that were compiled for the tape that is being evaluated, by their numbers. */
export const compiled: { functions: readonly (() => number)[] } = { functions: [] };

export const host = {
  poll,
  runCompiled: (index: number): number => compiled.functions[index](),
  callOut: (handle: number, input: number, output: number): number => callOuts[handle](input >>> 0, output >>> 0),
  outOfMemory(bytes: number, addressable: number): never {
    const size = bytes < Infinity ? `a further ${Math.ceil(bytes / 2 ** 20)} MiB` : "the factor";
    const room = addressable ? "the memory that this process may have" : "the 4 GiB that WebAssembly can address";
    throw new LimitError(`out of memory: ${size} does not fit in ${room}`);
  },
};
