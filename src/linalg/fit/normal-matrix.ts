import { LimitError } from "../../errors.js";
import { currentArena } from "../../wasm/arena.js";
import { poll } from "../../wasm/host.js";
import { extension } from "../../wasm/extension.js";
import type { Csc } from "../sparse/csc.js";
import { MOST_FORMED } from "../sparse/formed.js";
import { Pattern } from "../sparse/pattern.js";
import { Indices, Vector } from "../vectors/vector.js";

/** out[j] ← the length of column j */
export function columnNorms({ pattern, values }: Csc, out: Vector): Vector {
  extension().columnNorms(pattern.columns, pattern.start.pointer, values.pointer, out.pointer);
  return out;
}

/** Forms the lower triangle of JᵀJ again and again, for matrices J of one pattern. */
export class NormalMatrix {
  /** The multiplications that forming it takes. */
  readonly products: number;
  private readonly byRows: Pattern;
  private readonly slots: Indices;
  private readonly inArena = currentArena();
  private made: { pattern: Pattern; values: Vector; work: Indices } | undefined;

  constructor(private readonly shape: Pattern) {
    const { pattern, slots } = Pattern.assemble(shape.columns, shape.rows, [{ pattern: shape, transposed: true }]);
    this.byRows = pattern;
    this.slots = slots[0];
    this.products = extension().countNormal(shape.rows, pattern.start.pointer);
  }

  /** Each column begins with its diagonal. Worked out on first use. */
  get pattern(): Pattern {
    return this.parts.pattern;
  }

  /** out ← the entries of JᵀJ */
  form(J: Csc, out: Vector): void {
    const { pattern, values, work } = this.parts;
    values.scatter(this.slots, J.values);
    const { columns: n, start, row } = pattern;
    for (let j = 0; j < n; poll())
      j = extension().formNormal(
        n,
        j,
        ...this.pointers,
        values.pointer,
        work.pointer,
        start.pointer,
        row.pointer,
        out.pointer,
      );
  }

  private get pointers(): [number, number, number, number, number] {
    const { shape, slots, byRows } = this;
    return [shape.start.pointer, shape.row.pointer, slots.pointer, byRows.start.pointer, byRows.row.pointer];
  }

  private get parts(): NonNullable<NormalMatrix["made"]> {
    return (this.made ??= this.inArena(() => {
      const n = this.shape.columns;
      const [start, seen] = [new Indices(n + 1), new Indices(n)];
      // Counting leaves the lengths in `next`, and listing turns the columns' starts there into their ends.
      const next = start.slice(1);
      extension().listNormal(n, ...this.pointers, seen.pointer, next.pointer, 0);
      let entries = 0;
      for (let j = 0, { data } = next; j < n; j++) data[j] = (entries += data[j]) - data[j];
      if (entries > MOST_FORMED) throw new LimitError(`the normal equations have over ${MOST_FORMED} entries`);
      const row = new Indices(entries);
      extension().listNormal(n, ...this.pointers, seen.pointer, next.pointer, row.pointer);
      return { pattern: new Pattern(n, n, start, row), values: new Vector(this.shape.entries), work: seen };
    }));
  }
}
