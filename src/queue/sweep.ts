// The caller's side of a queue. BullMQ hands the jobs out, locks them and takes them back from dead workers. Its own
// events would send every answer to every caller and keep it in Redis, so each sweep has a stream of answers instead.
import { randomUUID } from "node:crypto";
import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { WorkerError } from "../worker/errors.js";
import type { Answer, Job, Reply } from "../worker/protocol.js";
import { neverStarted, opened } from "../worker/run-job.js";
import { CANCELLED, decode, encode, keysOf, STATE, VERSION, type Envelope } from "./format.js";
import { Link, PATIENCE_SECONDS, within } from "./link.js";
import { Models, type SentModel } from "./models.js";

/** How long the keys of a sweep outlive its process. */
const LEASE_SECONDS = 60;
/** How long cancelled jobs that are running have to send their best points. */
const GRACE_MILLISECONDS = 3000;
const AUDIT_MILLISECONDS = 2000;
const BLOCK_MILLISECONDS = 200;
/** No more jobs are sent while the unanswered ones take this many characters. */
const MOST_IN_FLIGHT = 2 ** 27;
const MOST_SENDINGS = 5;

interface Ticket {
  readonly job: Job;
  readonly settle: (answer: Answer | Error) => void;
  /** Present once the job is encoded. */
  packed?: { envelope: Envelope; model: SentModel };
  sendings: number;
}

/** Sends jobs and gathers their answers, in rounds. A round that fails half way is simply made again. */
export class Sweep {
  private readonly id = randomUUID();
  private readonly keys;
  private readonly models = new Models();
  /** The jobs with no answer yet, in order of arrival. Taking one out is what makes an answer the only one. */
  private readonly open = new Map<number, Ticket>();
  private readonly unsent = new Set<number>();
  private readonly storedModels = new Set<string>();
  private tickets = 0;
  private audited = -Infinity;
  private cancelling: NodeJS.Timeout | undefined;
  private withdrawn = false;
  /** What becomes of every job from now on. */
  private ending: "cancelled" | Error | undefined;
  private finished = false;
  private readonly served: Promise<void>;

  constructor(
    connection: object,
    private readonly name: string,
  ) {
    this.keys = keysOf(name, this.id);
    this.served = this.serve(connection).catch((error: Error) => this.endAll(error));
  }

  run(job: Job): Promise<Answer> {
    return new Promise((resolve, reject) => {
      const settle = (answer: Answer | Error) => (answer instanceof Error ? reject(answer) : resolve(answer));
      if (this.ending) return settle(this.ending === "cancelled" ? neverStarted(job) : this.ending);
      this.open.set(this.tickets, { job, settle, sendings: 0 });
      this.unsent.add(this.tickets++);
    });
  }

  cancel(): void {
    this.ending ??= "cancelled";
    for (const [number, { job, sendings }] of this.open) if (sendings === 0) this.settle(number, neverStarted(job));
    this.cancelling ??= setTimeout(() => this.endAll("cancelled"), GRACE_MILLISECONDS);
  }

  /** Removes what is left in Redis, if that can be reached. Otherwise it expires. */
  async close(): Promise<void> {
    this.finished = true;
    clearTimeout(this.cancelling);
    await this.served;
  }

  private settle(number: number, answer: Answer | Error): void {
    const ticket = this.open.get(number);
    if (!ticket) return;
    this.open.delete(number);
    this.unsent.delete(number);
    if (ticket.packed) this.models.release(ticket.packed.model);
    ticket.settle(answer);
  }

  private endAll(ending: "cancelled" | Error): void {
    this.ending = ending;
    for (const [number, { job }] of this.open) this.settle(number, ending === "cancelled" ? neverStarted(job) : ending);
  }

  private jobId(number: number): string {
    return `${this.id}-${number}`;
  }

  private async serve(connection: object): Promise<void> {
    const link = await Link.open(connection);
    const queue = new link.bullmq.Queue<Envelope>(this.name, {
      connection: link.redis,
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
      streams: { events: { maxLen: 1000 } },
    });
    // The rounds meet the same errors.
    queue.on("error", () => {});
    try {
      while (!this.finished) {
        // A megabyte a second is allowed for the upload.
        const seconds = PATIENCE_SECONDS + (await this.pack()) / 2 ** 20;
        await this.persist(link, seconds, () => this.round(link, queue));
        await setImmediate();
      }
    } finally {
      await within(1, link.redis.del(this.keys.models, this.keys.answers), () => new Error()).catch(() => {});
      link.redis.disconnect();
      void queue.close().catch(() => {});
    }
  }

  /** Makes rounds until one succeeds. */
  private async persist(link: Link, seconds: number, round: () => Promise<void>): Promise<void> {
    let fault: unknown = new Error(`no answer for ${Math.round(seconds)} s`);
    let waiting = true;
    const tries = async () => {
      while (waiting) {
        try {
          return await round();
        } catch (error) {
          fault = error;
          this.audited = -Infinity;
          await sleep(BLOCK_MILLISECONDS);
        }
      }
    };
    const lost = () => new WorkerError(`lost ${link.describe(fault)}`);
    await within(seconds, tries(), lost, () => this.finished).finally(() => (waiting = false));
  }

  /** Encodes the jobs that have arrived, as far as there is room. Gives the size of all that is unanswered. */
  private async pack(): Promise<number> {
    let size = 0;
    for (const { text } of this.models.held.values()) size += text.length;
    let inFlight = 0;
    for (const [number, ticket] of this.open) {
      if (!ticket.packed) {
        if (inFlight > MOST_IN_FLIGHT) break;
        let model: SentModel | undefined;
        try {
          const taken = await this.models.take(ticket.job);
          model = taken.model;
          const difference = await encode("the job", { changes: taken.changes, scatter: ticket.job.scatter });
          const envelope = { version: VERSION, sweep: this.id, ticket: number, model: model.digest, difference };
          ticket.packed = { envelope, model };
        } catch (error) {
          if (model) this.models.release(model);
          this.settle(number, error as Error);
          continue;
        }
      }
      const { envelope, model } = ticket.packed;
      inFlight += envelope.difference.length + model.text.length / model.holders;
    }
    return size + inFlight;
  }

  private async round(link: Link, queue: Queue<Envelope>): Promise<void> {
    if (performance.now() - this.audited > AUDIT_MILLISECONDS) await this.audit(link, queue);
    if (this.cancelling && !this.withdrawn) await this.withdraw(link, queue);
    await this.send(link, queue);
    await this.receive(link, this.open.size > 0);
  }

  /** Renews the lease, and finds what Redis has lost, as it does when it restarts from an old copy or none. */
  private async audit(link: Link, queue: Queue<Envelope>): Promise<void> {
    const { redis } = link;
    const { models, answers } = this.keys;
    const sent = [...this.open.keys()].filter((number) => !this.unsent.has(number));
    const [fields, present] = await Promise.all([
      redis.hkeys(models),
      Promise.all(sent.map((number) => redis.exists(queue.toKey(this.jobId(number))))),
      redis.hset(models, STATE, this.cancelling ? CANCELLED : "running"),
      // Workers only add to a stream that exists, so a late answer leaves no key behind.
      redis.xadd(answers, "*", "lease", ""),
      redis.expire(models, LEASE_SECONDS),
      redis.expire(answers, LEASE_SECONDS),
    ]);
    this.storedModels.clear();
    for (const field of fields) if (field !== STATE) this.storedModels.add(field);
    // A worker answers before its job leaves the queue, so one that has gone and is still open after this is lost.
    await this.receive(link, false);
    for (const [k, number] of sent.entries()) {
      const ticket = this.open.get(number);
      if (!ticket || present[k]) continue;
      if (this.cancelling) this.settle(number, neverStarted(ticket.job));
      else if (ticket.sendings < MOST_SENDINGS) this.unsent.add(number);
      else this.settle(number, new WorkerError(`the job left the queue ${MOST_SENDINGS} times with no answer`));
    }
    this.audited = performance.now();
  }

  /** Tells the workers to stop, and takes back the jobs that none has begun. */
  private async withdraw(link: Link, queue: Queue<Envelope>): Promise<void> {
    await link.redis.hset(this.keys.models, STATE, CANCELLED);
    const numbers = [...this.open.keys()];
    const removed = await Promise.all(numbers.map((number) => queue.remove(this.jobId(number))));
    await this.receive(link, false);
    for (const [k, number] of numbers.entries()) {
      const ticket = this.open.get(number);
      if (ticket && removed[k]) this.settle(number, neverStarted(ticket.job));
    }
    this.withdrawn = true;
  }

  private async send({ redis }: Link, queue: Queue<Envelope>): Promise<void> {
    const { held } = this.models;
    const gone = [...this.storedModels].filter((digest) => !held.has(digest));
    const fresh = [...held.values()].filter(({ digest }) => !this.storedModels.has(digest));
    if (gone.length + fresh.length > 0) {
      await Promise.all([
        gone.length > 0 && redis.hdel(this.keys.models, ...gone),
        ...fresh.map(({ digest, text }) => redis.hset(this.keys.models, digest, text)),
        redis.expire(this.keys.models, LEASE_SECONDS),
      ]);
      for (const digest of gone) this.storedModels.delete(digest);
      for (const { digest } of fresh) this.storedModels.add(digest);
    }
    const tickets = [...this.unsent].map((number) => this.open.get(number)!).filter(({ packed }) => packed);
    if (tickets.length === 0 || this.cancelling) return;
    for (const ticket of tickets) ticket.sendings++;
    const envelopes = tickets.map(({ packed }) => packed!.envelope);
    await queue.addBulk(envelopes.map((data) => ({ name: "solve", data, opts: { jobId: this.jobId(data.ticket) } })));
    for (const { ticket } of envelopes) this.unsent.delete(ticket);
  }

  /** An answer stays in the stream until it has been taken, so a broken connection loses none. */
  private async receive({ redis }: Link, wait: boolean): Promise<void> {
    const { answers } = this.keys;
    const read = wait
      ? (await redis.xread("BLOCK", BLOCK_MILLISECONDS, "STREAMS", answers, 0))?.[0][1]
      : await redis.xrange(answers, "-", "+");
    if (!read?.length) return;
    for (const [, [ticket, text]] of read) {
      if (!this.open.has(Number(ticket))) continue;
      try {
        const reply = decode(text);
        if (!reply?.result && !reply?.error) throw new WorkerError("the worker's answer could not be read");
        this.settle(Number(ticket), opened(reply as Reply));
      } catch (error) {
        this.settle(Number(ticket), error as Error);
      }
    }
    await redis.xdel(answers, ...read.map(([id]) => id));
  }
}
