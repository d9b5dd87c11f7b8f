import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe } from "../arguments.js";
import { InputError } from "../errors.js";
import { readAnyFormat } from "../io/formats.js";
import type { Source } from "../io/source.js";
import type { Problem } from "../model/problem.js";
import { withinMemory } from "../out-of-memory.js";
import { flag, readSettings } from "../settings.js";
import { loadFile } from "./files.js";

/** Options of `readProblem`. */
export interface ReadOptions {
  /** Treats integer variables as continuous, where otherwise they are refused. */
  relaxIntegers?: boolean;
}

/** The path without the extensions of an .nl file. */
export function stubOf(path: string): string {
  return path.replace(/(\.nl)?(\.gz)?$/i, "");
}

export function fileSource(path: string, relaxIntegers: boolean): Source {
  return {
    bytes: loadFile(path),
    file: path,
    relaxIntegers,
    companion(extension) {
      const stub = stubOf(path);
      const spellings = path.startsWith(".NL", stub.length) ? [extension.toUpperCase(), extension] : [extension];
      const found = spellings.map((spelling) => `${stub}.${spelling}`).find((candidate) => existsSync(candidate));
      return found === undefined ? undefined : loadFile(found);
    },
  };
}

/**
 * Reads a problem for `solve` from a file, gzipped or not. The format is told from the contents, and an .nl file takes
 * its names from the .col and .row files beside it. Rejects with a `ParseError` for a file that is missing, malformed,
 * cut off or unsupported, and with a `LimitError` for one too large.
 */
export async function readProblem(path: string | URL, options?: ReadOptions): Promise<Problem> {
  const { relaxIntegers } = readSettings("options", { relaxIntegers: flag(false) }, options);
  if (path instanceof URL && path.protocol === "file:") path = fileURLToPath(path);
  if (typeof path !== "string") throw new InputError("path", `expected a string or a file URL, got ${describe(path)}`);
  const file = path;
  return withinMemory(() => readAnyFormat(fileSource(file, relaxIntegers)));
}
