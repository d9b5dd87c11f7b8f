// Solves with one triangle of an n × n matrix stored by columns, `ld` entries apart. The other triangle is not read.
import { F64s } from "../arrays";
import { denseMultiplyAdd, denseTransposeMultiplyAdd } from "./matrix";
import { denseProduct } from "./product";

/** Unknowns found by plain substitution between two matrix-vector products. */
const STRIP = 4;
/** Triangles up to this order are solved one right-hand side at a time. */
const SMALL = 16;

/** x ← T⁻¹x, or T⁻ᵀx if `transposed`. A zero on the diagonal gives entries that are not finite. */
export function denseSolveTriangular(n: i32, t: F64s, ld: i32, lower: bool, transposed: bool, x: F64s): void {
  const forward = lower != transposed;
  const down = transposed ? ld : 1;
  const across = transposed ? 1 : ld;
  for (let done = 0; done < n; done += STRIP) {
    const width = min(STRIP, n - done);
    const first = forward ? done : n - done - width;
    const end = first + width;
    // The stored part of the strip's columns that lies outside its diagonal block.
    const top = lower ? end : 0;
    const height = lower ? n - end : first;
    const outside = t.from(top + first * ld);
    if (transposed) denseTransposeMultiplyAdd(height, width, outside, ld, -1, x.from(top), x.from(first));
    for (let k = 0; k < width; k++) {
      const i = forward ? first + k : end - 1 - k;
      let rest = x[i];
      for (let j = forward ? first : i + 1, last = j + k; j < last; j++) rest -= t[i * down + j * across] * x[j];
      x[i] = rest / t[i * (ld + 1)];
    }
    if (!transposed) denseMultiplyAdd(height, width, outside, ld, -1, x.from(first), 1, x.from(top));
  }
}

/** The same for `count` columns, `ldx` apart. Halving the triangle puts most of the work into matrix products. */
export function denseSolveTriangularMany(
  n: i32,
  t: F64s,
  ld: i32,
  lower: bool,
  transposed: bool,
  count: i32,
  x: F64s,
  ldx: i32,
): void {
  if (n <= SMALL || count < 4) {
    for (let j = 0; j < count; j++) denseSolveTriangular(n, t, ld, lower, transposed, x.from(j * ldx));
    return;
  }
  const half = (n >> 1) & ~3;
  const forward = lower != transposed;
  const early = forward ? 0 : half;
  const late = half - early;
  const earlySize = forward ? half : n - half;
  const lateSize = n - earlySize;
  const down = transposed ? ld : 1;
  const across = transposed ? 1 : ld;
  const coupling = t.from(late * down + early * across);
  denseSolveTriangularMany(earlySize, t.from(early * (ld + 1)), ld, lower, transposed, count, x.from(early), ldx);
  denseProduct(lateSize, count, earlySize, -1, coupling, down, across, x.from(early), 1, ldx, x.from(late), ldx, false);
  denseSolveTriangularMany(lateSize, t.from(late * (ld + 1)), ld, lower, transposed, count, x.from(late), ldx);
}
