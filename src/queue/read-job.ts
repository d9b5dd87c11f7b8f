// Turns what a worker finds in Redis into a job, and trusts none of it.
import { InputError } from "../errors.js";
import { checkProblem } from "../model/problem-check.js";
import type { Problem } from "../model/problem.js";
import { numeric, readSettings } from "../settings.js";
import { isRecord } from "../worker/input.js";
import type { Job, ProblemFile, Scatter } from "../worker/protocol.js";
import { withChanges } from "./changes.js";
import { checkSize, decode, digestOf, VERSION, type Envelope } from "./format.js";

/** A worker keeps this many models, within its limit on the size of one. */
const KEPT = 16;

type Model = Pick<Job, "source" | "options"> & { checked?: Problem };

/** Where an answer goes, if the data says. */
export function addressOf(data: unknown): Pick<Envelope, "sweep" | "ticket"> | undefined {
  return isRecord(data) && typeof data.sweep === "string" && Number.isSafeInteger(data.ticket)
    ? (data as unknown as Envelope)
    : undefined;
}

function readScatter(given: unknown): Scatter | undefined {
  const whole = numeric(0, { min: 0, below: 2 ** 32, integer: true });
  const radius = numeric(undefined, { above: 0, below: Infinity });
  return given === undefined ? undefined : readSettings("job.scatter", { seed: whole, run: whole, radius }, given);
}

/** The reader checks a file, in the thread that solves it. */
const isFile = (source: unknown): source is ProblemFile => isRecord(source) && "contents" in source;

export class JobReader {
  /** By digest. The latest to be used comes last. */
  private readonly kept = new Map<string, { model: Model; size: number }>();

  /** `fetch` gives a model's text, or null if its sweep has none. */
  constructor(
    private readonly mebibytes: number,
    private readonly fetch: (envelope: Envelope) => Promise<string | null>,
  ) {}

  /** Undefined if the job's model is gone. */
  async read(data: unknown): Promise<Job | undefined> {
    if (!isRecord(data) || !Number.isInteger(data.version) || (data.version as number) < 1)
      throw new InputError("job", "is malformed: it has no version, so no Karush sweep sent it");
    if (data.version !== VERSION) {
      const reason = `has version ${data.version}, and this worker reads version ${VERSION}; upgrade the worker`;
      throw new InputError("job", reason);
    }
    if (!addressOf(data) || typeof data.model !== "string" || typeof data.difference !== "string")
      throw new InputError("job", "is malformed: it needs a sweep, a ticket, a model and a difference");
    checkSize("the job", data.difference.length, this.mebibytes);
    const difference = decode(data.difference);
    if (!difference) throw new InputError("job", "is malformed: its difference cannot be read");
    const model = await this.modelOf(data as unknown as Envelope);
    if (!model) return undefined;
    const source = withChanges(model.source, difference.changes);
    const scatter = readScatter(difference.scatter);
    const sound = isFile(source) ? source : (model.checked = checkProblem(source, model.checked));
    return { source: sound, options: model.options, ownKeys: [], scatter };
  }

  private async modelOf(envelope: Envelope): Promise<Model | undefined> {
    const digest = envelope.model;
    const text = this.kept.has(digest) ? undefined : await this.fetch(envelope);
    // Another job may have brought it meanwhile, and threads know a model by its identity.
    const entry = this.kept.get(digest) ?? (text ? this.opened(digest, text) : undefined);
    if (!entry) return undefined;
    this.kept.delete(digest);
    let size = entry.size;
    for (const [k, [other, { size: more }]] of [...this.kept].reverse().entries()) {
      if ((size += more) > this.mebibytes * 2 ** 20 || k + 1 >= KEPT) this.kept.delete(other);
    }
    this.kept.set(digest, entry);
    return entry.model;
  }

  private opened(digest: string, text: string): { model: Model; size: number } {
    const model = digestOf(text) === digest ? decode(text) : undefined;
    if (!isRecord(model?.source) || !isRecord(model.options)) throw new InputError("job", "its model is damaged");
    return { model: { source: model.source as unknown as Job["source"], options: model.options }, size: text.length };
  }
}
