import { wrap, type Remote } from "comlink";

/** A worker that starts when it is needed and does one call at a time. A new call ends one that is still running. */
export class Background<Service> {
  private thread: { worker: Worker; service: Remote<Service> } | undefined;
  private abandon: (() => void) | undefined;

  constructor(private readonly start: () => Worker) {}

  /** Gives undefined if the call is cancelled. */
  async call<T>(request: (service: Remote<Service>) => Promise<T>): Promise<T | undefined> {
    this.cancel();
    if (!this.thread) {
      const worker = this.start();
      this.thread = { worker, service: wrap<Service>(worker) };
    }
    const { worker, service } = this.thread;
    try {
      return await new Promise<T | undefined>((resolve, reject) => {
        this.abandon = () => resolve(undefined);
        worker.onerror = ({ message }) => {
          reject(new Error(`the worker failed: ${message ?? "it could not be loaded"}`));
          this.end();
        };
        request(service).then(resolve, reject);
      });
    } finally {
      if (this.thread?.worker === worker) this.abandon = undefined;
    }
  }

  cancel(): void {
    if (this.abandon) this.end();
  }

  /** Ends the worker, which frees its memory. */
  end(): void {
    this.thread?.worker.terminate();
    this.abandon?.();
    this.thread = this.abandon = undefined;
  }
}
