// The functions that `Math` lacks, each to within a few units in the last place.

/** 2/√π */
export const ERF_SLOPE: f64 = 1.1283791670955126;

/**
 * The error function. Near 0 it is its Taylor series, and beyond that 1 minus the even part of Laplace's continued
 * fraction for erfc, whose depth shrinks as x grows. Both are summed from their far ends. NaN gives NaN.
 */
export function erf(x: f64): f64 {
  const z = x * x;
  if (z > 36) return copysign(1, x);
  let tail = 0.0;
  if (!(z >= 1)) {
    for (let k = 18.0; k > 0; k--) tail = (-z / k) * (1 / (2 * k + 1) + tail);
    return ERF_SLOPE * (x + x * tail);
  }
  for (let k = floor(4 + 100 / z); k > 0; k--) tail = (2 * k * (2 * k - 1)) / (2 * z + 4 * k + 1 - tail);
  return copysign(1 - (ERF_SLOPE * abs(x) * Math.exp(-z)) / (2 * z + 1 - tail), x);
}

/** log(eᵃ + eᵇ), with no overflow. */
export function logAddExp(a: f64, b: f64): f64 {
  return max(a, b) + (a == b ? Math.LN2 : Math.log1p(Math.exp(-abs(a - b))));
}
