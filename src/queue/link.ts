// The connection to Redis, with errors that come soon and show no password.
import type * as BullMq from "bullmq";
import type { Redis, RedisOptions } from "ioredis";
import { describe } from "../arguments.js";
import { EnvironmentError, InputError } from "../errors.js";
import type { Setting } from "../settings.js";
import { isRecord } from "../worker/input.js";
import { DEFAULT_QUEUE } from "./format.js";

const CONNECTING_SECONDS = 4;
/** How long Redis may be away, as for a restart. */
export const PATIENCE_SECONDS = 12;

export const connectionSetting: Setting<object | undefined> = {
  fallback: undefined,
  read(field, value) {
    // The value is not quoted, as it may hold a password.
    const refuse = (reason: string) => new InputError(field, reason);
    if (!isRecord(value)) throw refuse("expected an object such as { host, port } or { url }");
    if (value.isCluster || (typeof value.duplicate === "function" && !value.defineCommand))
      throw refuse("expected options, or an ioredis client of one server");
    if ((isRecord(value.options) ? value.options : value).keyPrefix) throw refuse("BullMQ takes no keyPrefix");
    const { url } = value;
    if (url !== undefined && !(typeof url === "string" && /^(\/|rediss?:\/\/)/.test(url) && URL.canParse(url, "file:")))
      throw refuse("expected a URL such as redis://host:6379, with any special character in its password %-encoded");
    return value;
  },
};

export const queueSetting: Setting<string> = {
  fallback: DEFAULT_QUEUE,
  read(field, value) {
    if (typeof value === "string" && /^[^:]+$/.test(value)) return value;
    throw new InputError(field, `expected a name without a colon, got ${describe(value).replace(/\/\/.*@/s, "//…@")}`);
  },
};

async function loadPeers(): Promise<{ bullmq: typeof BullMq; Client: typeof Redis }> {
  try {
    const [bullmq, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { bullmq, Client: ioredis.Redis ?? ioredis.default };
  } catch (cause) {
    throw new EnvironmentError("a queue needs two more packages: npm install bullmq ioredis", { cause });
  }
}

/**
 * Rejects with `late()` if `work` takes over `seconds`, or is no longer needed. It counts ticks, so that time in which
 * this thread was busy and could hear nothing is not held against the server.
 */
export function within<T>(seconds: number, work: Promise<T>, late: () => Error, needless = () => false): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  let ticks = 4 * seconds;
  const lateness = new Promise<never>((_, reject) => {
    timer = setInterval(() => (--ticks <= 0 || needless()) && reject(late()), 250);
  });
  return Promise.race([work, lateness]).finally(() => clearInterval(timer));
}

/** The client's errors hold the commands that caused them, passwords and all, and Redis quotes one that it lacks. */
export function reasonOf(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return (message || code || String(error)).replace(/, with args beginning with.*/s, "");
}

export class Link {
  /** The last thing that went wrong with the connection. */
  private trouble: unknown;

  private constructor(
    readonly bullmq: typeof BullMq,
    readonly redis: Redis,
  ) {
    redis.on("error", (error) => (this.trouble = error));
  }

  /** Connects, or throws an EnvironmentError. From then on the client reconnects by itself, and commands wait. */
  static async open(connection: object): Promise<Link> {
    const { bullmq, Client } = await loadPeers();
    const own = { lazyConnect: true, enableOfflineQueue: true, maxRetriesPerRequest: null, disconnectTimeout: 100 };
    const { url, ...given } = connection as RedisOptions & { url?: string };
    const options = { retryStrategy: (tries: number) => Math.min(100 * tries, 1000), ...given, ...own };
    const isClient = "duplicate" in connection;
    const link = new Link(
      bullmq,
      isClient ? (connection as Redis).duplicate(own) : url ? new Client(url, options) : new Client(options),
    );
    try {
      await within(CONNECTING_SECONDS, link.redis.connect(), () => new Error("it does not answer"));
      // The client would carry on in database 0 if the server refused the one that was named.
      if (link.trouble) throw link.trouble;
      link.redis.on("ready", () => (link.trouble = undefined));
      return link;
    } catch (error) {
      link.redis.disconnect();
      throw new EnvironmentError(`cannot use ${link.describe(error)}`);
    }
  }

  get address(): string {
    const { path, host, port } = this.redis.options;
    return path ?? `${host}:${port}`;
  }

  describe(error: unknown): string {
    return `Redis at ${this.address}: ${reasonOf(this.trouble ?? error)}`;
  }
}
