export const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function geometricMean(values: readonly number[]): number {
  return Math.exp(total(values.map(Math.log)) / values.length);
}
