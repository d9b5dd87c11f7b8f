// The linear maps that recurrences multiply with. Stored ones stay in WebAssembly, and the rest call out.
import { F64s, I32s, Lanes } from "../arrays";
import { callOut, poll } from "../host";
import { sparseMultiplyAdd } from "../sparse/products";
import { axpy, product } from "../vector/elementwise";
import { dot } from "../vector/reductions";

/** Mirrored in src/linalg/krylov/map.ts. */
export const enum Kind {
  /** The function registered as `count`. */
  Call,
  /** A lower triangle by columns. */
  Symmetric,
  /** A matrix by rows, with column numbers in `index`. */
  Rows,
  /** A matrix by its `count` columns. */
  Columns,
  Diagonal,
  /** (L·D·Lᵀ)⁻¹: the columns of L below its unit diagonal, and D⁻¹ in `extra`. */
  Factor,
  /** I + U·C·Uᵀ: the `count` columns of U in `value`; C in `extra`, followed by `count` spare entries. */
  LowRank,
}

/** A map with `size` outputs. Where a recurrence takes a preconditioner, a null pointer is the identity. */
@unmanaged
export class LinearMap {
  kind: Kind;
  size: i32;
  count: i32;
  start: I32s;
  index: I32s;
  value: F64s;
  extra: F64s;

  @inline get given(): bool {
    return changetype<usize>(this) != 0;
  }
}

/** y = A·x, returning xᵀy. Going from the last column to the first, each y[j] is set before anything adds to it. */
function symmetricProduct(n: i32, start: I32s, row: I32s, value: F64s, x: F64s, y: F64s): f64 {
  let form: f64 = 0;
  for (let j = n - 1, end = start[n]; j >= 0; j--) {
    const first = start[j];
    const weight = x[j];
    let k = first;
    let own: f64 = 0;
    if (k < end && row[k] == j) own = value[k++] * weight;
    let below: f64 = 0;
    for (; k < end; k++) {
      const i = row[k];
      const entry = value[k];
      below += entry * x[i];
      y[i] += entry * weight;
    }
    y[j] = own + below;
    form += weight * (own + below + below);
    end = first;
  }
  return form;
}

function rowProduct(n: i32, start: I32s, column: I32s, value: F64s, x: F64s, y: F64s): void {
  for (let i = 0, k = 0; i < n; i++) {
    const end = start[i + 1];
    let lanes = f64x2.splat(0);
    for (; k + 2 <= end; k += 2) lanes = f64x2.add(lanes, f64x2.mul(value.pair(k), x.pick(column[k], column[k + 1])));
    let total = Lanes.sum(lanes);
    if (k < end) total += value[k] * x[column[k++]];
    y[i] = total;
  }
}

function factorSolve(n: i32, start: I32s, row: I32s, value: F64s, inversePivot: F64s, y: F64s): void {
  for (let j = 0, k = 0; j < n; j++) {
    const weight = y[j];
    for (const end = start[j + 1]; k < end; k++) y[row[k]] -= value[k] * weight;
  }
  for (let j = n - 1; j >= 0; j--) {
    let total = y[j] * inversePivot[j];
    // Far rows come first, so that only the last term waits for the entry just computed.
    for (let k = start[j + 1] - 1, first = start[j]; k >= first; k--) total -= value[k] * y[row[k]];
    y[j] = total;
  }
}

function addLowRank(n: i32, rank: i32, basis: F64s, core: F64s, x: F64s, y: F64s): void {
  const inner = core.from(rank * rank);
  for (let j = 0; j < rank; j++) inner[j] = dot(n, basis.from(j * n), x);
  for (let j = 0; j < rank; j++) axpy(n, dot(rank, core.from(j * rank), inner), basis.from(j * n), y);
}

/** y = map·x, for arrays that do not overlap. */
export function applyMap(map: LinearMap, x: F64s, y: F64s): void {
  const n = map.size;
  const kind = map.kind;
  if (kind == Kind.Call) {
    poll();
    callOut(map.count, x.at(0), y.at(0));
  } else if (kind == Kind.Symmetric) symmetricProduct(n, map.start, map.index, map.value, x, y);
  else if (kind == Kind.Rows) rowProduct(n, map.start, map.index, map.value, x, y);
  else if (kind == Kind.Diagonal) product(n, map.value, x, y);
  else if (kind == Kind.Columns) {
    y.clear(n);
    sparseMultiplyAdd(map.count, map.start, map.index, map.value, 1, x, y);
  } else {
    y.copy(x, n);
    if (kind == Kind.Factor) factorSolve(n, map.start, map.index, map.value, map.extra, y);
    else addLowRank(n, map.count, map.value, map.extra, x, y);
  }
}

/** y = map·x for a square map, returning xᵀy. */
export function applyForm(map: LinearMap, x: F64s, y: F64s): f64 {
  if (map.kind == Kind.Symmetric) return symmetricProduct(map.size, map.start, map.index, map.value, x, y);
  applyMap(map, x, y);
  return dot(map.size, x, y);
}
