// The state of a sparse LU factorization of a scaled m × n matrix with m ≥ n.
import { F64s, I32s } from "../arrays";
import { denseMultiplyAdd, denseTransposeMultiplyAdd } from "../dense/matrix";
import { reallocate } from "../memory";
import { axpy } from "../vector/elementwise";
import { gather, scatter, scatterAdd } from "../vector/indexed";
import { dot } from "../vector/reductions";

/** Columns of a supernode that are applied by one matrix-vector product. */
const STRIP = 4;

/**
 * Consecutive pivots whose columns of L share their rows, stored as one dense height × width block. Its first `width`
 * rows are the pivot rows, and hold U on and above the diagonal. L has a unit diagonal.
 */
@unmanaged
export class Supernode {
  firstPivot: i32;
  width: i32;
  height: i32;
  /** A search need follow only the rows before this one, once the supernode is pruned; 0 until then. */
  prunedHeight: i32;
  rowsAt: i32;
  valuesAt: i32;
  /** For the column in hand: whether it reaches this supernode, the first pivot it reaches, and the search's place. */
  reachedAt: i32;
  entry: i32;
  cursor: i32;
}

@unmanaged
export class LuFactor {
  m: i32;
  n: i32;
  start: I32s;
  row: I32s;
  rowScale: F64s;
  columnScale: F64s;

  /** The columns in the order of elimination, and the row that each should pivot on if it can, or −1. */
  order: I32s;
  plannedRow: I32s;
  /** The entries in each row of the matrix. */
  rowCount: I32s;

  rank: i32;
  /** Each row's pivot number or −1, and each pivot's column and supernode. */
  pivotOfRow: I32s;
  columnOfPivot: I32s;
  nodeOfPivot: I32s;
  nodes: usize;
  nodeCount: i32;
  /**
   * Above its supernode, column k of U is a list of runs, each from a pivot to the end of that pivot's supernode. The
   * first pivots are indices[runsAt[k]], …, ended by −1, and the values lie back to back from upper[upperAt[k]].
   */
  runsAt: I32s;
  upperAt: I32s;

  indices: I32s;
  indicesUsed: i32;
  indicesRoom: i32;
  lower: F64s;
  lowerUsed: i32;
  lowerRoom: i32;
  upper: F64s;
  upperUsed: i32;
  upperRoom: i32;

  /** Zero between columns: one entry for each row, and one for each pivot. */
  byRow: F64s;
  byPivot: F64s;
  packed: F64s;
  spare: F64s;
  /** The plan as it changes during a factorization, by column and by row. */
  wantedRow: I32s;
  wantedBy: I32s;
  /** For the column in hand: the supernodes that it reaches, and the rows that could be its pivot. */
  reached: I32s;
  reachedCount: i32;
  candidates: I32s;
  candidateCount: i32;
  candidateAt: I32s;
  path: I32s;

  @inline node(s: i32): Supernode {
    return changetype<Supernode>(this.nodes + <usize>s * offsetof<Supernode>());
  }

  @inline rowsOf(node: Supernode): I32s {
    return this.indices.from(node.rowsAt);
  }

  entries(): f64 {
    return <f64>this.lowerUsed + <f64>this.upperUsed;
  }

  /** Makes room for this many further entries in each store. Pointers into them go stale. */
  reserve(indices: f64, lower: f64, upper: f64): void {
    if (indices > this.indicesRoom - this.indicesUsed) {
      const room = 1.5 * this.indicesUsed + indices;
      this.indices = changetype<I32s>(reallocate(this.indices.at(0), 4 * ceil(room), 4.0 * this.indicesUsed));
      this.indicesRoom = <i32>room;
    }
    if (lower > this.lowerRoom - this.lowerUsed) {
      const room = 1.5 * this.lowerUsed + lower;
      this.lower = changetype<F64s>(reallocate(this.lower.at(0), 8 * ceil(room), 8.0 * this.lowerUsed));
      this.lowerRoom = <i32>room;
    }
    if (upper > this.upperRoom - this.upperUsed) {
      const room = 1.5 * this.upperUsed + upper;
      this.upper = changetype<F64s>(reallocate(this.upper.at(0), 8 * ceil(room), 8.0 * this.upperUsed));
      this.upperRoom = <i32>room;
    }
  }

  /** x ← L⁻¹x for the columns of a supernode from `from` on, where x has an entry for each row of the matrix. */
  eliminate(node: Supernode, from: i32, x: F64s): void {
    const ld = node.height;
    const height = ld - from;
    const width = node.width - from;
    const rows = this.rowsOf(node).from(from);
    const block = this.lower.from(node.valuesAt + from * (ld + 1));
    if (width <= 2) {
      for (let j = 0; j < width; j++) {
        scatterAdd(height - j - 1, rows.from(j + 1), -x[rows[j]], block.from(j * (ld + 1) + 1), x);
      }
      return;
    }
    const y = this.packed;
    gather(height, rows, x, y);
    for (let first = 0; first < width; first += STRIP) {
      const end = min(first + STRIP, width);
      for (let j = first; j < end; j++) for (let i = j + 1; i < end; i++) y[i] -= block[i + j * ld] * y[j];
      denseMultiplyAdd(height - end, end - first, block.from(end + first * ld), ld, -1, y.from(first), 1, y.from(end));
    }
    scatter(height, rows, y, x);
  }

  /** Sets x at the pivot rows so that Lᵀx = z, given x at the other rows. */
  solveLowerTransposed(z: F64s, x: F64s): void {
    const y = this.packed;
    for (let s = this.nodeCount - 1; s >= 0; s--) {
      const node = this.node(s);
      const height = node.height;
      const width = node.width;
      const rows = this.rowsOf(node);
      const block = this.lower.from(node.valuesAt);
      gather(height - width, rows.from(width), x, y.from(width));
      for (let j = 0; j < width; j++) y[j] = z[node.firstPivot + j];
      denseTransposeMultiplyAdd(height - width, width, block.from(width), height, -1, y.from(width), y);
      for (let j = width - 1; j >= 0; j--) {
        y[j] -= dot(width - j - 1, block.from(j * (height + 1) + 1), y.from(j + 1));
        x[rows[j]] = y[j];
      }
    }
  }

  /** z ← U⁻¹z, or U⁻ᵀz if `transposed`. */
  solveUpper(z: F64s, transposed: bool): void {
    for (let step = 0, rank = this.rank; step < rank; step++) {
      const k = transposed ? step : rank - 1 - step;
      if (!transposed && z[k] == 0) continue;
      const own = this.node(this.nodeOfPivot[k]);
      let first = own.firstPivot;
      let length = k - first;
      let values = this.lower.from(own.valuesAt + length * own.height);
      const diagonal = values[length];
      let next = this.upper.from(this.upperAt[k]);
      let unknown = transposed ? z[k] : z[k] / diagonal;
      for (let run = this.runsAt[k]; ; run++) {
        if (transposed) unknown -= dot(length, values, z.from(first));
        else axpy(length, -unknown, values, z.from(first));
        first = this.indices[run];
        if (first < 0) break;
        const node = this.node(this.nodeOfPivot[first]);
        length = node.firstPivot + node.width - first;
        values = next;
        next = next.from(length);
      }
      z[k] = transposed ? unknown / diagonal : unknown;
    }
  }
}
