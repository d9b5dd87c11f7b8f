// Text as people save it: byte-order marks, UTF-16, Latin-1 and old line ends.
import { ParseError, printable } from "../../errors.js";

const LF = 10;
const CR = 13;

let utf8: TextDecoder | undefined;

function wideEncoding(bytes: Uint8Array): string | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0 && b === 0) || (c === 0 && d === 0 && (b === 0 || b === 0xfe))) return a || d ? "utf-32" : undefined;
  if ((a === 0xff && b === 0xfe) || (b === 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && c === 0)) return "utf-16be";
  return undefined;
}

/** Whether the first line ends with a carriage return that no line feed follows. */
function hasLoneReturns(bytes: Uint8Array): boolean {
  let at = 0;
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  if (bytes[at] !== CR) return false;
  while (bytes[at] === CR) at++;
  return bytes[at] !== LF;
}

/** Text in UTF-8 or Latin-1 with no byte-order mark, whose lines end with LF or CRLF. Other data passes unchanged. */
export function normalizeText(bytes: Uint8Array, file: string): Uint8Array {
  const wide = wideEncoding(bytes);
  if (wide === "utf-32") throw new ParseError(file, undefined, "UTF-32 is not supported; save the file as UTF-8");
  if (wide) bytes = new TextEncoder().encode(new TextDecoder(wide).decode(bytes));
  let start = 0;
  while (bytes[start] === 0xef && bytes[start + 1] === 0xbb && bytes[start + 2] === 0xbf) start += 3;
  if (start > 0) bytes = bytes.subarray(start);
  return hasLoneReturns(bytes) ? bytes.map((byte) => (byte === CR ? LF : byte)) : bytes;
}

/** Reads UTF-8, or Latin-1 where the bytes are not valid UTF-8. */
export function decodeText(bytes: Uint8Array, from = 0, to = bytes.length): string {
  if (to - from <= 12) {
    let text = "";
    let at = from;
    while (at < to && bytes[at] < 128) text += String.fromCharCode(bytes[at++]);
    if (at === to) return text;
  }
  const part = bytes.subarray(from, to);
  const text = (utf8 ??= new TextDecoder()).decode(part);
  return text.includes("\ufffd") ? new TextDecoder("latin1").decode(part) : text;
}

/** A word from a file as a message shows it. */
export function quoted(word: string): string {
  return `"${printable(word.length > 60 ? `${word.slice(0, 60)}…` : word)}"`;
}

const SHOWN = 3;

/** The first few of some variables, by name. */
export function listed(names: readonly string[] | undefined, indices: readonly number[]): string {
  const shown = indices.slice(0, SHOWN).map((j) => quoted(names?.[j] ?? `x[${j}]`));
  return shown.join(", ") + (indices.length > SHOWN ? ` and ${indices.length - SHOWN} more` : "");
}

/** What a message adds about a character in a faulty line that cannot be seen. */
export function unseenHint(line: string): string {
  const unseen = /[^\P{Zs} ]|\p{Cf}|(?![\t\r\f])\p{Cc}/u.exec(line)?.[0].codePointAt(0);
  const code = unseen?.toString(16).toUpperCase().padStart(4, "0");
  return code ? `; the line holds U+${code}, ${unseen === 0xa0 ? "a no-break space" : "which does not show"}` : "";
}
