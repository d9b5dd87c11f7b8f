// The formats of problem files, told apart by their contents and never by a file's name.
import type { Problem } from "../model/problem.js";
import { looksLikeMps, readMps } from "./mps/index.js";
import { looksLikeNl, readNl } from "./nl/index.js";
import { looksLikeSdpa, readSdpa } from "./sdpa.js";
import type { Source } from "./source.js";
import { END, Scanner } from "./text/scanner.js";

interface Format {
  readonly name: string;
  /** Judges by the first lines. */
  recognizes(bytes: Uint8Array, file: string): boolean;
  read(source: Source): Problem;
}

const FORMATS: readonly Format[] = [
  { name: "AMPL .nl", recognizes: looksLikeNl, read: readNl },
  { name: "MPS, QPS", recognizes: looksLikeMps, read: readMps },
  { name: "SDPA sparse", recognizes: looksLikeSdpa, read: readSdpa },
];

export function readAnyFormat(source: Source): Problem {
  const format = FORMATS.find(({ recognizes }) => recognizes(source.bytes, source.file));
  if (format) return format.read(source);
  const scanner: Scanner = new Scanner(source.bytes, source.file);
  if (scanner.nextLine() === END) scanner.fail("the file is empty");
  scanner.expected(`the start of a problem in a known format (${FORMATS.map(({ name }) => name).join(", ")})`);
}
