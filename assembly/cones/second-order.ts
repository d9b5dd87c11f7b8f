// The cone of x = (t, y) with t ≥ ‖y‖, of n ≥ 2 entries, and its barrier F = −ln(t² − ‖y‖²). `roots` holds t + ‖y‖ and
// t − ‖y‖ at the point x. Outputs may be inputs.
import { F64s } from "../arrays";
import { affine, combine } from "../vector/elementwise";
import { dot } from "../vector/reductions";

export function secondOrderRoots(n: i32, x: F64s, scale: f64, roots: F64s): void {
  const length = sqrt(dot(n - 1, x.from(1), x.from(1)));
  roots[0] = scale * (x[0] + length);
  roots[1] = scale * (x[0] - length);
}

/** out = F′(x) */
export function secondOrderGradient(n: i32, x: F64s, roots: F64s, out: F64s): void {
  affine(n, 2 / (roots[0] * roots[1]), x, 0, out);
  out[0] = -out[0];
}

/** out = F″(x)^(−½)·u by (5.8), or F″(x)^½·u, which is the same with (t, −y)/(t² − ‖y‖²) for x, and doubled. */
export function secondOrderScale(n: i32, x: F64s, roots: F64s, inverse: bool, u: F64s, out: F64s): void {
  const square = roots[0] * roots[1];
  const w = sqrt(square);
  const scale = inverse ? Math.SQRT2 / square : Math.SQRT1_2;
  const head = inverse ? -u[0] : u[0];
  const along = dot(n - 1, x.from(1), u.from(1));
  combine(n - 1, scale * w, u.from(1), scale * (head + along / (w + x[0])), x.from(1), out.from(1));
  out[0] = (inverse ? -scale : scale) * (x[0] * head + along);
}

/** out = u∘v, the Jordan product whose identity is (√2, 0) */
export function secondOrderProduct(n: i32, u: F64s, v: F64s, out: F64s): void {
  const head = dot(n, u, v);
  combine(n - 1, Math.SQRT1_2 * u[0], v.from(1), Math.SQRT1_2 * v[0], u.from(1), out.from(1));
  out[0] = Math.SQRT1_2 * head;
}

export function secondOrderProject(n: i32, u: F64s, out: F64s): void {
  const length = sqrt(dot(n - 1, u.from(1), u.from(1)));
  const head = length <= u[0] ? u[0] : max(0, 0.5 * (u[0] + length));
  affine(n - 1, head >= length ? 1 : head == 0 ? 0 : head / length, u.from(1), 0, out.from(1));
  out[0] = head;
}

/** μ·F″(x) = a·I + p·pᵀ − q·qᵀ, in which a·I − q·qᵀ is positive definite. Writes p and q, and returns a. */
export function secondOrderHessian(n: i32, x: F64s, roots: F64s, mu: f64, p: F64s, q: F64s): f64 {
  const a = (2 * mu) / (roots[0] * roots[1]);
  const length = 0.5 * (roots[0] - roots[1]);
  const weight = length > 0 ? a / length : 0;
  affine(n, -sqrt(weight / roots[1]), x, 0, p);
  affine(n, sqrt(weight / roots[0]), x, 0, q);
  p[0] = sqrt((a * length) / roots[1]);
  q[0] = sqrt((a * length) / roots[0]);
  return a;
}

/** t² − ‖y‖², which is negative or NaN unless u is interior. */
function determinant(n: i32, u: F64s): f64 {
  const length = sqrt(dot(n - 1, u.from(1), u.from(1)));
  return (u[0] - length) * abs(u[0] + length);
}

/** Writes the w with F″(w)·x = z, and its roots. Returns false unless x and z are interior. */
export function secondOrderPair(n: i32, x: F64s, z: F64s, w: F64s, roots: F64s): bool {
  const primal = sqrt(determinant(n, x));
  const dual = sqrt(determinant(n, z));
  if (!(primal > 0 && dual > 0)) return false;
  const square = (2 * primal) / dual;
  const scale = sqrt(square / (2 + (2 * dot(n, x, z)) / (primal * dual)));
  combine(n - 1, scale / primal, x.from(1), -scale / dual, z.from(1), w.from(1));
  const squares = dot(n - 1, w.from(1), w.from(1));
  w[0] = sqrt(square + squares);
  roots[0] = w[0] + sqrt(squares);
  roots[1] = min(roots[0], square / roots[0]);
  return true;
}

/** u ← the v with λ∘v = u */
export function secondOrderDivide(n: i32, lambda: F64s, u: F64s): void {
  const head = (Math.SQRT2 * (lambda[0] * u[0] - dot(n - 1, lambda.from(1), u.from(1)))) / determinant(n, lambda);
  combine(n - 1, Math.SQRT2 / lambda[0], u.from(1), -head / lambda[0], lambda.from(1), u.from(1));
  u[0] = head;
}

/** The largest t with u − t·λ in the cone, which is the lesser root of its determinant. */
export function secondOrderLeast(n: i32, lambda: F64s, u: F64s): f64 {
  const square = determinant(n, lambda);
  const mean = (lambda[0] * u[0] - dot(n - 1, lambda.from(1), u.from(1))) / square;
  return mean - sqrt(max(0, mean * mean - (u[0] * u[0] - dot(n - 1, u.from(1), u.from(1))) / square));
}
