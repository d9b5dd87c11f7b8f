// Damage of the kinds that files suffer, and the values that readers tend to get wrong.

// prettier-ignore
const WORDS = [
  "0", "1", "2", "3", "5", "-1", "54", "64", "255", "65536", "2147483647", "2147483648", "4294967296", "1000000000000",
  "1e20", "-1e30", "1e308", "1e999", "1e-320", "nan", "inf", "-inf", "1,5", ".", "-", "", "\n", "\r", "\t", "\0", "\xff",
  "#", "*", "$", "(", ")", "__proto__", "constructor",
];

/** One to four changes to a copy of `bytes`. */
export function mutate(bytes: Uint8Array, random: () => number): Uint8Array {
  const below = (limit: number) => Math.floor(random() * limit);
  const pick = <T>(items: readonly T[]) => items[below(items.length)];
  const onParts = (text: string, separator: RegExp, change: (parts: string[], k: number) => void) => {
    const parts = text.split(separator);
    change(parts, below(parts.length));
    return parts.join("");
  };
  const LINES = /(?<=\n)/;
  const TOKENS = /(?<=\s)(?=\S)|(?<=\S)(?=\s)|(?<=[a-zA-Z])(?=[\d-])/;
  const changes: ((text: string, at: number) => string)[] = [
    (text, at) => text.slice(0, at) + String.fromCharCode(below(256)) + text.slice(at + 1),
    (text, at) => text.slice(0, at) + String.fromCharCode(text.charCodeAt(at) ^ (1 << below(8))) + text.slice(at + 1),
    (text, at) => text.slice(0, at) + text.slice(at + 1 + below(8)),
    (text, at) => text.slice(0, at) + pick(WORDS) + text.slice(at),
    (text, at) =>
      text.slice(0, at) + text.substr(below(text.length), 1 + below(12)).repeat(1 + below(3)) + text.slice(at),
    (text, at) => (random() < 0.3 ? text.slice(0, at) : text.slice(0, at) + "\xff\xff\xff\x7f" + text.slice(at + 4)),
    (text) => onParts(text, LINES, (lines, k) => lines.splice(k, 1)),
    (text) => onParts(text, LINES, (lines, k) => lines.splice(k, 0, pick(lines))),
    (text) => onParts(text, LINES, (lines, k) => (lines[k] = pick(lines))),
    (text) => onParts(text, TOKENS, (tokens, k) => (tokens[k] = pick(tokens))),
    (text) => onParts(text, /(\d[\d.]*)/, (parts, k) => (parts[k | 1] = pick(WORDS))),
    (text) => onParts(text, /(\d[\d.]*)/, (parts, k) => (parts[k | 1] = String(below(80)))),
  ];
  let text = Buffer.from(bytes).toString("latin1");
  for (let count = 1 + Math.floor(4 * random() ** 3); count > 0; count--)
    text = pick(changes)(text, below(text.length));
  return Buffer.from(text, "latin1");
}
