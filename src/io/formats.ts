// The formats of problem files, told apart by their contents. A file's name counts only where those fit none or several.
import type { Problem } from "../model/problem.js";
import { looksLikeModel, readModel } from "./language/index.js";
import { looksLikeLp, readLp } from "./lp/index.js";
import { looksLikeMps, readMps } from "./mps/index.js";
import { looksLikeNl, readNl } from "./nl/index.js";
import { looksLikeSdpa, readSdpa } from "./sdpa.js";
import type { Source } from "./source.js";
import { END, Scanner } from "./text/scanner.js";

interface Format {
  readonly name: string;
  readonly extension?: RegExp;
  /** Judges by the first lines. */
  recognizes(bytes: Uint8Array, file: string): boolean;
  read(source: Source): Problem;
}

export const MODEL_TEXT: Format = {
  name: "model text",
  extension: /\.model(\.gz)?$/i,
  recognizes: looksLikeModel,
  read: readModel,
};

const FORMATS: readonly Format[] = [
  { name: "AMPL .nl", recognizes: looksLikeNl, read: readNl },
  { name: "MPS, QPS", recognizes: looksLikeMps, read: readMps },
  { name: "SDPA sparse", recognizes: looksLikeSdpa, read: readSdpa },
  MODEL_TEXT,
  { name: "CPLEX LP", extension: /\.lp(\.gz)?$/i, recognizes: looksLikeLp, read: readLp },
];

export function formatOf(bytes: Uint8Array, file: string): Format | undefined {
  const named = FORMATS.find(({ extension }) => extension?.test(file));
  return named?.recognizes(bytes, file) ? named : (FORMATS.find(({ recognizes }) => recognizes(bytes, file)) ?? named);
}

export function readAnyFormat(source: Source): Problem {
  const format = formatOf(source.bytes, source.file);
  if (format) return format.read(source);
  const scanner: Scanner = new Scanner(source.bytes, source.file);
  if (scanner.nextLine() === END) scanner.fail("the file is empty");
  scanner.expected(`the start of a problem in a known format (${FORMATS.map(({ name }) => name).join(", ")})`);
}
