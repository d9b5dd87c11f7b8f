// Plain functions as methods see them. What was last computed is kept, as a user's function may be costly.
import { SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Indices, Vector } from "../../linalg/vectors/vector.js";
import { zeros } from "../../slab.js";
import { currentArena } from "../../wasm/arena.js";
import { noEvaluations } from "../evaluations.js";
import type { ExactHessian, OriginalNlp, Shortcuts } from "../nlp.js";
import { loadBounds } from "../bounds.js";
import { Differences } from "./differences.js";
import { differencedProduct } from "./gradient-differences.js";
import type { Block, Entries, Functions, HessianBlock } from "./read.js";
import { returnedNumbers } from "./returned.js";

/** Whether any row of a block is marked in `rows`, or there is no such choice. */
function isWanted({ block, firstRow }: { block: Block; firstRow: number }, rows: Vector | undefined): boolean {
  if (!rows) return true;
  for (let i = 0, { data } = rows; i < block.count; i++) if (data[firstRow + i] !== 0) return true;
  return false;
}

function partOf(whole: Float64Array, from: number, to: number): Float64Array {
  return to - from === whole.length ? whole : new Float64Array(whole.buffer, whole.byteOffset + 8 * from, to - from);
}

/** The values and derivatives of some blocks at the point that was last asked for. */
class Stack {
  readonly values: Float64Array;
  readonly entries: Float64Array;
  noise = Number.EPSILON;
  readonly parts: {
    block: Block;
    firstRow: number;
    values: Float64Array;
    entries: Float64Array;
    differences?: Differences;
    settled: boolean;
  }[] = [];
  private readonly at: Vector;
  private valuesKnown = false;
  private entriesKnown = false;

  constructor(
    blocks: readonly Block[],
    functions: Functions,
    private readonly count: (values: number, derivatives: number) => void,
  ) {
    let [rows, entries] = [0, 0];
    for (const block of blocks) [rows, entries] = [rows + block.count, entries + block.row.length];
    this.values = zeros(rows);
    this.entries = zeros(entries);
    this.at = new Vector(functions.start.length);
    let [firstRow, firstEntry] = [0, 0];
    for (const block of blocks) {
      this.parts.push({
        block,
        firstRow,
        values: partOf(this.values, firstRow, (firstRow += block.count)),
        entries: partOf(this.entries, firstEntry, (firstEntry += block.row.length)),
        differences: block.derivative ? undefined : new Differences(block, functions),
        settled: false,
      });
    }
  }

  valuesAt(x: Vector, rows?: Vector): Float64Array {
    this.moveTo(x);
    if (!this.valuesKnown) {
      const point = x.toArray();
      for (const part of this.parts) if (isWanted(part, rows)) part.block.values(point, part.values);
      this.count(1, 0);
      this.valuesKnown = !rows;
    }
    return this.values;
  }

  entriesAt(x: Vector, forward?: Shortcuts["forward"], rows?: Vector): Float64Array {
    this.moveTo(x);
    if (this.entriesKnown) return this.entries;
    const point = x.toArray();
    let calls = 0;
    let complete = true;
    for (const part of this.parts) {
      const { block, values, entries, differences } = part;
      if (part.settled) continue;
      const wanted = isWanted(part, rows);
      complete &&= wanted && !(differences && forward);
      if (!wanted) continue;
      block.derivative?.(point, entries);
      if (differences) {
        if (!this.valuesKnown && rows) block.values(point, values);
        else this.valuesAt(x);
        differences.calls = 0;
        // A linear function has no truncation error, so its step can be long.
        if (block.linear) differences.estimate(point, values, 1, entries);
        else differences.estimate(point, values, this.noise, entries, forward);
        calls = Math.max(calls, differences.calls);
      }
      part.settled = block.linear && entries.every(Number.isFinite);
    }
    this.count(calls, 1);
    this.entriesKnown = complete;
    return this.entries;
  }

  /** Fits the differences of each nonlinear block to the neighbourhood of x. */
  fitAt(x: Vector): void {
    let calls = 0;
    for (const { block, values, differences } of this.parts) {
      if (!differences || block.linear || differences.fits(x.data)) continue;
      this.valuesAt(x);
      differences.calls = 0;
      differences.fit(x.toArray(), values, this.noise);
      calls = Math.max(calls, differences.calls);
      this.entriesKnown = false;
    }
    this.count(calls, 0);
  }

  /** Adds to each out[j] the errors of column j's differences, each times the size of its row's weight. */
  addErrors(weights: ArrayLike<number>, out: Float64Array): void {
    for (const { block, firstRow, differences } of this.parts) {
      differences?.errors.forEach(
        (error, k) => (out[block.column[k]] += Math.abs(weights[firstRow + block.row[k]]) * error),
      );
    }
  }

  private moveTo(x: Vector): void {
    if (this.at.equals(x)) return;
    this.at.copy(x);
    this.valuesKnown = this.entriesKnown = false;
  }
}

/** A pattern for blocks of entries, each below the last, and the way to fill a matrix of that pattern from their values. */
function assembler(rows: number, columns: number, blocks: readonly (Entries & { count?: number })[]) {
  const size = blocks.reduce((sum, { row }) => sum + row.length, 0);
  const [i, j, staged] = [new Indices(size), new Indices(size), new Vector(size)];
  for (let b = 0, at = 0, first = 0, down = i.data, across = j.data; b < blocks.length; b++) {
    const { row, column, count = 0 } = blocks[b];
    for (let k = 0; k < row.length; k++) {
      down[at] = first + row[k];
      across[at++] = column[k];
    }
    first += count;
  }
  const { pattern, slots } = Pattern.fromPositions(rows, columns, i, j);
  return {
    pattern,
    fill: (entries: Float64Array, out: Vector) => out.fill(0).scatterAdd(slots, 1, staged.load(entries)),
  };
}

function exactHessian(block: HessianBlock, n: number, count: () => void): ExactHessian {
  const { pattern, fill } = assembler(n, n, [block]);
  const entries = new Float64Array(block.row.length);
  return {
    pattern: () => pattern,
    evaluate(x, weight, y, out) {
      block.values(x.toArray(), weight, y.toArray(), entries);
      fill(entries, out.values);
      count();
    },
  };
}

type Product = OriginalNlp["hessianProduct"];

/** Products with a Hessian that is evaluated once for each (x, weight, y). */
function storedProduct(hessian: ExactHessian, n: number, m: number): Product {
  const matrix = new SymmetricCsc(hessian.pattern());
  const last = { x: new Vector(n), weight: NaN, y: new Vector(m) };
  return (x, weight, y, v, out) => {
    if (weight !== last.weight || !last.x.equals(x) || !last.y.equals(y)) {
      hessian.evaluate(last.x.copy(x), (last.weight = weight), last.y.copy(y), matrix);
    }
    matrix.multiply(v, out);
  };
}

export function functionNlp(functions: Functions, evaluations = noEvaluations()): OriginalNlp {
  const { n, m, start, lower, upper, constraintLower, constraintUpper } = loadBounds(functions);
  const objective = new Stack([functions.objective], functions, (values, derivatives) => {
    evaluations.objective += values;
    evaluations.gradient += derivatives;
  });
  const constraints = new Stack(functions.constraints, functions, (values, derivatives) => {
    evaluations.constraints += values;
    evaluations.jacobian += derivatives;
  });
  const jacobian = assembler(m, n, functions.constraints);
  const linearRows = new Uint8Array(m);
  for (const { block, firstRow } of constraints.parts)
    if (block.linear) linearRows.fill(1, firstRow, firstRow + block.count);

  const hessian = functions.hessian && exactHessian(functions.hessian, n, () => evaluations.hessian++);
  const given = functions.hessianProduct;
  const inOwnArena = currentArena();
  let product: Product | undefined;
  const makeProduct = (): Product =>
    given
      ? (x, weight, y, v, out) => {
          const value = given(x.toArray(), weight, y.toArray(), v.toArray());
          returnedNumbers("hessianProduct", value, n, out.data);
        }
      : hessian
        ? storedProduct(hessian, n, m)
        : differencedProduct(nlp);

  const [{ differences }] = objective.parts;
  const nlp: OriginalNlp = {
    n,
    m,
    start,
    lower,
    upper,
    constraintLower,
    constraintUpper,
    objectiveDegree: Infinity,
    linearRows,
    jacobianPattern: jacobian.pattern,
    hessian,
    differenced: !functions.objective.derivative || functions.constraints.some((block) => !block.derivative),
    evaluations,
    opaque: {
      differencedProducts: !given && !hessian,
      fitDifferences(x) {
        objective.fitAt(x);
        constraints.fitAt(x);
      },
      differenceErrors(y, out) {
        objective.addErrors([1], out.fill(0).data);
        constraints.addErrors(y.data, out.data);
        return out;
      },
      curvatures: differences?.curvatures,
    },
    noise: () => differences?.noise[0] ?? 0,
    setNoise: (level) => void (objective.noise = constraints.noise = Math.max(Number.EPSILON, level)),
    objective: (x) => objective.valuesAt(x)[0],
    constraints: (x, out, shortcuts) => void out.load(constraints.valuesAt(x, shortcuts?.rows)),
    gradient: (x, out, shortcuts) => void out.load(objective.entriesAt(x, shortcuts?.forward)),
    jacobian: (x, out, shortcuts) =>
      void jacobian.fill(constraints.entriesAt(x, shortcuts?.forward, shortcuts?.rows), out.values),
    hessianProduct(x, weight, y, v, out) {
      evaluations.hessianProducts++;
      (product ??= inOwnArena(makeProduct))(x, weight, y, v, out);
    },
  };
  return nlp;
}
