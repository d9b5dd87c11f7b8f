// Compiles the embedded kernels on first use, and holds the instance that is current.
import { instantiateSync } from "@assemblyscript/loader";
import { EnvironmentError } from "../errors.js";
import { decodeBinary } from "./decode.js";
import { BINARY, CHECKED } from "./generated/binary.js";
import type { Kernels } from "./generated/exports.js";
import { host } from "./host.js";

export type { Kernels };

/** The instance of the arena that is running. Defined only inside `scoped` or `Resident.run`. */
export let kernels: Kernels;

/**
 * Pages cost nothing until they are touched, while the first growth makes V8 check every typed array in the process for
 * detachment, which halves the speed of JavaScript loops. Over 64 MiB in all, V8 answers with a full collection.
 * The checked kernels grow by nothing at every allocation, so they start small.
 */
const INITIAL_MEBIBYTES = CHECKED ? 1 : 30;

let compiled: WebAssembly.Module | undefined;

export function compile(binary: typeof BINARY): WebAssembly.Module {
  if (typeof WebAssembly !== "object") throw new EnvironmentError("Karush needs WebAssembly, which is missing here");
  const bytes = decodeBinary(binary);
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    const reason = WebAssembly.validate(bytes)
      ? "a policy forbids compiling WebAssembly here: add 'wasm-unsafe-eval' to script-src in the Content Security Policy"
      : "Karush needs WebAssembly SIMD, which this JavaScript engine lacks";
    throw new EnvironmentError(reason, { cause });
  }
}

/** V8 sets aside 10 GiB of addresses for each memory, unless it is told to check every access instead. */
function reserve(pages: number): WebAssembly.Memory {
  try {
    return new WebAssembly.Memory({ initial: pages });
  } catch (cause) {
    const remedy = "under ulimit -v, run node --disable-wasm-trap-handler, or put that flag in NODE_OPTIONS";
    throw new EnvironmentError(`the process has no address space for WebAssembly's memory; ${remedy}`, { cause });
  }
}

/** A new instance with a memory of its own. */
export function instantiate(mebibytes = INITIAL_MEBIBYTES): Kernels {
  compiled ??= compile(BINARY);
  const memory = reserve(16 * mebibytes);
  return instantiateSync(compiled, { host, env: { memory } }).instance.exports as unknown as Kernels;
}

export function useKernels(instance: Kernels): void {
  kernels = instance;
}
