// Files in and out. The calls are synchronous: for a small file, a trip through the thread pool costs more than
// reading.
import { closeSync, fstatSync, openSync, readSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { InputError, ParseError } from "../errors.js";
import { checkSize } from "../io/limits.js";
import { toBytes, unpack } from "../io/unpack.js";
import { inflate } from "./inflate.js";

const STANDARD_INPUT = 0;
const PIPE_CHUNK = 65_536;
const REASONS: Record<string, string | undefined> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EISDIR: "it is a folder, not a file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
};

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;

/** Why a call on the file system failed, in plain words. */
function fileFault(error: unknown): string {
  return REASONS[codeOf(error) ?? ""] ?? (error as Error).message;
}

/** Waits when the descriptor is a pipe or terminal that another process has made non-blocking. */
function readSome(descriptor: number, buffer: Buffer, at: number): number {
  for (;;) {
    try {
      return readSync(descriptor, buffer, at, buffer.length - at, null);
    } catch (error) {
      if (codeOf(error) === "EOF") return 0;
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

/** Reads to the end, or to the limit on size: a pipe or device does not tell its length. */
function readAll(descriptor: number, file: string): Buffer {
  const { size } = fstatSync(descriptor);
  checkSize(file, size);
  const chunks: Buffer[] = [];
  for (let total = 0, room = size + 1; ; room = Math.max(PIPE_CHUNK, total >> 2)) {
    const chunk = Buffer.allocUnsafe(room);
    let filled = 0;
    for (let count = 1; count > 0 && filled < room; filled += count) count = readSome(descriptor, chunk, filled);
    chunks.push(chunk.subarray(0, filled));
    checkSize(file, (total += filled));
    if (filled < room) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
  }
}

function load(file: string, read: () => Buffer): Uint8Array {
  let bytes: Buffer;
  try {
    bytes = read();
  } catch (error) {
    if (codeOf(error) === undefined || error instanceof RangeError) throw error;
    throw Object.assign(new ParseError(file, undefined, fileFault(error)), { cause: error });
  }
  return unpack(toBytes(file, bytes), file, inflate);
}

/** A file's contents as `unpack` leaves them, ready for a `Scanner`. */
export function loadFile(path: string): Uint8Array {
  return load(path, () => {
    const descriptor = openSync(path, "r");
    try {
      return readAll(descriptor, path);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** Like `loadFile`. Messages call the input `file`. */
export function loadStandardInput(file: string): Uint8Array {
  return load(file, () => readAll(STANDARD_INPUT, file));
}

/** Runs `work`, which writes to `path`, and says in plain words why it could not. */
export function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new InputError(path, `cannot be written: ${fileFault(error)}`);
  }
}

/** Writes beside the target and renames, so that no reader ever sees a part. */
export function writeWhole(path: string, contents: string): void {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, contents, { flag: "wx" });
    renameSync(temporary, path);
  } catch (error) {
    if (codeOf(error) !== "EEXIST") rmSync(temporary, { force: true });
    throw error;
  }
}
