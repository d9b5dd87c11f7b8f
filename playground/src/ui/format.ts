// Numbers and errors as people read them.

export function formatNumber(value: number, digits = 7): string {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "-∞";
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e9)) return value.toExponential(Math.min(digits - 1, size < 1 ? 2 : 6));
  return String(Number(value.toPrecision(digits)));
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${formatNumber(1000 * seconds, seconds < 0.01 ? 2 : 3)} ms` : `${seconds.toFixed(2)} s`;
}

export const formatCount = (count: number) => count.toLocaleString("en");

export const counted = (count: number, noun: string) => `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;

export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));
