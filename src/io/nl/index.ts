// AMPL's .nl format, text and binary. Gay, Writing .nl Files, Sandia report SAND2005-7907P.
import { ParseError } from "../../errors.js";
import type { ExpressionProblem } from "../../model/problem.js";
import type { Source } from "../source.js";
import { integerRefusal, relaxationWarning } from "../integers.js";
import { MAX_NAME } from "../limits.js";
import { decodeText } from "../text/encoding.js";
import { readHeader, type NlHeader } from "./header.js";
import { SegmentReader, type EarlierDuals } from "./segments.js";
import { BINARY_KINDS, BinaryTokens, TextTokens } from "./tokens.js";

const LF = 10;

/** Whether the first line is that of an .nl file. */
export function looksLikeNl(bytes: Uint8Array): boolean {
  const text = new TextTokens(bytes, "");
  const letter = String.fromCharCode(text.letter() | 32);
  return (
    (letter === "g" || letter in BINARY_KINDS) && (text.atLineEnd() || /\d/.test(String.fromCharCode(text.peek())))
  );
}

/** A problem, with what only a solver that answers in a .sol file needs. */
export interface NlFile {
  readonly problem: ExpressionProblem;
  readonly header: NlHeader;
  readonly duals: EarlierDuals;
}

/** The first `count` lines of a name file, which may have `extra` more. A stale file would mislabel the solution. */
function readNames(source: Source, extension: "col" | "row", count: number, extra: number, warnings: string[]) {
  const bytes = source.companion(extension);
  if (!bytes) return undefined;
  const names: string[] = [];
  for (let from = 0; from < bytes.length && names.length <= count + extra;) {
    const end = bytes.indexOf(LF, from);
    const to = end < 0 ? bytes.length : end;
    const name = decodeText(bytes, from, Math.min(to, from + MAX_NAME)).trim();
    if (name) names.push(name);
    from = to + 1;
  }
  if (names.length >= count && names.length <= count + extra) return names.slice(0, count);
  const what = extension === "col" ? "variables" : "constraints";
  warnings.push(`the .${extension} file is ignored: it does not have one name for each of the ${count} ${what}`);
  return undefined;
}

export function readNl(source: Source): ExpressionProblem {
  return readNlFile(source).problem;
}

export function readNlFile(source: Source): NlFile {
  const { bytes, file } = source;
  const text = new TextTokens(bytes, file);
  const header = readHeader(text);
  const { variables, constraints, objectives, integers } = header;
  const warnings: string[] = [];
  const tokens = header.binary ? new BinaryTokens(bytes, file, text.at, !header.bigEndian, header.binary) : text;
  const segments = new SegmentReader(tokens, header);
  const problem = segments.read();

  const variableNames = readNames(source, "col", variables, 0, warnings);
  const constraintNames = readNames(source, "row", constraints, objectives, warnings);
  if (integers.length > 0) {
    if (!source.relaxIntegers) throw new ParseError(file, undefined, integerRefusal(variableNames, integers));
    warnings.push(relaxationWarning(variableNames, integers));
  }
  if (objectives > 1) warnings.push(`the file has ${objectives} objectives; only the first is used`);
  if (!header.binary && !text.endsWord(bytes.length - 1)) {
    warnings.push("the last line has no line end; if the file was cut off there, its last number is incomplete");
  }
  return {
    problem: Object.assign(problem, { variableNames, constraintNames, warnings }),
    header,
    duals: segments.duals,
  };
}
