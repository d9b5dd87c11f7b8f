import { byId } from "./dom.js";

/** A job's two signals: Stop keeps what it has found so far, and a job that is dropped must show nothing more. */
export type Job = (stopped: AbortSignal, dropped: AbortSignal) => Promise<void>;

/** A Run and a Stop button, and the one job that they control. */
export class Runner {
  private readonly runButton: HTMLButtonElement;
  private readonly stopButton: HTMLButtonElement;
  private current: { stop: AbortController; drop: AbortController } | undefined;

  constructor(
    prefix: string,
    private readonly job: Job,
  ) {
    this.runButton = byId(`${prefix}run`);
    this.stopButton = byId(`${prefix}stop`);
    this.runButton.addEventListener("click", () => this.run());
    this.stopButton.addEventListener("click", () => this.stop());
  }

  /** Starts the job, in place of one that is running. */
  async run(): Promise<void> {
    this.drop();
    const mine = (this.current = { stop: new AbortController(), drop: new AbortController() });
    this.stopButton.disabled = false;
    try {
      await this.job(mine.stop.signal, mine.drop.signal);
    } finally {
      if (this.current === mine) this.finish();
    }
  }

  stop(): void {
    this.current?.stop.abort();
  }

  drop(): void {
    this.current?.drop.abort();
    this.stop();
    this.finish();
  }

  private finish(): void {
    this.current = undefined;
    if (document.activeElement === this.stopButton) this.runButton.focus();
    this.stopButton.disabled = true;
  }
}
