// Lifetimes of WebAssembly memory: a call (`scoped`) or an object (`Resident`).
import { InputError } from "../errors.js";
import { CHECKED } from "./generated/binary.js";
import { withWatcher } from "./host.js";
import { instantiate, kernels, useKernels } from "./kernels.js";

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

/** An instance, with a view of its whole memory that is renewed when the memory has grown. */
export class Heap {
  private view = new Float64Array(0);

  constructor(readonly kernels = instantiate()) {}

  get floats(): Float64Array<ArrayBuffer> {
    if (this.view.length === 0) this.view = new Float64Array(this.kernels.memory.buffer);
    return this.view;
  }
}

/** Hands out one instance until it is both idle and large. */
class Pool {
  private heap: Heap | undefined;

  get(): Heap {
    return (this.heap ??= new Heap());
  }

  trim(): void {
    if (this.heap && this.heap.floats.byteLength > BYTES_WORTH_KEEPING && this.heap.kernels.bytesInUse() === 0) {
      this.heap = undefined;
      if (!CHECKED) queueMicrotask(promptCollection);
    }
  }
}

// Calls and long-lived objects use separate memories, so that a small object cannot pin what a large solve grew.
const callPool = new Pool();
const residentPool = new Pool();

/** A small solve makes hundreds of arrays of a few entries. Those up to this size share blocks, at no call into a kernel. */
const SMALL = { bytes: CHECKED ? -1 : 512, block: 2048 };

class Arena {
  readonly handle: number;
  /** What is left of the last shared block. */
  private next = 0;
  private end = 0;

  constructor(readonly heap: Heap) {
    this.handle = heap.kernels.openArena();
  }

  /** Runs `work` with allocations going here. */
  run<T>(work: () => T): T {
    const outer = current;
    const instance = this.heap.kernels;
    const outerHandle = instance.useArena(this.handle);
    makeCurrent(this);
    try {
      return work();
    } finally {
      instance.useArena(outerHandle);
      makeCurrent(outer);
    }
  }

  zeroed(bytes: number): number {
    if (!(bytes >= 0 && bytes <= SMALL.bytes)) return kernels.allocateZeroed(bytes) >>> 0;
    const size = (bytes + 15) & -16;
    if (this.next + size >= this.end) {
      this.next = kernels.allocateZeroed(SMALL.block) >>> 0;
      this.end = this.next + SMALL.block;
    }
    return (this.next += size) - size;
  }

  close(): void {
    this.heap.kernels.closeArena(this.handle);
  }
}

/** Like `kernels`, it is defined only inside `scoped` or `Resident.run`. */
let current: Arena;

function makeCurrent(arena: Arena): void {
  current = arena;
  useKernels(arena?.heap.kernels);
}

/** The address of so many zero bytes in the current arena. Unlike a kernel's block, they cannot be freed before it. */
export function zeroed(bytes: number): number {
  return current.zeroed(bytes);
}

/** The whole memory of the current `kernels`. It goes stale at the next allocation. */
export function allFloats(): Float64Array<ArrayBuffer> {
  return current.heap.floats;
}

/**
 * Runs `work` in a new arena, and frees all that it allocated on every exit. Scopes nest, and an inner one can use the
 * vectors of an outer one in the same `heap`. Nothing allocated inside may be used afterwards.
 */
export function scoped<T>(work: () => T, heap = current?.heap ?? callPool.get()): T {
  const arena = new Arena(heap);
  try {
    return arena.run(work);
  } finally {
    arena.close();
    if (current === undefined) callPool.trim();
  }
}

/** Where allocations go now. An object that allocates lazily keeps this, so that its parts live as long as it does. */
export function currentArena(): <T>(work: () => T) => T {
  const arena = current;
  return (work) => arena.run(work);
}

function close(arena: Arena): void {
  arena.close();
  residentPool.trim();
}

const finalizers = /* @__PURE__ */ new FinalizationRegistry(close);

/** The arena of an object that outlives a call. It is freed by `dispose`, or else once it has been collected. */
export class Resident {
  private arena: Arena | undefined;
  private running = 0;
  private unfinished: (() => void) | undefined;

  /** `owner` names the object in errors. */
  constructor(private readonly owner: string) {
    this.arena = new Arena(residentPool.get());
    finalizers.register(this, this.arena, this);
  }

  /** Runs `work` with this arena current. What it allocates stays; wrap temporaries in `scoped`. */
  run<T>(work: () => T): T {
    if (!this.arena) throw new InputError(this.owner, "used after dispose()");
    if (this.unfinished) this.renew(this.unfinished);
    const { arena } = this;
    this.running++;
    try {
      // The time limit of a solve whose callback has come here must not leave this object half changed.
      return withWatcher(undefined, () => arena.run(work));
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
    if (!this.arena) return;
    if (this.running > 0) throw new InputError(this.owner, "cannot be disposed from inside its own callback");
    finalizers.unregister(this);
    close(this.arena);
    this.arena = undefined;
  }
}
