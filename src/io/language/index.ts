// Files in the modelling language, which docs/language.md describes.
import { LimitError, ParseError, printable } from "../../errors.js";
import type { ExpressionProblem } from "../../model/problem.js";
import type { Source } from "../source.js";
import { decodeText, unseenHint } from "../text/encoding.js";
import { Scanner } from "../text/scanner.js";
import { compileModel } from "./compile.js";
import { TooLarge, type Limits } from "./quotas.js";
import { STATEMENT_KEYWORDS } from "./tokens.js";

const HASH = 35;
/** The bytes by which the format is told. */
const OPENING = 4096;
const LIMITS: Limits = { characters: 10_000_000, steps: 100_000_000, entries: 5_000_000 };
/** No character takes more bytes than this for each unit of a string's length. */
const BYTES_PER_CHARACTER = 3;

/** After any comments, the keyword of a statement. An LP file may start with the objective too, but declares nothing. */
export function looksLikeModel(bytes: Uint8Array): boolean {
  const scanner = new Scanner(bytes, "", HASH);
  scanner.nextLine();
  const opening = decodeText(bytes, scanner.at, Math.min(scanner.at + OPENING, bytes.length));
  const word = /^\s*(\w+)/.exec(opening)?.[1] ?? "";
  if (word !== "minimize" && word !== "maximize") return STATEMENT_KEYWORDS.includes(word);
  return /\svar\s+[\p{L}_]/u.test(opening) && !/\\|^\s*(subject\s+to|s\.?t\.?|bounds|end)\s*$/im.test(opening);
}

/** The text of a file. Of one that is beyond the limit, enough to show that. */
export function modelText(bytes: Uint8Array): string {
  const text = decodeText(bytes, 0, Math.min(bytes.length, BYTES_PER_CHARACTER * LIMITS.characters + 1));
  return text.endsWith("\x1a") ? text.slice(0, -1) : text; // DOS ends a file with Ctrl-Z.
}

export function readModel({ bytes, file }: Source): ExpressionProblem {
  const text = modelText(bytes);
  const compiled = compileModel(text, LIMITS);
  if (!Array.isArray(compiled)) return { ...compiled.problem, warnings: [] };
  const [error] = compiled;
  const { from, to } = error.span;
  const lines = text.slice(0, from).split("\n");
  const [line, column] = [lines.length, lines[lines.length - 1].length + 1];
  const reason = printable(error.message) + unseenHint(text.slice(from, Math.min(to, from + 1)));
  if (error instanceof TooLarge) throw new LimitError(`${file}:${line}:${column}: ${reason}`);
  throw new ParseError(file, line, reason, column);
}
