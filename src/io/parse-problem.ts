import { checkKeys, describe } from "../arguments.js";
import { InputError } from "../errors.js";
import type { Problem } from "../model/problem.js";
import { withinMemory } from "../out-of-memory.js";
import { flag } from "../settings.js";
import { readAnyFormat } from "./formats.js";
import { gunzip } from "./gzip.js";
import { toBytes, unpack, type FileContents } from "./unpack.js";

/** Options of `parseProblem`. */
export interface ParseOptions {
  /** What error messages call the file. */
  name?: string;
  /** Treats integer variables as continuous, where otherwise they are refused. */
  relaxIntegers?: boolean;
  /** The contents of an .nl file's .col file, which names the variables. */
  col?: FileContents;
  /** The contents of an .nl file's .row file, which names the constraints. */
  row?: FileContents;
}

/**
 * Reads a problem for `solve` from the contents of a file, gzipped or not. The format is told from the contents.
 * Throws a `ParseError` for a file that is malformed, cut off or unsupported, and a `LimitError` for one too large.
 */
export function parseProblem(contents: FileContents, options: ParseOptions = {}): Problem {
  checkKeys("options", options, ["name", "relaxIntegers", "col", "row"]);
  const { name: file = "input", relaxIntegers = false } = options;
  if (typeof file !== "string") throw new InputError("options.name", `expected a string, got ${describe(file)}`);
  return withinMemory(() =>
    readAnyFormat({
      bytes: unpack(toBytes("contents", contents), file, gunzip),
      file,
      relaxIntegers: flag(false).read("options.relaxIntegers", relaxIntegers),
      companion(extension) {
        const field = `options.${extension}`;
        return options[extension] === undefined ? undefined : unpack(toBytes(field, options[extension]), field, gunzip);
      },
    }),
  );
}
