import { readFileSync } from "node:fs";
import { present } from "./data.js";

/** The lines of a table of tab-separated values, by the column names in its first line. */
export function readTsv(path: string): Record<string, string>[] {
  const lines = readFileSync(present(path), "utf8").trimEnd().split("\n");
  const [header, ...rows] = lines.map((line) => line.split("\t"));
  return rows.map((cells) => Object.fromEntries(header.map((column, k) => [column, cells[k] ?? ""])));
}
