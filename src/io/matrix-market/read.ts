// The Matrix Market exchange format: Boisvert, Pozo and Remington, NIST IR 5935 (1996).
import { suggestion } from "../../arguments.js";
import { ParseError } from "../../errors.js";
import { compressTriplets, findEntry } from "../../linalg/sparse/csc-data.js";
import type { CscData } from "../../linalg/sparse/csc.js";
import { checkDimension } from "../limits.js";
import { quoted } from "../text/encoding.js";
import { END, Scanner } from "../text/scanner.js";

const PERCENT = 37;
const BANNER = /^%%?matrixmarket(?![a-z])/i;
/** What an entry's mirror image is multiplied by; 0 if it has none. */
const MIRRORS = { general: 0, symmetric: 1, hermitian: 1, "skew-symmetric": -1 };

interface Header {
  format: "coordinate" | "array";
  field: "real" | "double" | "integer" | "unsigned-integer" | "pattern";
  mirror: number;
}

function keyword<Word extends string>(scanner: Scanner, known: readonly Word[]): Word {
  if (scanner.atLineEnd()) scanner.expected(known.join(" or "));
  const word = scanner.word().toLowerCase();
  if (word === "complex") scanner.fail("complex matrices are not supported");
  const found = known.find((candidate) => candidate === word);
  return found ?? scanner.fail(`${quoted(word)} is unknown here; ${suggestion(word.slice(0, 60), known)}`);
}

/** Moves past the banner's first word, which only blank lines and other comments may precede. */
export function findBanner(scanner: Scanner): boolean {
  while (scanner.peek() === PERCENT || (scanner.atLineEnd() && scanner.peek() !== END)) {
    const { at } = scanner;
    const word = scanner.word();
    if (!BANNER.test(word)) scanner.skipLine();
    else if (word.replace(BANNER, "") === "") return true;
    else {
      scanner.at = at;
      scanner.expected('"%%MatrixMarket" and a plain space');
    }
  }
  return false;
}

function readHeader(scanner: Scanner): Header {
  if (!findBanner(scanner)) {
    if (scanner.peek() === END) scanner.fail("the file is empty");
    scanner.expected('a first line such as "%%MatrixMarket matrix coordinate real general"');
  }
  keyword(scanner, ["matrix"]);
  const format = keyword(scanner, ["coordinate", "array"]);
  const field = keyword(scanner, ["real", "double", "integer", "unsigned-integer", "pattern"]);
  const mirror = MIRRORS[keyword(scanner, ["general", "symmetric", "skew-symmetric", "hermitian"])];
  if (field === "pattern" && format === "array") scanner.fail("a pattern must be in coordinate format");
  if (field === "unsigned-integer" && mirror < 0) scanner.fail("unsigned integers cannot be skew-symmetric");
  if (field === "pattern" && mirror < 0) scanner.fail("a pattern cannot be skew-symmetric");
  scanner.endLine();
  return { format, field, mirror };
}

/** Collects the entries of a file, and their mirror images. */
class Entries {
  private size = 0;
  /** The sign of i − j in the entries so far that have a mirror image. */
  private side = 0;
  private readonly rowIndices: Int32Array;
  private readonly columnIndices: Int32Array;
  private readonly values: Float64Array;

  constructor(
    private readonly scanner: Scanner,
    private readonly header: Header,
    count: number,
  ) {
    // A file that claims more than its bytes can hold ends before the room does.
    const room = Math.min(count, scanner.bytes.length >> (header.format === "array" ? 1 : 2)) * (header.mirror ? 2 : 1);
    this.rowIndices = new Int32Array(room);
    this.columnIndices = new Int32Array(room);
    this.values = new Float64Array(room);
  }

  private push(i: number, j: number, value: number): void {
    this.rowIndices[this.size] = i;
    this.columnIndices[this.size] = j;
    this.values[this.size++] = value;
  }

  /** Reads the value of entry (i, j). */
  read(i: number, j: number): void {
    const { scanner } = this;
    const { format, field, mirror } = this.header;
    const value = field === "pattern" ? 1 : scanner.finiteNumber();
    if (field === "integer" && !Number.isInteger(value)) scanner.fail(`the header promises integers, but not ${value}`);
    if (field === "unsigned-integer" && !(Number.isInteger(value) && value >= 0))
      scanner.fail(`the header promises unsigned integers, but not ${value}`);
    if (value === 0 && format === "array") return;
    if (mirror < 0 && i === j && value !== 0) scanner.fail("a skew-symmetric matrix has only zeros on its diagonal");
    this.push(i, j, value);
    if (mirror === 0 || i === j) return;
    if (this.side * (i - j) < 0) {
      scanner.fail(
        'there are entries on both sides of the diagonal; give one triangle, or declare the matrix "general"',
      );
    }
    this.side = Math.sign(i - j);
    this.push(j, i, mirror * value);
  }

  compress(rows: number, columns: number): CscData {
    return compressTriplets({
      rows,
      columns,
      rowIndices: this.rowIndices.subarray(0, this.size),
      columnIndices: this.columnIndices.subarray(0, this.size),
      values: this.values.subarray(0, this.size),
    });
  }
}

function readIndex(scanner: Scanner, line: "row" | "column", size: number): number {
  const index = scanner.integer();
  if (index < 1 || index > size) scanner.fail(`${line} ${index} is out of range: they are counted from 1 to ${size}`);
  return index - 1;
}

/** May refuse a matrix by its sizes and the most entries that it can have, before anything is allocated for them. */
type SizeCheck = (rows: number, columns: number, entries: number) => void;

/** The whole matrix, with both triangles if it is symmetric. `bytes` are as `unpack` leaves them. */
export function readMatrixMarket(bytes: Uint8Array, file: string, checkSizes?: SizeCheck): CscData {
  const top = new Scanner(bytes, file);
  const header = readHeader(top);
  const scanner: Scanner = new Scanner(bytes, file, PERCENT);
  scanner.at = top.at;
  scanner.nextLine();
  const [rows, columns] = [scanner.integer(), scanner.integer()];
  checkDimension(file, "rows", rows);
  checkDimension(file, "columns", columns);
  const { format, mirror } = header;
  if (mirror !== 0 && rows !== columns) scanner.fail(`a matrix of ${rows} × ${columns} cannot have a symmetry`);
  const count = format === "coordinate" ? scanner.integer() : mirror ? (rows * (rows + mirror)) / 2 : rows * columns;
  scanner.endLine();
  checkSizes?.(rows, columns, mirror ? 2 * count : count);

  const entries = new Entries(scanner, header, count);
  const firstRowOf = (j: number) => (mirror === 0 ? 0 : mirror > 0 ? j : j + 1);
  for (let k = 0, i = firstRowOf(0), j = 0; k < count; k++) {
    if (scanner.nextLine() === END) scanner.fail(`the file is cut off: it has ${k} of ${count} entries`);
    if (format === "coordinate") entries.read(readIndex(scanner, "row", rows), readIndex(scanner, "column", columns));
    else {
      entries.read(i, j);
      if (++i === rows) i = firstRowOf(++j);
    }
    // Several numbers on a line of an array could be a row, though the format lists columns.
    scanner.endLine();
  }
  if (scanner.nextLine() !== END) scanner.fail(`there is more than the ${count} entries that the size line promises`);

  const matrix = entries.compress(rows, columns);
  const overflow = findEntry(matrix, (_i, _j, value) => !Number.isFinite(value));
  if (!overflow) return matrix;
  throw new ParseError(file, undefined, `the entries at row ${overflow.i + 1}, column ${overflow.j + 1} overflow`);
}
