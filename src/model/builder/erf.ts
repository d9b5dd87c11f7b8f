/**
 * The error function, for a page that builds models and has no kernels of its own. It sums the series of positive terms
 * 2/√π · exp(−x²) · Σ 2ᵏx²ᵏ⁺¹ / (2k + 1)!!, which cancels nothing.
 */
export function erf(x: number): number {
  if (!(Math.abs(x) < 6)) return Math.sign(x);
  let sum = 0;
  for (let k = 1, term = x; sum + term !== sum; term *= (2 * x * x) / (k += 2)) sum += term;
  return Math.max(-1, Math.min(1, (2 / Math.sqrt(Math.PI)) * Math.exp(-x * x) * sum));
}
