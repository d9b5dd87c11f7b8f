// Residuals of symmetric systems, by plain loops.
import type { CscData } from "../../src/linalg/sparse/csc.js";

/** A·x and |A|·1 for the symmetric matrix with this lower triangle. */
export function symmetricProduct({ columns, columnStarts, rowIndices, values }: CscData, x: ArrayLike<number>) {
  const [product, sums] = [new Float64Array(columns), new Float64Array(columns)];
  const add = (i: number, j: number, value: number) => {
    product[i] += value * x[j];
    sums[i] += Math.abs(value);
  };
  for (let j = 0; j < columns; j++) {
    for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
      add(rowIndices[k], j, values[k]);
      if (rowIndices[k] !== j) add(j, rowIndices[k], values[k]);
    }
  }
  return { product, sums };
}

/** ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) */
export function backwardError(lower: CscData, b: Float64Array, x: Float64Array): number {
  const { product, sums } = symmetricProduct(lower, x);
  const norm = (v: Float64Array) => v.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
  const residual = norm(product.map((entry, i) => b[i] - entry));
  return residual === 0 ? 0 : residual / (norm(sums) * norm(x) + norm(b));
}
