// The cone of positive semidefinite matrices of order n, and its barrier F = −ln det X. A matrix is packed as its lower
// triangle by columns, with √2 times the entries off the diagonal. X = L·Lᵀ, with L stored whole. After L come n²
// entries for the rotation that `semidefiniteAlign` has made, the n eigenvalues of λ, and a 1 if there is a rotation.
// `work` holds 3n² + 3n entries. Outputs may be inputs.
import { F64s } from "../arrays";
import { choleskyFactor } from "../dense/cholesky";
import { symmetricEigen } from "../dense/eigen";
import { denseFill, denseMirror, denseScale } from "../dense/matrix";
import { denseProduct } from "../dense/product";
import { denseSolveTriangularMany } from "../dense/triangular";
import { affine, clamp, fill, reciprocal, squareRoot } from "../vector/elementwise";

export function unpack(n: i32, packed: F64s, a: F64s): F64s {
  for (let j = 0; j < n; packed = packed.from(n - j++)) {
    affine(n - j, Math.SQRT1_2, packed, 0, a.from(j * (n + 1)));
    a[j * (n + 1)] = packed[0];
  }
  denseMirror(n, a, n);
  return a;
}

/** Packs `scale` times the lower triangle of A. */
function pack(n: i32, scale: f64, a: F64s, packed: F64s): void {
  for (let j = 0; j < n; packed = packed.from(n - j++)) {
    affine(n - j, scale * Math.SQRT2, a.from(j * (n + 1)), 0, packed);
    packed[0] = scale * a[j * (n + 1)];
  }
}

/** C = A·B, or its lower triangle. A step of 1 takes a factor as it is, and a step of n takes its transpose. */
export function multiply(n: i32, a: F64s, aStep: i32, b: F64s, bStep: i32, c: F64s, lower: bool): F64s {
  c.clear(n * n);
  denseProduct(n, n, n, 1, a, aStep, n + 1 - aStep, b, bStep, n + 1 - bStep, c, n, lower);
  return c;
}

/** Finds the Cholesky factor L and its pivots, whose product is det X. Returns false unless X is positive definite. */
export function semidefiniteFactor(n: i32, x: F64s, l: F64s, pivots: F64s): bool {
  if (choleskyFactor(n, n, unpack(n, x, l), n, 0) < n) return false;
  denseFill(n, n, l, n, 0, NaN, NaN);
  for (let j = 0; j < n; j++) pivots[j] = l[j * (n + 1)] * l[j * (n + 1)];
  return true;
}

/** out = F′(X) = −X⁻¹, for a triangular L */
export function semidefiniteGradient(n: i32, l: F64s, out: F64s, work: F64s): void {
  denseFill(n, n, work, n, 0, 1, 0);
  denseSolveTriangularMany(n, l, n, true, false, n, work, n);
  pack(n, -1, multiply(n, work, n, work, 1, work.from(n * n), true), out);
}

/** out = L·U·Lᵀ, or Lᵀ·U·L. This differs from X^½·U·X^½ by a rotation of U, which changes no step of a method. */
export function semidefiniteScale(n: i32, l: F64s, transposed: bool, u: F64s, out: F64s, work: F64s): void {
  const step = transposed ? n : 1;
  const half = multiply(n, l, step, unpack(n, u, work), 1, work.from(n * n), false);
  pack(n, 1, multiply(n, half, 1, l, n + 1 - step, work, true), out);
}

/** out = (U·V + V·U)/2 */
export function semidefiniteProduct(n: i32, u: F64s, v: F64s, out: F64s, work: F64s): void {
  const c = multiply(n, unpack(n, u, work), 1, unpack(n, v, work.from(n * n)), 1, work.from(2 * n * n), false);
  for (let j = 0; j < n; j++) for (let i = j; i < n; i++) c[i + j * n] += c[j + i * n];
  pack(n, 0.5, c, out);
}

/** The eigenvalues, or NaN, of the matrix at the start of `work`. With `vectors`, those follow the matrix. */
function decompose(n: i32, work: F64s, vectors: bool): F64s {
  const values = work.from(3 * n * n);
  const target = vectors ? work.from(n * n) : changetype<F64s>(0);
  if (!symmetricEigen(n, work, values, target, values.from(n))) fill(n, NaN, values);
  return values;
}

export function semidefiniteSpectrum(n: i32, u: F64s, out: F64s, work: F64s): void {
  out.copy(decompose(n, unpack(n, u, work), false), n);
}

export function semidefiniteProject(n: i32, u: F64s, out: F64s, work: F64s): void {
  const values = decompose(n, unpack(n, u, work), true);
  const vectors = work.from(n * n);
  clamp(n, values, 0, Infinity, values);
  work.copy(vectors, n * n);
  denseScale(n, n, work, n, changetype<F64s>(0), values);
  pack(n, 1, multiply(n, work, 1, vectors, n, work.from(2 * n * n), true), out);
}

/** Rotates L until its columns are orthogonal. The map U ↦ LᵀL·U·LᵀL is then diagonal, and goes to `out`. */
export function semidefiniteAlign(n: i32, l: F64s, out: F64s, work: F64s): void {
  const values = decompose(n, multiply(n, l, n, l, 1, work, true), true);
  l.copy(multiply(n, l, 1, work.from(n * n), 1, work, false), 2 * n * n);
  l[2 * n * n + n] = 1;
  clamp(n, values, 0, Infinity, values);
  for (let j = 0; j < n; out = out.from(n - j++)) affine(n - j, values[j], values.from(j), 0, out);
}

/**
 * Writes the W with W·Z·W = X, and the factor L of it for which λ = Lᵀ·Z·L = L⁻¹·X·L⁻ᵀ is diagonal. Returns false
 * unless X and Z are positive definite.
 */
export function semidefinitePair(n: i32, x: F64s, z: F64s, w: F64s, l: F64s, work: F64s): bool {
  const lambda = l.from(2 * n * n);
  if (!semidefiniteFactor(n, x, l, lambda)) return false;
  const half = multiply(n, l, n, unpack(n, z, work), 1, work.from(n * n), false);
  const values = decompose(n, multiply(n, half, 1, l, 1, work, true), true);
  if (!(values[0] > 0)) return false;
  squareRoot(n, values, lambda);
  lambda[n] = 0;
  l.copy(multiply(n, l, 1, work.from(n * n), 1, work, false), n * n);
  denseScale(n, n, l, n, changetype<F64s>(0), inverseRoots(n, lambda, values));
  pack(n, 1, multiply(n, l, 1, l, n, work, true), w);
  return true;
}

function inverseRoots(n: i32, values: F64s, out: F64s): F64s {
  squareRoot(n, values, out);
  reciprocal(n, 1, out, out);
  return out;
}

/** U ← the V with λ∘V = U */
export function semidefiniteDivide(n: i32, l: F64s, u: F64s, work: F64s): void {
  const lambda = l.from(2 * n * n);
  if (lambda[n]) semidefiniteScale(n, l.from(n * n), false, u, u, work);
  for (let j = 0, k = 0; j < n; j++) for (let i = j; i < n; i++, k++) u[k] *= 2 / (lambda[i] + lambda[j]);
  if (lambda[n]) semidefiniteScale(n, l.from(n * n), true, u, u, work);
}

/** The largest t with U − t·λ in the cone. Overwrites U. */
export function semidefiniteLeast(n: i32, l: F64s, u: F64s, work: F64s): f64 {
  const lambda = l.from(2 * n * n);
  if (lambda[n]) semidefiniteScale(n, l.from(n * n), false, u, u, work);
  const weights = inverseRoots(n, lambda, work.from(n * n));
  denseScale(n, n, unpack(n, u, work), n, weights, weights);
  return decompose(n, work, false)[0];
}
