// Jobs from one model share its graph and names, and those from one file its contents. A worker keeps those of its last job, which saves copying them again
// and lets it reuse its analysis of their sparsity.
import type { Job } from "./protocol.js";

/** Fields of a problem that never change in place. */
export const LASTING = ["graph", "roots", "linear", "variableNames", "constraintNames", "contents"];
const AS_BEFORE = true;

type Fields = Record<string, unknown>;

/** The caller and the worker each have one, and must show it the same jobs in the same order. */
export class Recall {
  private last: Fields = {};

  /** On the caller's side: the job without what the worker has already. */
  shorten(job: Job): Job {
    const source: Fields = { ...job.source };
    const previous = this.replace(source);
    for (const key of LASTING) if (source[key] && source[key] === previous[key]) source[key] = AS_BEFORE;
    return { ...job, source } as unknown as Job;
  }

  /** On the worker's side: the whole job. */
  restore(job: Job): Job {
    const source: Fields = { ...job.source };
    for (const key of LASTING) if (source[key] === AS_BEFORE) source[key] = this.last[key];
    this.replace(source);
    return { ...job, source } as unknown as Job;
  }

  private replace(source: Fields): Fields {
    const previous = this.last;
    this.last = Object.fromEntries(LASTING.map((key) => [key, source[key]]));
    return previous;
  }
}
