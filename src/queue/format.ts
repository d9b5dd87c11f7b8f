// What a sweep and its workers leave in Redis for each other. All of it is plain data.
import { createHash } from "node:crypto";
import { parse, stringify } from "devalue";
import { LimitError } from "../errors.js";
import { isRecord } from "../worker/input.js";

/** Raise this when a worker of the last release would misread a job, rather than refuse it. */
export const VERSION = 1;
export const DEFAULT_QUEUE = "karush";
/** Redis takes strings of 512 MiB, and V8 holds none longer. */
export const MOST_MEBIBYTES = 256;

/** The data of a BullMQ job. Every later version keeps the first three fields, so that a refusal finds its way back. */
export interface Envelope {
  readonly version: number;
  readonly sweep: string;
  readonly ticket: number;
  /** The digest of the encoded `{ source, options }`, which the sweep's hash holds under that name. */
  readonly model: string;
  /** The encoded `{ changes, scatter }`. */
  readonly difference: string;
}

/** The field of a sweep's hash that says whether its jobs are still wanted. */
export const STATE = "state";
export const CANCELLED = "cancelled";

/** A hash of a sweep's state and models, and a stream of its answers. Both expire unless the sweep renews them. */
export function keysOf(queue: string, sweep: string): { models: string; answers: string } {
  return { models: `karush:${queue}:${sweep}:models`, answers: `karush:${queue}:${sweep}:answers` };
}

/** Reads getters and blobs, and cuts views loose from their buffers, whose other bytes must not be sent. */
async function plain(value: unknown): Promise<unknown> {
  if (value instanceof Blob) return new Uint8Array(await value.arrayBuffer());
  if (ArrayBuffer.isView(value)) {
    const { buffer, byteOffset, byteLength } = value;
    if (buffer instanceof ArrayBuffer && byteLength === buffer.byteLength) return value;
    const View = Buffer.isBuffer(value) ? Uint8Array : (value.constructor as Uint8ArrayConstructor);
    return new View(new Uint8Array(buffer, byteOffset, byteLength).slice().buffer);
  }
  if (Array.isArray(value))
    return value.some((each) => typeof each === "object") ? Promise.all(value.map(plain)) : value;
  if (!isRecord(value) || value instanceof ArrayBuffer) return value;
  const fields: [string, unknown][] = [];
  for (const [key, field] of Object.entries(value))
    fields.push([key, typeof field === "object" ? await plain(field) : field]);
  return Object.fromEntries(fields);
}

export function checkSize(what: string, bytes: number, mebibytes: number): void {
  if (bytes <= mebibytes * 2 ** 20) return;
  throw new LimitError(`${what} takes ${(bytes / 2 ** 20).toFixed(1)} MiB, and the limit is ${mebibytes} MiB`);
}

/** Text that keeps every bit of every number. */
export async function encode(what: string, value: object): Promise<string> {
  let text: string;
  try {
    text = stringify(await plain(value));
  } catch (error) {
    const tooLong = error instanceof RangeError || (error as NodeJS.ErrnoException).code === "ERR_STRING_TOO_LONG";
    throw tooLong ? new LimitError(`${what} is far over the limit of ${MOST_MEBIBYTES} MiB`) : error;
  }
  checkSize(what, text.length, MOST_MEBIBYTES);
  return text;
}

/** The codec's own way copies byte by byte. */
function bytesOf(base64: unknown): ArrayBuffer {
  if (typeof base64 !== "string") throw new TypeError("expected base 64");
  return new Uint8Array(Buffer.from(base64, "base64")).buffer;
}

/** Undefined unless the text encodes an object. */
export function decode(text: unknown): Record<string, unknown> | undefined {
  try {
    const value: unknown = parse(text as string, { ArrayBuffer: bytesOf });
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function digestOf(text: string): string {
  return createHash("sha256").update(text).digest("base64url");
}
