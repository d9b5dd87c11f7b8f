// Lifetimes of WebAssembly memory: a call (`scoped`) or an object (`Resident`).
import { InputError } from "../errors.js";
import { CHECKED } from "./generated/binary.js";
import { withWatcher } from "./host.js";
import { instantiate, kernels, useKernels, type Kernels } from "./kernels.js";

/** A memory never shrinks, so an idle instance that has grown past this is dropped and left to the collector. */
const BYTES_WORTH_KEEPING = (CHECKED ? 2 : 128) * 2 ** 20;

/**
 * An idle process may not collect garbage for a long time. V8 starts when memory outside its heap has grown by 64 MiB,
 * and pages that are never written count as that without taking any room.
 */
function promptCollection(): void {
  try {
    new WebAssembly.Memory({ initial: 4096 });
  } catch {
    // The engine has collected all that it could before giving up.
  }
}

/** Hands out one instance until it is both idle and large. */
class Pool {
  private instance: Kernels | undefined;

  get(): Kernels {
    return (this.instance ??= instantiate());
  }

  trim(): void {
    if (this.instance?.bytesInUse() === 0 && this.instance.memory.buffer.byteLength > BYTES_WORTH_KEEPING) {
      this.instance = undefined;
      if (!CHECKED) queueMicrotask(promptCollection);
    }
  }
}

// Calls and long-lived objects use separate memories, so that a small object cannot pin what a large solve grew.
const callPool = new Pool();
const residentPool = new Pool();

function runIn<T>(instance: Kernels, arena: number, work: () => T): T {
  const outerInstance = kernels;
  const outerArena = instance.useArena(arena);
  useKernels(instance);
  try {
    return work();
  } finally {
    instance.useArena(outerArena);
    useKernels(outerInstance);
  }
}

/**
 * Runs `work` in a new arena, and frees all that it allocated on every exit. Scopes nest, and an inner one can use the
 * vectors of an outer one. Nothing allocated inside may be used afterwards.
 */
export function scoped<T>(work: () => T): T {
  const instance = kernels ?? callPool.get();
  const arena = instance.openArena();
  try {
    return runIn(instance, arena, work);
  } finally {
    instance.closeArena(arena);
    if (kernels === undefined) callPool.trim();
  }
}

/** Where allocations go now. An object that allocates lazily keeps this, so that its parts live as long as it does. */
export function currentArena(): <T>(work: () => T) => T {
  const instance = kernels;
  const arena = instance.useArena(0);
  instance.useArena(arena);
  return (work) => runIn(instance, arena, work);
}

interface Holding {
  instance: Kernels;
  arena: number;
}

function close({ instance, arena }: Holding): void {
  instance.closeArena(arena);
  residentPool.trim();
}

const finalizers = /* @__PURE__ */ new FinalizationRegistry(close);

/** The arena of an object that outlives a call. It is freed by `dispose`, or else once it has been collected. */
export class Resident {
  private holding: Holding | undefined;
  private running = 0;
  private unfinished: (() => void) | undefined;

  /** `owner` names the object in errors. */
  constructor(private readonly owner: string) {
    const instance = residentPool.get();
    this.holding = { instance, arena: instance.openArena() };
    finalizers.register(this, this.holding, this);
  }

  /** Runs `work` with this arena current. What it allocates stays; wrap temporaries in `scoped`. */
  run<T>(work: () => T): T {
    if (!this.holding) throw new InputError(this.owner, "used after dispose()");
    if (this.unfinished) this.renew(this.unfinished);
    const { instance, arena } = this.holding;
    this.running++;
    try {
      // The time limit of a solve whose callback has come here must not leave this object half changed.
      return withWatcher(undefined, () => runIn(instance, arena, work));
    } finally {
      this.running--;
    }
  }

  /**
   * Like `run`, for work that replaces what the object has computed, and checks its input before it starts. If it runs
   * out of memory half way, the next use tries it again.
   */
  renew(work: () => void): void {
    const { unfinished } = this;
    this.unfinished = undefined;
    try {
      this.run(work);
    } catch (error) {
      this.unfinished = error instanceof InputError ? unfinished : work;
      throw error;
    }
  }

  /** Like `run`, for a constructor: the arena is freed if `work` throws. */
  build<T>(work: () => T): T {
    try {
      return this.run(work);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  dispose(): void {
    if (!this.holding) return;
    if (this.running > 0) throw new InputError(this.owner, "cannot be disposed from inside its own callback");
    finalizers.unregister(this);
    close(this.holding);
    this.holding = undefined;
  }
}
