// Records the pivot sequence of a multifrontal factorization for replay.ts. The factor's layout is then known, so the
// address at which each update finally lands can be written down, in one stream of integers.
//
// First comes the address of each matrix entry. Then come the fronts, in one of two forms.
// - Thin: each pivot has its column's length (negated for a 2×2 pivot) and its row or rows, and for each row below it
//   the address of that row's `terms` and those of the column that it updates.
// - Dense: 0, the pivots, the order and the address of the rows; for each pivot whether it starts a 2×2 pivot; and the
//   addresses of the border's lower triangle, in 4×4 tiles by columns.
import { F64s, I32s } from "../arrays";
import { Factor } from "./factor";
import { Front } from "./fronts";
import { Packed } from "./packed";

/** Up to this many operations, a front is quicker one entry at a time than in tiles. */
const THIN_WORK: f64 = 200;
/** Where the entries of a tile go that lie outside the triangle. */
const NOWHERE = memory.data(8 * 16, 16);

/** A front on the path from the root. The address of each entry of its packed triangle follows it. */
@unmanaged
class Ancestor {
  parent: Ancestor;
  childrenLeft: i32;
  size: i32;
  rows: I32s;
  /** The places of its rows in the parent. */
  outer: I32s;

  @inline get addresses(): I32s {
    return changetype<I32s>(changetype<usize>(this) + offsetof<Ancestor>());
  }

  /** Column j of the addresses, indexed by row. */
  @inline column(j: i32): I32s {
    return this.addresses.from(Packed.count(this.size, j) - j);
  }

  @inline address(i: i32, j: i32): i32 {
    return this.column(min(i, j))[max(i, j)];
  }
}

function isThin(pivots: i32, m: i32): bool {
  return Front.work(pivots, m) <= THIN_WORK;
}

function tileEntries(border: i32): i32 {
  const tiles = (border + 3) >> 2;
  return 8 * tiles * (tiles + 1);
}

/** A bound on the length of the stream for the factorization in `f`, with the workspace of fronts that have no pivot. */
export function streamLength(f: Factor): f64 {
  let length = <f64>f.start[f.n];
  for (let s = 0; s < f.shapeCount; s++) {
    const pivots = f.shapes[2 * s];
    const m = f.shapes[2 * s + 1];
    if (!isThin(pivots, m)) length += 4 + pivots + tileEntries(m - pivots);
    else for (let k = 0; k < max(pivots, 1); k++) length += Packed.count(m - k, m - k) + 1;
  }
  return length;
}

/** Whether row v is the second of the last 2×2 pivot that is not yet recorded, which it then takes off `f.pairs`. */
function endsPair(f: Factor, v: i32): bool {
  const ends = f.pairs > 0 && f.pairRows[2 * f.pairs - 1] == v;
  f.pairs -= <i32>ends;
  return ends;
}

/** Writes a thin front so that it ends at `stream`, and returns its start. */
function writeThin(f: Factor, front: Ancestor, pivots: i32, stream: I32s): I32s {
  const m = front.size;
  const rows = front.rows;
  for (let k = pivots - 1; k >= 0; k--) {
    const paired = <i32>endsPair(f, rows[k]);
    stream = stream.from(-Packed.count(m - k, m - k) - 1 - paired);
    stream[0] = paired ? k - 1 - m : m - k;
    stream[1] = rows[k - paired];
    stream[1 + paired] = rows[k];
    for (let j = k + 1, at = 2 + paired; j < m; j++) {
      stream[at++] = <i32>f.terms.at(rows[j]);
      for (let i = j, column = front.column(j); i < m; i++) stream[at++] = column[i];
    }
    k -= paired;
  }
  return stream;
}

/** The same for a dense front. */
function writeDense(f: Factor, front: Ancestor, pivots: i32, stream: I32s): I32s {
  const m = front.size;
  stream = stream.from(-4 - pivots - tileEntries(m - pivots));
  stream[0] = 0;
  stream[1] = pivots;
  stream[2] = m;
  stream[3] = <i32>front.rows.at(0);
  for (let k = pivots - 1; k >= 0; k--) {
    const paired = <i32>endsPair(f, front.rows[k]);
    k -= paired;
    stream[4 + k] = paired;
  }
  let tile = stream.from(4 + pivots);
  for (let left = pivots; left < m; left += 4) {
    for (let top = left; top < m; top += 4) {
      for (let j = left; j < left + 4; j++, tile = tile.from(4)) {
        const i = i32x4.add(i32x4.splat(top), i32x4(0, 1, 2, 3));
        const inside = v128.and(i32x4.ge_s(i, i32x4.splat(j)), i32x4.lt_s(i, i32x4.splat(m)));
        const nowhere = i32x4.add(i32x4.splat(<i32>NOWHERE + 32 * (j - left)), i32x4(0, 8, 16, 24));
        v128.store(tile.at(0), v128.bitselect(v128.load(front.column(min(j, top + 3)).at(top)), nowhere, inside));
      }
    }
  }
  return stream;
}

/**
 * Records front s, whose columns of the factor start at `values`, before `f.sequence`. `place` has each row's place in
 * the parent, and is left with its place in this front.
 */
export function ldlRecordFront(f: Factor, s: i32, front: Ancestor, values: F64s, place: I32s): void {
  const pivots = f.shapes[2 * s];
  const m = front.size;
  const outer = front.outer;
  for (let i = 0, rows = front.rows; i < m; i++) {
    outer[i] = place[rows[i]];
    place[rows[i]] = i;
  }
  const addresses = front.addresses;
  let at = 0;
  for (const own = Packed.count(m, pivots); at < own; at++) addresses[at] = <i32>values.at(at);
  for (let j = pivots, parent = front.parent; j < m; j++) {
    const left = outer[j];
    for (let i = j, column = parent.column(left); i < m; i++) {
      addresses[at++] = outer[i] >= left ? column[outer[i]] : parent.column(outer[i])[left];
    }
  }
  const stream = f.stream;
  for (let t = s > 0 ? f.fronts.at(s - 1).entriesEnd : 0, end = f.fronts.at(s).entriesEnd; t < end; t++) {
    const k = f.fronts.source[t];
    stream[k] = front.address(place[stream[k]], place[f.row[k]]);
  }
  f.sequence = isThin(pivots, m) ? writeThin(f, front, pivots, f.sequence) : writeDense(f, front, pivots, f.sequence);
}

/** The integers that an `Ancestor` of order m takes. */
function ancestorLength(m: i32): i32 {
  return (offsetof<Ancestor>() >> 2) + Packed.count(m, m) + m;
}

/**
 * Fills the reserved stream for the factorization in `f`, which must be complete and have no zero pivot. It goes from
 * the root down, since a front's border lands where the same entries of its parent do.
 */
export function recordSequence(f: Factor): void {
  for (let j = 0, k = 0; j < f.n; j++) {
    for (const end = f.start[j + 1]; k < end; k++) {
      f.stream[k] = j;
      if (!f.signs.at(0)) f.scaled[k] = f.scale[j] * f.scale[f.row[k]];
    }
  }
  // In postorder, the room that the longest path through each waiting subtree takes.
  const place = changetype<I32s>(f.spare);
  let waiting = 0;
  let longest = 0;
  for (let s = 0; s < f.shapeCount; s++) {
    let below = 0;
    for (let c = f.fronts.at(s).children; c > 0; c--) below = max(below, place[--waiting]);
    below += ancestorLength(f.shapes[2 * s + 1]);
    place[waiting++] = below;
    longest = max(longest, below);
  }
  const path = I32s.make(longest + 16);
  let values = f.values.from(f.valueCount);
  let rows = f.rows.from(f.rowCount);
  let parent = changetype<Ancestor>(0);
  f.sequence = f.stream.from(f.streamCapacity);
  for (let s = f.shapeCount - 1; s >= 0; s--) {
    const m = f.shapes[2 * s + 1];
    const front = changetype<Ancestor>(changetype<usize>(parent) ? parent.outer.from(parent.size) : path);
    values = values.from(-Packed.count(m, f.shapes[2 * s]));
    front.parent = parent;
    front.childrenLeft = f.fronts.at(s).children;
    front.size = m;
    front.rows = rows = rows.from(-m);
    front.outer = front.addresses.from(Packed.count(m, m));
    ldlRecordFront(f, s, front, values, place);
    for (parent = front; changetype<usize>(parent) && parent.childrenLeft-- == 0; parent = parent.parent) {
      for (let i = 0; i < parent.size; i++) place[parent.rows[i]] = parent.outer[i];
    }
  }
  path.free();
}
