// What a file in bench/papers/ is given and gives back. It is named after its method, and its default export is a
// Paper.
import { DATA } from "./data.js";
import type { Cell, Target } from "./report.js";
import { readTsv } from "./tsv.js";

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

/** The rows of a paper's table, by column name. */
export function readPaperTable(name: string): Record<string, string>[] {
  return readTsv(`${DATA}/methods/tables/${name}.tsv`);
}
