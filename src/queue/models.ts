// The models of a sweep: each job is one of them, and what differs from it.
import type { Job } from "../worker/protocol.js";
import { changesBetween, numbersIn, type Change } from "./changes.js";
import { digestOf, encode } from "./format.js";

/** A sweep may go back and forth among this many models, and still send each once. */
const REMEMBERED = 8;

export interface SentModel {
  readonly digest: string;
  readonly text: string;
  /** The unanswered jobs that need it, and one more while later jobs may come to. */
  holders: number;
}

export class Models {
  /** By digest, all that Redis should hold. */
  readonly held = new Map<string, SentModel>();
  /** The latest to be used comes first. */
  private recent: { source: Job["source"]; model: SentModel }[] = [];

  /** The model that is nearest to `job`, which holds it until `release`. */
  async take({ source, options }: Job): Promise<{ model: SentModel; changes: Change[] }> {
    let best: { entry: Models["recent"][number]; changes: Change[] } | undefined;
    for (const entry of this.recent) {
      const changes = changesBetween(entry.source, source);
      if (changes && (!best || numbersIn(changes) < numbersIn(best.changes))) best = { entry, changes };
    }
    // A number takes about 11 characters, so changes that are half the size of a model are sent as a new one.
    if (!best || 22 * numbersIn(best.changes) > best.entry.model.text.length) {
      const text = await encode("the model", { source, options });
      const digest = digestOf(text);
      const model = this.held.get(digest) ?? { digest, text, holders: 0 };
      this.held.set(digest, model);
      model.holders++;
      best = { entry: { source, model }, changes: [] };
    }
    const { entry, changes } = best;
    entry.model.holders++;
    this.recent = [entry, ...this.recent.filter((other) => other !== entry)];
    if (this.recent.length > REMEMBERED) this.release(this.recent.pop()!.model);
    return { model: entry.model, changes };
  }

  release(model: SentModel): void {
    if (--model.holders === 0) this.held.delete(model.digest);
  }
}
