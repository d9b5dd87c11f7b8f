// Targets, and the tables that benchmarks print.

export type Cell = string | number | undefined;

/** A line of the summary. Without `met` it only informs. */
export interface Target {
  measure: string;
  ours: Cell;
  paper?: Cell;
  goal?: string;
  met?: boolean;
}

/** That `count` of `total` is at least the given percentage. */
export function shareTarget(measure: string, count: number, total: number, percent: number, paper?: Cell): Target {
  const ours = `${count}/${total} (${((100 * count) / total).toFixed(total < 200 ? 0 : 1)}%)`;
  return { measure, ours, paper, goal: `≥ ${percent}%`, met: total > 0 ? 100 * count >= percent * total : undefined };
}

/** That a ratio is at most `limit`. NaN, the ratio over no problems, is neither met nor missed. */
export function ratioTarget(measure: string, ratio: number, limit: number): Target {
  return { measure, ours: ratio.toFixed(2), goal: `≤ ${limit}`, met: Number.isNaN(ratio) ? undefined : ratio <= limit };
}

function format(cell: Cell): string {
  if (typeof cell !== "number") return cell ?? "";
  if (Number.isNaN(cell)) return "-";
  if (Number.isInteger(cell) && Math.abs(cell) < 1e7) return String(cell);
  return Math.abs(cell) < 1e-3 || Math.abs(cell) >= 1e7 ? cell.toExponential(2) : String(+cell.toPrecision(5));
}

/** Prints Markdown, so that a table can go on a method's page as it is. */
export function printTable(title: string, rows: Record<string, Cell>[]): void {
  if (rows.length === 0) return;
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const body = rows.map((row) => columns.map((column) => format(row[column])));
  const widths = columns.map((column, k) => Math.max(column.length, ...body.map((cells) => cells[k].length)));
  console.log(`\n### ${title}\n`);
  for (const cells of [columns, widths.map((width) => "-".repeat(width)), ...body]) {
    console.log(`| ${cells.map((cell, k) => cell.padEnd(widths[k])).join(" | ")} |`);
  }
}

export function verdictOf(met: boolean | undefined): string | undefined {
  return met === undefined ? undefined : met ? "met" : "MISSED";
}

/** Ends a benchmark with its targets. The exit code is 1 if one is missed. */
export function printSummary(targets: readonly (Target & { method?: string })[]): void {
  const rows = targets.map(({ method, measure, ours, paper, goal, met }) => {
    const cells = { method, measure, ours, paper, target: goal, verdict: verdictOf(met) };
    return Object.entries(cells);
  });
  const filled = (_: unknown, k: number) => rows.some((row) => row[k][1] !== undefined);
  printTable(
    "Summary",
    rows.map((row) => Object.fromEntries(row.filter(filled))),
  );
  if (targets.some(({ met }) => met === false)) process.exitCode = 1;
}
