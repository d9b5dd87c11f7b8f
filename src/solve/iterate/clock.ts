// The time limit and outside cancellation. They interrupt by an exception, so that they also hold inside long phases.
import { withWatcher } from "../../wasm/host.js";

export type Interruption = "time-limit" | "cancelled";

export class Clock {
  private readonly started = performance.now();
  private interruption: Interruption | undefined;

  constructor(private readonly options: { readonly timeLimit: number; readonly interrupted?: () => boolean }) {}

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Runs `work`, and tells why if it was cut short. */
  watch(work: () => void): Interruption | undefined {
    const { timeLimit, interrupted } = this.options;
    const watcher = () => {
      if (interrupted?.()) this.interruption = "cancelled";
      else if (timeLimit < Infinity && this.seconds >= timeLimit) this.interruption = "time-limit";
      // The clock itself is thrown, which no user's exception and no other solve's can be mistaken for.
      if (this.interruption) throw this;
    };
    try {
      withWatcher(watcher, work);
      return undefined;
    } catch (thrown) {
      if (thrown !== this) throw thrown;
      return this.interruption;
    }
  }

  /** Runs `work` to its end, whatever limits this solve or one around it has. */
  unwatched<T>(work: () => T): T {
    return withWatcher(undefined, work);
  }
}
