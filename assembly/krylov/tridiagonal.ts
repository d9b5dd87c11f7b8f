// Eigenvalues of a symmetric tridiagonal matrix of order k ≥ 1: diagonal[i], and beside[i] at (i, i + 1).
import { F64s } from "../arrays";
import { affine } from "../vector/elementwise";
import { norm2, normInf } from "../vector/reductions";

const EPSILON: f64 = f64.EPSILON;

/** A bound on the eigenvalues' size. */
function radius(k: i32, diagonal: F64s, beside: F64s): f64 {
  return normInf(k, diagonal) + 2 * normInf(k - 1, beside);
}

/** The eigenvalue with `rank` others below it, by bisection on the signs of the pivots. */
export function tridiagonalEigenvalue(k: i32, diagonal: F64s, beside: F64s, rank: i32): f64 {
  let high = radius(k, diagonal, beside);
  let low = -high;
  const tiny = high * EPSILON * EPSILON;
  for (let halving = 0; halving < 58; halving++) {
    const shift = 0.5 * (low + high);
    let negative = 0;
    let update: f64 = 0;
    for (let i = 0; i < k && negative <= rank; i++) {
      let pivot = diagonal[i] - shift - update;
      if (abs(pivot) <= tiny) pivot = -tiny;
      if (pivot <= 0) negative++;
      if (i + 1 < k) update = beside[i] * (beside[i] / pivot);
    }
    if (negative > rank) high = shift;
    else low = shift;
  }
  return 0.5 * (low + high);
}

/** The least eigenvalue, with its unit eigenvector in y. Inverse iteration from just below it needs no pivoting. */
export function leastTridiagonalPair(k: i32, diagonal: F64s, beside: F64s, y: F64s): f64 {
  const value = tridiagonalEigenvalue(k, diagonal, beside, 0);
  const gap = max(4 * EPSILON * radius(k, diagonal, beside), 1e-290);
  const pivot = F64s.make(k);
  for (let i = 0; i < k; i++) {
    const update = i ? beside[i - 1] * (beside[i - 1] / pivot[i - 1]) : 0;
    pivot[i] = max(diagonal[i] - value + gap - update, 0.5 * gap);
    // These are the signs of the eigenvector, so the start is not orthogonal to it.
    y[i] = i ? -copysign(1.0, beside[i - 1]) * y[i - 1] : 1;
  }
  for (let pass = 0; pass < 3; pass++) {
    for (let i = 1; i < k; i++) y[i] -= (beside[i - 1] / pivot[i - 1]) * y[i - 1];
    y[k - 1] /= pivot[k - 1];
    for (let i = k - 2; i >= 0; i--) y[i] = (y[i] - beside[i] * y[i + 1]) / pivot[i];
    affine(k, 1 / norm2(k, y), y, 0, y);
  }
  pivot.free();
  return value;
}
