import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";

/** Node's threads for V8's own work. */
const POOL = 4;

/**
 * V8 optimizes hot kernels on all threads of the pool at once, and on a small machine they take the solver's core from
 * it for milliseconds at a time. Call it once the code has been loaded, as bytecode holds only for unchanged flags.
 */
export function keepOneCore(): void {
  const cores = availableParallelism();
  if (cores > POOL || process.versions.bun || process.versions.deno) return;
  setFlagsFromString(`--wasm-num-compilation-tasks=${Math.max(1, cores - 1)}`);
}
