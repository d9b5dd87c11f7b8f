// Moves between a packed vector of n entries and the positions `index` of a longer one.
import { F64s, I32s } from "../arrays";

/** out[k] = x[index[k]] */
export function gather(n: i32, index: I32s, x: F64s, out: F64s): void {
  let k = 0;
  for (; k + 2 <= n; k += 2) out.setPair(k, x.pick(index[k], index[k + 1]));
  if (k < n) out[k] = x[index[k]];
}

/** out[k] *= x[index[k]] */
export function scaleBy(n: i32, index: I32s, x: F64s, out: F64s): void {
  let k = 0;
  for (; k + 2 <= n; k += 2) out.setPair(k, f64x2.mul(out.pair(k), x.pick(index[k], index[k + 1])));
  if (k < n) out[k] *= x[index[k]];
}

/** out[index[k]] = x[k] */
export function scatter(n: i32, index: I32s, x: F64s, out: F64s): void {
  for (let k = 0; k < n; k++) out[index[k]] = x[k];
}

/** out[index[k]] += a·x[k]. An index may repeat. */
export function scatterAdd(n: i32, index: I32s, a: f64, x: F64s, out: F64s): void {
  for (let k = 0; k < n; k++) out[index[k]] += a * x[k];
}
