// Hessian-vector products: a tangent sweep up to the elements, their curvatures, and an adjoint sweep back.
import { F64s, I32s } from "../arrays";
import { create } from "../memory";
import { List } from "./lists";
import { times } from "./ops";
import { Record } from "./record";
import { advanceCurvature } from "./sweeps";
import { NO_WEIGHT, Tape } from "./tape";

@unmanaged
export class Products extends Record {
  /** The vertices that curvatures are taken by and those below them, ascending. No others need a tangent. */
  inner: I32s;
  tangent: F64s;
  innerCount: i32;
}

/** Temporaries are left in the current arena: keep the result with `keepRecord`. */
export function planProducts(tape: Tape): Products {
  const needed = tape.work;
  needed.clear(tape.slots);
  for (let k = 0; k < tape.curvatures; k++) needed[tape.curvatureA[k]] = needed[tape.curvatureB[k]] = 1;
  for (let v = tape.firstRow - 1; v >= tape.firstVertex; v--) {
    if (needed[v] == 0) continue;
    for (let k = tape.edgesOf[v]; k < tape.edgesOf[v + 1]; k++) {
      if (tape.edgeWeight[k] != NO_WEIGHT) needed[tape.edgeSlot[k]] = 1;
    }
  }
  const inner = List.of(4, 0);
  for (let v = tape.firstVertex; v < tape.firstRow; v++) if (needed[v] != 0) inner.push(v);
  const products = create<Products>();
  products.describe(offsetof<Products>("inner"), offsetof<Products>("tangent"), offsetof<Products>("innerCount"));
  products.innerCount = inner.length;
  products.inner = changetype<I32s>(inner.finish());
  if (products.innerCount > 0) products.tangent = F64s.zeros(tape.slots);
  return products;
}

function addCurvatures(tape: Tape, tangent: F64s, out: F64s): void {
  const curvature = tape.curvature;
  const slotA = tape.curvatureA;
  const slotB = tape.curvatureB;
  for (let k = 0, count = tape.curvatures; k < count; k++) {
    const a = slotA[k];
    const b = slotB[k];
    const value = curvature[k];
    out[a] += times(value, tangent[b]);
    if (a != b) out[b] += times(value, tangent[a]);
  }
}

/** Multiplies the direction in the first n entries of `products.tangent`. The result starts `tape.work`. */
export function multiplyTangent(tape: Tape, products: Products): void {
  const start = tape.edgesOf;
  const slot = tape.edgeSlot;
  const weight = tape.edgeWeight;
  const store = tape.store;
  const tangent = products.tangent;
  const work = tape.work;
  work.clear(tape.firstVertex);
  for (let i = 0; i < products.innerCount; i++) {
    const v = products.inner[i];
    let sum = 0.0;
    for (let k = start[v], end = start[v + 1]; k < end; k++) sum += times(store[weight[k]], tangent[slot[k]]);
    tangent[v] = sum;
    work[v] = 0;
  }
  addCurvatures(tape, tangent, work);
  for (let i = products.innerCount - 1; i >= 0; i--) {
    const v = products.inner[i];
    const own = work[v];
    if (own == 0) continue;
    for (let k = start[v], end = start[v + 1]; k < end; k++) work[slot[k]] += times(own, store[weight[k]]);
  }
}

/** out ← ∇²(weight·f + yᵀc)·v. `out` may be v. */
export function tapeHessianProduct(
  tape: Tape,
  products: Products,
  x: F64s,
  weight: f64,
  y: F64s,
  v: F64s,
  out: F64s,
): void {
  advanceCurvature(tape, x, weight, y);
  if (products.innerCount > 0) {
    products.tangent.copy(v, tape.n);
    multiplyTangent(tape, products);
    out.copy(tape.work, tape.n);
  } else {
    if (v == out) tape.work.copy(v, tape.n);
    out.clear(tape.n);
    addCurvatures(tape, v == out ? tape.work : v, out);
  }
}
