// What a file in bench/papers/ is given and gives back. It is named after its method, and its default export is a Paper.
import { readFileSync } from "node:fs";

export type Cell = string | number | undefined;

/** A line of the summary. Without `met` it only informs. */
export interface Target {
  measure: string;
  ours: Cell;
  paper?: Cell;
  goal?: string;
  met?: boolean;
}

export interface Session {
  /** To be spread last into the options of each solve. */
  readonly options: { timeLimit: number };
  /** Whether the command line asks for this problem. */
  includes(problem: string): boolean;
  /** Prints a table whose columns are the keys of the rows. */
  print(title: string, rows: Record<string, Cell>[]): void;
}

export interface Paper {
  citation: string;
  run(session: Session): Target[] | Promise<Target[]>;
}

/** The rows of ../shared/methods/tables/NAME.tsv, by column name. */
export function readPaperTable(name: string): Record<string, string>[] {
  const text = readFileSync(new URL(`../../../shared/methods/tables/${name}.tsv`, import.meta.url), "utf8");
  const [header, ...rows] = text
    .trimEnd()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((column, k) => [column, cells[k] ?? ""])));
}

export function median(values: readonly number[]): number {
  const sorted = [...values].sort((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** That `count` of `total` is at least the given percentage. */
export function shareTarget(measure: string, count: number, total: number, percent: number, paper?: Cell): Target {
  const ours = `${count}/${total} (${((100 * count) / total).toFixed(0)}%)`;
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
