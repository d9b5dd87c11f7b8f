// Vectors as plain arrays. Benchmarks use these too, so nothing here may import the test runner.

export type Numbers = ArrayLike<number>;

export const range = (n: number): number[] => Array.from({ length: n }, (_, i) => i);

export const dot = (a: Numbers, b: Numbers): number => Array.from(a).reduce((sum, entry, i) => sum + entry * b[i], 0);

export const norm = (a: Numbers): number => Math.sqrt(dot(a, a));

export const plus = (a: Numbers, factor: number, b: Numbers): number[] =>
  Array.from(a, (entry, i) => entry + factor * b[i]);

export const scaled = (factor: number, a: Numbers): number[] => Array.from(a, (entry) => factor * entry);

export const ones = (n: number): number[] => Array(n).fill(1);
