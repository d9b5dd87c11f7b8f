// Vector updates fused with the sum that a recurrence needs next, so that each array is read once.
import { F64s, Lanes } from "../arrays";

/** y += a·x, returning yᵀz. z may be y. */
export function axpyDot(n: i32, a: f64, x: F64s, y: F64s, z: F64s): f64 {
  const va = f64x2.splat(a);
  let even = f64x2.splat(0);
  let odd = even;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    const first = f64x2.add(y.pair(i), f64x2.mul(va, x.pair(i)));
    const second = f64x2.add(y.pair(i + 2), f64x2.mul(va, x.pair(i + 2)));
    y.setPair(i, first);
    y.setPair(i + 2, second);
    even = f64x2.add(even, f64x2.mul(first, z.pair(i)));
    odd = f64x2.add(odd, f64x2.mul(second, z.pair(i + 2)));
  }
  let total = Lanes.sum(f64x2.add(even, odd));
  for (; i < n; i++) {
    y[i] += a * x[i];
    total += y[i] * z[i];
  }
  return total;
}

/** out = a·x + b·y + c·z, returning ‖out‖². `out` may be one of the inputs. */
export function combineThree(n: i32, a: f64, x: F64s, b: f64, y: F64s, c: f64, z: F64s, out: F64s): f64 {
  const va = f64x2.splat(a);
  const vb = f64x2.splat(b);
  const vc = f64x2.splat(c);
  let squares = f64x2.splat(0);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const sum = f64x2.add(f64x2.add(f64x2.mul(va, x.pair(i)), f64x2.mul(vb, y.pair(i))), f64x2.mul(vc, z.pair(i)));
    out.setPair(i, sum);
    squares = f64x2.add(squares, f64x2.mul(sum, sum));
  }
  if (i == n) return Lanes.sum(squares);
  out[i] = a * x[i] + b * y[i] + c * z[i];
  return Lanes.sum(squares) + out[i] * out[i];
}

/** The end of a conjugate gradient step: x += α·p, then p = z + β·p. */
export function stepAndTurn(n: i32, alpha: f64, beta: f64, z: F64s, p: F64s, x: F64s): void {
  const va = f64x2.splat(alpha);
  const vb = f64x2.splat(beta);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const direction = p.pair(i);
    x.setPair(i, f64x2.add(x.pair(i), f64x2.mul(va, direction)));
    p.setPair(i, f64x2.add(z.pair(i), f64x2.mul(vb, direction)));
  }
  if (i == n) return;
  x[i] += alpha * p[i];
  p[i] = z[i] + beta * p[i];
}

/** Entries spread evenly over (−1, 1), the same for the same seed (SplitMix64). */
export function fillSeeded(n: i32, seed: i32, out: F64s): void {
  let state = <u64>seed;
  for (let i = 0; i < n; i++) {
    state += 0x9e3779b97f4a7c15;
    let bits = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    out[i] = <f64>(<i64>(bits ^ (bits >> 31))) / 9223372036854775808.0;
  }
}
