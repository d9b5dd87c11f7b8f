// The SDPA sparse format (.dat-s): minimize cᵀx such that x₁F₁ + … + xₘFₘ − F₀ is positive semidefinite.
import { LimitError } from "../errors.js";
import { entriesOf, type Cone } from "../linalg/cones/cone-data.js";
import { allocateData, compressTriplets } from "../linalg/sparse/csc-data.js";
import { packedIndex } from "../model/cone-input.js";
import type { ConeProblem } from "../model/problem.js";
import { settleIntegers } from "./integers.js";
import { checkDimension } from "./limits.js";
import type { Source } from "./source.js";
import { END, isBlank, Scanner } from "./text/scanner.js";

/** The entries of the lower triangles of all blocks. One block may have an order of about 3,000. */
const MAX_ENTRIES = 5_000_000;
const [STAR, QUOTE, COMMA] = [42, 34, 44];
const PUNCTUATION = [COMMA, 40, 41, 123, 125]; // , ( ) { }

/** Numbers between the punctuation that the format ignores. */
class Fields extends Scanner {
  constructor(bytes: Uint8Array, file: string) {
    super(bytes, file, STAR);
  }

  /** Moves to the next field, past lines of comment too. Gives its first byte, or END. */
  nextField(): number {
    for (;;) {
      const byte = this.nextLine();
      if (byte === QUOTE) this.skipLine();
      else if (PUNCTUATION.includes(byte)) this.at++;
      else return byte;
    }
  }

  skipPunctuation(): void {
    while (PUNCTUATION.includes(this.peek())) this.at++;
  }

  /** The next number on this line. */
  value(what: string, fits: (value: number) => boolean = Number.isFinite): number {
    this.skipPunctuation();
    const from = this.at;
    const value = this.tryNumber();
    const next = this.bytes[this.at];
    if (fits(value) && (this.endsWord(this.at) || PUNCTUATION.includes(next) || next === 61)) return value; // =
    this.at = from;
    this.expected(what);
  }

  whole(what: string, least: number, most = Infinity): number {
    const range = most < Infinity ? ` from ${least} to ${most}` : "";
    return this.value(what + range, (value) => Number.isInteger(value) && value >= least && value <= most);
  }

  /** Ends a list. A remark may follow it, as in "= bLOCKsTRUCT", but no further number. */
  endList(what: string): void {
    this.skipPunctuation();
    if (!Number.isNaN(this.tryNumber()))
      this.fail(`there are more ${what}; note that a comma separates numbers, and is no decimal comma`);
    this.skipLine();
    this.nextField();
  }
}

/** After any comments, a line that starts with a whole number. */
export function looksLikeSdpa(bytes: Uint8Array, file: string): boolean {
  const fields = new Fields(bytes, file);
  if (fields.nextField() === END) return false;
  return Number.isInteger(fields.tryNumber());
}

function readBlocks(fields: Fields): Cone[] {
  const count = fields.whole("the number of blocks", 1);
  checkDimension(fields.file, "blocks", count);
  fields.endList("numbers on this line than the number of blocks");
  const cones: Cone[] = [];
  for (let entries = 0; cones.length < count;) {
    fields.nextField();
    const size = fields.value(
      `the size of block ${cones.length + 1}`,
      (value) => Number.isInteger(value) && value !== 0,
    );
    const cone: Cone = size < 0 ? { type: "nonnegative", size: -size } : { type: "semidefinite", order: size };
    if ((entries += entriesOf(cone)) > MAX_ENTRIES) {
      throw new LimitError(`${fields.file}: the blocks have more entries than the limit of ${MAX_ENTRIES}`);
    }
    cones.push(cone);
  }
  fields.endList(`block sizes than the ${count} declared`);
  return cones;
}

/**
 * SCIP-SDP adds sections that other readers take for comments: a line such as "*INTEGER", and then a line such as "*3"
 * for each index. Gives the variables that they make integer, each with the offset of its line.
 */
function readExtensions({ bytes, file }: Source, from: number, variables: number): Map<number, number> {
  const scanner: Scanner = new Scanner(bytes, file);
  const integers = new Map<number, number>();
  let section = "";
  for (let at = bytes.indexOf(STAR, from); at >= 0; at = bytes.indexOf(STAR, scanner.at)) {
    scanner.at = at + 1;
    const word = scanner.word();
    const alone = scanner.atLineEnd();
    scanner.skipLine();
    if (alone && /^(INTEGER|RANK1)$/i.test(word)) section = word.toUpperCase();
    if (!section || !/^\d+$/.test(word) || (!alone && isBlank(bytes[at + 1]))) continue;
    if (section === "RANK1") scanner.fail("the RANK1 section (constraints on rank) is not supported", at);
    const j = Number(word) - 1;
    if (j < 0 || j >= variables)
      scanner.fail(`expected an integer variable from 1 to ${variables}, found ${j + 1}`, at);
    integers.set(j, at);
  }
  return integers;
}

export function readSdpa(source: Source): ConeProblem {
  const { bytes, file } = source;
  const fields: Fields = new Fields(bytes, file);
  fields.nextField();
  const opening = fields.at;
  const m = fields.whole("the number of variables", 1);
  checkDimension(file, "variables", m);
  fields.endList("numbers on this line than the number of variables");
  const cones = readBlocks(fields);
  const costs: number[] = [];
  while (costs.length < m)
    costs.push((fields.nextField(), fields.value(`entry ${costs.length + 1} of the objective's ${m}`)));
  fields.endList(`objective entries than the ${m} declared`);

  const starts = [0];
  for (const cone of cones) starts.push(starts[starts.length - 1] + entriesOf(cone));
  const rows = starts[cones.length];
  const b = new Float64Array(rows);
  const [rowIndices, columnIndices, values, offsets]: number[][] = [[], [], [], []];
  while (fields.nextField() !== END) {
    offsets.push(fields.at);
    columnIndices.push(fields.whole("a matrix number", 0, m));
    const block = fields.whole("a block number", 1, cones.length) - 1;
    const cone = cones[block];
    const order = cone.type === "semidefinite" ? cone.order : cone.size;
    const [i, j] = [fields.whole("a row", 1, order) - 1, fields.whole("a column", 1, order) - 1];
    if (i !== j && cone.type !== "semidefinite") fields.fail(`block ${block + 1} is diagonal, and this entry is not`);
    rowIndices.push(starts[block] + (cone.type === "semidefinite" ? packedIndex(order, i, j) : i));
    const scale = i === j ? 1 : Math.SQRT2;
    values.push(scale * fields.value("a finite number", (value) => Number.isFinite(scale * value)));
    if (bytes[fields.at] === COMMA && !fields.endsWord(fields.at + 1))
      fields.fail("write numbers with a decimal point, and with no decimal comma");
    fields.skipPunctuation();
    fields.endLine();
  }

  const all = compressTriplets({ rows, columns: m + 1, rowIndices, columnIndices, values });
  if (all.values.length < values.length) {
    const seen = new Set<number>();
    const repeat = rowIndices.findIndex((row, k) => seen.size === seen.add(row + rows * columnIndices[k]).size);
    fields.fail(
      "this entry, or its mirror image, was given before; a matrix is given by one triangle",
      offsets[repeat],
    );
  }
  // The format has no end mark. Files list the matrices in order, so a cut one lacks the last.
  if (all.columnStarts[m] === values.length) fields.fail(`the file is cut off: matrix ${m} has no entries`);
  const first = all.columnStarts[1];
  for (let k = 0; k < first; k++) b[all.rowIndices[k]] = all.values[k];
  const filled = (length: number, value: number) => new Float64Array(length).fill(value);
  return {
    kind: "cone",
    conesOn: "rows",
    sense: "minimize",
    P: allocateData(m, m, 0),
    q: Float64Array.from(costs),
    constant: 0,
    A: {
      rows,
      columns: m,
      columnStarts: all.columnStarts.slice(1).map((k) => k - first),
      rowIndices: all.rowIndices.slice(first),
      values: all.values.slice(first),
    },
    b,
    cones,
    start: new Float64Array(m),
    lower: filled(m, -Infinity),
    upper: filled(m, Infinity),
    constraintLower: b,
    constraintUpper: filled(rows, Infinity),
    warnings: settleIntegers(source, readExtensions(source, opening, m)),
  };
}
