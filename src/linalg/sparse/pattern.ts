import { scoped } from "../../wasm/arena.js";
import { kernels } from "../../wasm/kernels.js";
import { Indices } from "../vectors/vector.js";

/** A pattern to be placed with its first entry at (down, right) of a larger one. */
export interface PatternBlock {
  pattern: Pattern;
  down?: number;
  right?: number;
  transposed?: boolean;
}

/** Where a sparse matrix has entries: column j holds the ascending rows `row[start[j]]` to `row[start[j + 1] − 1]`. */
export class Pattern {
  constructor(
    readonly rows: number,
    readonly columns: number,
    readonly start: Indices,
    readonly row: Indices,
  ) {}

  get entries(): number {
    return this.row.length;
  }

  static empty(rows: number, columns: number): Pattern {
    return new Pattern(rows, columns, new Indices(columns + 1), new Indices(0));
  }

  static diagonal(n: number): Pattern {
    const counting = Indices.counting(n + 1);
    return new Pattern(n, n, counting, counting.slice(0, n));
  }

  /** Columns that hold one entry each, in the given rows. */
  static unitColumns(rows: number, row: ArrayLike<number>): Pattern {
    return new Pattern(rows, row.length, Indices.counting(row.length + 1), Indices.from(row));
  }

  /** Every position, or with `lower` those on and below the diagonal. */
  static full(rows: number, columns: number, lower = false): Pattern {
    const size = lower ? (rows * (rows + 1)) / 2 : rows * columns;
    const pattern = new Pattern(rows, columns, new Indices(columns + 1), new Indices(size));
    const start = pattern.start.data;
    const row = pattern.row.data;
    for (let j = 0, k = 0; j < columns; j++) {
      for (let i = lower ? j : 0; i < rows; i++) row[k++] = i;
      start[j + 1] = k;
    }
    return pattern;
  }

  /** The pattern of the positions (i[k], j[k]), which may repeat, and the slot of each in it. */
  static fromPositions(rows: number, columns: number, i: Indices, j: Indices): { pattern: Pattern; slots: Indices } {
    return Pattern.compress(rows, columns, i.length, () => [i, j]);
  }

  /** The union of blocks, which may overlap, and for each block the slots of its entries. Upper blocks first is quickest. */
  static assemble(rows: number, columns: number, blocks: PatternBlock[]): { pattern: Pattern; slots: Indices[] } {
    const ends = [0];
    for (const block of blocks) ends.push(ends[ends.length - 1] + block.pattern.entries);
    const count = ends[blocks.length];
    const { pattern, slots } = Pattern.compress(rows, columns, count, () => {
      const i = new Indices(count);
      const j = new Indices(count);
      blocks.forEach(({ pattern: { columns, start, row }, down = 0, right = 0, transposed }, b) => {
        const blockI = i.slice(ends[b]).pointer;
        const blockJ = j.slice(ends[b]).pointer;
        if (transposed) kernels.expandPattern(columns, start.pointer, row.pointer, right, down, blockJ, blockI);
        else kernels.expandPattern(columns, start.pointer, row.pointer, down, right, blockI, blockJ);
      });
      return [i, j];
    });
    return { pattern, slots: blocks.map((_, b) => slots.slice(ends[b], ends[b + 1])) };
  }

  private static compress(rows: number, columns: number, count: number, positions: () => [Indices, Indices]) {
    const start = new Indices(columns + 1);
    const row = new Indices(count);
    const slots = new Indices(count);
    const size = scoped(() => {
      const [i, j] = positions();
      return kernels.compressPattern(
        rows,
        columns,
        count,
        i.pointer,
        j.pointer,
        start.pointer,
        row.pointer,
        slots.pointer,
      );
    });
    return { pattern: new Pattern(rows, columns, start, row.slice(0, size)), slots };
  }

  /** The pattern of the given ascending rows and columns, and for each of its entries the slot it has in this one. */
  select(rows: ArrayLike<number>, columns: ArrayLike<number>): { pattern: Pattern; sources: Indices } {
    const start = new Indices(columns.length + 1);
    const row = new Indices(this.entries);
    const sources = new Indices(this.entries);
    const size = scoped(() =>
      kernels.selectPattern(
        this.columns,
        this.start.pointer,
        this.row.pointer,
        renumbering(this.rows, rows).pointer,
        renumbering(this.columns, columns).pointer,
        start.pointer,
        row.pointer,
        sources.pointer,
      ),
    );
    return {
      pattern: new Pattern(rows.length, columns.length, start, row.slice(0, size)),
      sources: sources.slice(0, size),
    };
  }
}

/** For each of n old numbers its place in `kept`, or −1. */
function renumbering(n: number, kept: ArrayLike<number>): Indices {
  const map = new Indices(n);
  const data = map.data.fill(-1);
  for (let k = 0; k < kept.length; k++) data[kept[k]] = k;
  return map;
}

/** `pattern` followed by columns that hold one entry each, in the given rows. */
export function withUnitColumns(pattern: Pattern, rows: ArrayLike<number>): Pattern {
  if (rows.length === 0) return pattern;
  const { columns, entries } = pattern;
  const start = new Indices(columns + rows.length + 1);
  const row = new Indices(entries + rows.length);
  start.data.set(pattern.start.data);
  for (let k = 1, { data } = start; k <= rows.length; k++) data[columns + k] = entries + k;
  row.data.set(pattern.row.data);
  row.data.set(rows, entries);
  return new Pattern(pattern.rows, columns + rows.length, start, row);
}

/** A square pattern followed by empty rows and columns, up to order n. */
export function padded(pattern: Pattern, n: number): Pattern {
  if (n === pattern.columns) return pattern;
  const start = new Indices(n + 1);
  start.data.fill(pattern.entries).set(pattern.start.data);
  return new Pattern(n, n, start, pattern.row);
}
