// Ipopt's file of options: names and values between blanks. A value may be in quotes, and # starts a comment.
import { ParseError } from "../../errors.js";
import { decodeText, quoted } from "../../io/text/encoding.js";

export interface FileOption {
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** Ipopt takes no = after a name, but people write one. The last character is DOS's mark for the end of a file. */
// eslint-disable-next-line no-control-regex
const WORD = /#.*|["“]([^"”]*)["”]|'([^']*)'|([^\s=#\x1a]+)/g;

/** `bytes` are as `unpack` leaves them. */
export function readOptionFile(bytes: Uint8Array, file: string): FileOption[] {
  const words = decodeText(bytes)
    .split(/\r*\n|\r/)
    .flatMap((text, k) =>
      Array.from(text.matchAll(WORD), ([, double, single, bare]) => ({ text: double ?? single ?? bare, line: k + 1 })),
    )
    .filter(({ text }) => text !== undefined);
  const options: FileOption[] = [];
  for (let k = 0; k < words.length; k += 2) {
    const { text: name, line } = words[k];
    // Ipopt would take the next line's name for the value, and so pass over that option.
    const next = words[k + 1];
    if (!next || (next.line > line && words[k + 2]?.line === next.line)) {
      throw new ParseError(file, line, `expected a name and a value, found only ${quoted(name)}`);
    }
    options.push({ name, value: next.text, line });
  }
  return options;
}
