import { currentArena } from "../wasm/arena.js";

/** What depends only on a problem's structure, kept for its next solve in the arena that was current at construction. */
export class Reusables {
  /** Whether the structure has changed, so that these are best thrown away. */
  outdated = false;
  private readonly kept = new Map<string, unknown>();
  private readonly taken = new Set<string>();
  private readonly inArena = currentArena();

  /** What is kept under `key`, made now if need be. Undefined if it is in use or no longer `fits`. */
  take<T>(key: string, make: () => T, fits: (kept: T) => boolean): T | undefined {
    if (this.taken.has(key)) return undefined;
    this.taken.add(key);
    if (!this.kept.has(key)) this.kept.set(key, this.inArena(make));
    const kept = this.kept.get(key) as T;
    if (fits(kept)) return kept;
    this.outdated = true;
    return undefined;
  }

  /** Call between the runs of methods. */
  giveBack(): void {
    this.taken.clear();
  }
}
