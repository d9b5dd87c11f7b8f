// The keywords that open the sections of an LP file.
import { decodeText } from "../text/encoding.js";

/** Longer spellings come before those that they start with. A blank stands for any blanks. */
const SPELLINGS = {
  "several objectives": "(?:min|max)[a-z]* multi-objectives",
  "general constraints": "general constr(?:aints?|s)?|gencons|g\\.c\\.",
  "lazy constraints": "lazy constraints",
  "user cuts": "user cuts",
  "semi-continuous variables": "semi-continuous|semis?",
  "special ordered sets": "sos",
  "piecewise-linear objectives": "pwl(?:obj)?",
  scenarios: "scenario",
  minimize: "min(?:imi[sz]e|imum)?",
  maximize: "max(?:imi[sz]e|imum)?",
  constraints: "subject to:?|such that|s\\.t\\.?|st\\.?",
  bounds: "bounds?",
  integers: "gen(?:erals?)?|integers?",
  binaries: "bin(?:ary|aries)?",
  end: "end",
};
const LONGEST = 48;

export type Section = keyof typeof SPELLINGS;

export interface Heading {
  readonly section: Section;
  /** The offset after its last word. */
  readonly end: number;
}

/** Matches a heading that a blank, a comment or the end follows. Each section has a group. */
const PATTERN = /* @__PURE__ */ (() => {
  const groups = Object.values(SPELLINGS).map((spelling) => `(${spelling.replaceAll(" ", "[ \\t]+")})`);
  return new RegExp(`^(?:${groups.join("|")})(?![^\\0- \\\\])`, "i");
})();

/** The heading that the text at an offset spells, which may also be a name there. */
export function headingAt(bytes: Uint8Array, at: number): Heading | undefined {
  // Most names are told from every keyword by a digit, a bracket or an underscore in their first word.
  let to = at;
  while (((bytes[to] | 32) - 97) >>> 0 < 26) to++;
  if (bytes[to] > 32 && !".-\\".includes(String.fromCharCode(bytes[to]))) return undefined;
  const match = PATTERN.exec(decodeText(bytes, at, Math.min(at + LONGEST, bytes.length)));
  if (!match) return undefined;
  const section = (Object.keys(SPELLINGS) as Section[]).find((_, k) => match[k + 1]) as Section;
  return { section, end: at + match[0].length };
}
