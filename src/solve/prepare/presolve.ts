// Presolve. It only moves bounds, so that the functions and their patterns stay as they are: a row that says no more
// than a bound or another row loses its own bounds. Methods pass over such rows, and over fixed variables.
import { Csc } from "../../linalg/sparse/csc.js";
import { RowCensus, rowsOf, type Row } from "../../linalg/measures/row-census.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { LinearPart, OriginalNlp } from "../../model/nlp.js";
import type { Bounds } from "../../model/bounds.js";
import type { Point } from "../../parts/monitor.js";
import { currentArena, scoped } from "../../wasm/arena.js";
import { Presolved, type Transfer } from "./presolved.js";
import { blankBounds, loadBoundsIn } from "./units.js";

/** Each round can fix variables that leave further rows with one entry, and a chain of those may be long. */
const MOST_ROUNDS = 4;
/** Numbers that agree to this share are the same but for rounding. */
const ROUNDING = 1e-14;
/** A conflict of less than this share of the numbers in it is left to the methods. */
const CLEAR_MISS = 1e-7;

/** A row as a constant, with the size of its terms, and the places of its entries in variables that are not fixed. */
interface Split {
  readonly constant: number;
  readonly size: number;
  readonly free: number[];
}

class Reduction {
  private bounds: Bounds;
  private readonly transfers: Transfer[] = [];
  private conflict: Point | undefined;
  /** Whether another round may find more. */
  private again = true;

  /** The linear rows are A·x + constants. */
  constructor(
    private readonly nlp: OriginalNlp,
    private readonly A: Csc,
    private readonly constants: Vector | undefined,
  ) {
    this.bounds = nlp;
  }

  run(): Presolved {
    for (let round = 0; round < MOST_ROUNDS && this.again && !this.conflict; round++) {
      this.again = false;
      for (const { row, twin, side } of scoped(() => this.candidates())) {
        if (side) this.seekConflict(row, side);
        if (this.conflict) break;
        if (twin) this.merge(row, twin);
        else this.dissolve(row);
      }
    }
    return new Presolved(this.bounds, this.transfers, this.conflict);
  }

  /** The bounds, to be changed. */
  private get own(): Bounds {
    const { nlp } = this;
    if (this.bounds === nlp) this.bounds = loadBoundsIn(undefined, nlp, blankBounds(nlp.n, nlp.m));
    return this.bounds;
  }

  /** Rows that may lie wholly above (`side` 1) or below their bounds, have a twin, or have one entry at most. */
  private candidates(): { row: Row; twin: Row | undefined; side: number }[] {
    const { A, bounds, nlp } = this;
    const census = new RowCensus(A, bounds.lower, bounds.upper);
    const [count, twins, least, most] = [census.count.data, census.twin.data, census.least.data, census.most.data];
    const [lower, upper, constants] = [bounds.constraintLower.data, bounds.constraintUpper.data, this.constants?.data];
    const found: { i: number; twin: number; side: number }[] = [];
    const wanted: number[] = [];
    for (let i = 0; i < nlp.m; i++) {
      const constant = constants?.[i] ?? 0;
      if (!nlp.linearRows[i] || Number.isNaN(constant) || (lower[i] === -Infinity && upper[i] === Infinity)) continue;
      const side = least[i] + constant > upper[i] ? 1 : most[i] + constant < lower[i] ? -1 : 0;
      const twin = twins[i] >= 0 && nlp.linearRows[twins[i]] ? twins[i] : -1;
      if (!side && count[i] > 1 && twin < 0) continue;
      found.push({ i, twin, side });
      wanted.push(i, twin < 0 ? i : twin);
    }
    if (found.length === 0) return [];
    const rows = rowsOf(A, wanted);
    return found.map(({ i, twin, side }) => ({ row: rows.get(i)!, twin: rows.get(twin), side }));
  }

  private split({ index, columns, values }: Row): Split {
    const [lower, upper] = [this.bounds.lower.data, this.bounds.upper.data];
    const free: number[] = [];
    let constant = this.constants?.data[index] ?? 0;
    let size = Math.abs(constant);
    for (let k = 0; k < columns.length; k++) {
      const j = columns[k];
      if (lower[j] < upper[j]) free.push(k);
      else {
        constant += values[k] * lower[j];
        size = Math.max(size, Math.abs(values[k] * lower[j]));
      }
    }
    return { constant, size, free };
  }

  /** Notes a conflict if the row clearly misses on this side even at the corner of the box that suits it best. */
  private seekConflict(row: Row, side: number): void {
    const { lower, upper, constraintLower, constraintUpper } = this.bounds;
    const { columns, values, index } = row;
    const corner = columns.map((j, k) => (side * values[k] > 0 ? lower : upper).data[j]);
    const terms = [...corner.map((x, k) => values[k] * x), this.constants?.data[index] ?? 0];
    const miss = terms.reduce((sum, term) => sum + term) - (side > 0 ? constraintUpper : constraintLower).data[index];
    if (!(side * miss > CLEAR_MISS * terms.reduce((size, term) => Math.max(size, Math.abs(term)), 0))) return;
    const { data } = this.noteConflict([index, side]).x;
    columns.forEach((j, k) => (data[j] = corner[k]));
  }

  private noteConflict(...multipliers: [row: number, y: number][]): Point {
    const { n, m, lower, upper } = this.bounds;
    const [x, y] = [new Vector(n).project(this.nlp.start, lower, upper), new Vector(m)];
    for (const [i, value] of multipliers) y.data[i] = value;
    return (this.conflict = { x, y });
  }

  /** Removes a row that has no entry left and holds, or makes a bound of one that has a single entry. */
  private dissolve(row: Row): void {
    const { constant, size, free } = this.split(row);
    const { constraintLower, constraintUpper } = this.bounds;
    const miss = Math.max(constraintLower.data[row.index] - constant, constant - constraintUpper.data[row.index]);
    const side = free.length === 1 ? this.transfer(row, row.columns[free[0]], row.values[free[0]], constant) : 0;
    if (side) this.seekConflict(row, side * Math.sign(row.values[free[0]]));
    if (free.length === 0 && miss <= ROUNDING * size) this.release(row.index);
  }

  /** Gives the bounds of a row to its twin, if it really is a multiple of that. */
  private merge(row: Row, twin: Row): void {
    const [ours, theirs] = [this.split(row), this.split(twin)];
    const { constraintLower, constraintUpper } = this.bounds;
    const released = constraintLower.data[twin.index] === -Infinity && constraintUpper.data[twin.index] === Infinity;
    if (released || ours.free.length !== theirs.free.length || ours.free.length === 0) return;
    const factor = row.values[ours.free[0]] / twin.values[theirs.free[0]];
    const same = ours.free.every((k, place) => {
      const other = theirs.free[place];
      const [value, entry] = [row.values[k], twin.values[other]];
      return row.columns[k] === twin.columns[other] && Math.abs(value - factor * entry) <= ROUNDING * Math.abs(value);
    });
    const side = same ? this.transfer(row, twin, factor, ours.constant - factor * theirs.constant) : 0;
    if (side) this.noteConflict([row.index, side / factor], [twin.index, -side]);
  }

  /**
   * The row is factor·target + constant, for a variable or another row. If their ranges do not meet, nothing changes,
   * and where they are clearly apart the result is 1 if the target's lies above the row's, and −1 if below.
   */
  private transfer(row: Row, target: number | Row, factor: number, constant: number): number {
    const { own } = this;
    const toVariable = typeof target === "number";
    const index = toVariable ? target : target.index;
    const [lower, upper] = toVariable
      ? [own.lower.data, own.upper.data]
      : [own.constraintLower.data, own.constraintUpper.data];
    const one = (own.constraintLower.data[row.index] - constant) / factor;
    const other = (own.constraintUpper.data[row.index] - constant) / factor;
    const [low, high, oldLow, oldHigh] = [Math.min(one, other), Math.max(one, other), lower[index], upper[index]];
    const [from, until] = [Math.max(low, oldLow), Math.min(high, oldHigh)];
    const [width, size] = [until - from, Math.min(Math.abs(from), Math.abs(until)) + Math.abs(constant / factor)];
    if (!(width >= -ROUNDING * size)) return width < -CLEAR_MISS * size ? (oldLow > high ? 1 : -1) : 0;
    // A range that rounding alone keeps open or shut is a point.
    const point = size < Infinity && width <= ROUNDING * size ? Math.min(from, oldHigh) : undefined;
    lower[index] = point ?? from;
    upper[index] = point ?? until;
    this.again ||= toVariable && point !== undefined;
    this.transfers.push({ row, target, factor, lower: low > oldLow, upper: high < oldHigh });
    this.release(row.index);
    return 0;
  }

  private release(i: number): void {
    const { constraintLower, constraintUpper } = this.own;
    constraintLower.data[i] = -Infinity;
    constraintUpper.data[i] = Infinity;
  }
}

function evaluatedLinearPart(nlp: OriginalNlp): LinearPart {
  const [x, A, constants] = [new Vector(nlp.n), new Csc(nlp.jacobianPattern), new Vector(nlp.m)];
  const shortcuts = { rows: Vector.from(nlp.linearRows) };
  nlp.jacobian(x.project(x, nlp.lower, nlp.upper), A, shortcuts);
  nlp.constraints(x, constants, shortcuts);
  return { A, constants: A.multiplyAdd(-1, x, constants) };
}

/** Works on the rows that are known to be linear, and whose coefficients are exact. */
export function presolve(nlp: OriginalNlp): Presolved {
  const { qp, linearRows } = nlp;
  if (!linearRows.includes(1) || nlp.differenced || qp?.cones) return new Presolved(nlp);
  const lasting = currentArena();
  return scoped(() => {
    const { A, constants }: LinearPart = qp ? { A: qp.A } : (nlp.linearPart?.() ?? evaluatedLinearPart(nlp));
    return lasting(() => new Reduction(nlp, A, constants).run());
  });
}
