// A folder of public test problems: its reference table, and the independent check that lies beside it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { DATA, present } from "./data.js";
import { evaluateFile } from "./own-check.js";
import { readTsv } from "./tsv.js";

export const PROBLEMS = `${DATA}/problems`;

/** A line of reference.tsv, by column name, with the problem's file. */
export type Entry = Record<string, string> & { name: string; path: string };

export interface Answer {
  status: string;
  objective: number;
  x: ArrayLike<number>;
  multipliers: ArrayLike<number>;
}

export function readTestSet(folder: string, only?: string): Entry[] {
  const wanted = new RegExp(only ?? "");
  return readTsv(join(folder, "reference.tsv"))
    .map((row) => {
      const [name] = Object.values(row);
      const paths = ["", ".nl.gz", ".qps.gz", ".qps", ".dat-s.gz", ".dat-s"].map((end) => join(folder, name + end));
      return { ...row, name, path: paths.find(existsSync) ?? paths[0] };
    })
    .filter(({ name }) => wanted.test(name));
}

const besideProblem = (path: string, file: string) => join(path, "../../../check", file);

/** A module of the independent check that lies beside the problem at `path`. */
export const checker = (path: string, file: string) => import(pathToFileURL(present(besideProblem(path, file))).href);

let warned = false;

/** The objective, violation and first-order error of an answer to a .nl or QPS file. */
async function evaluate(path: string, format: "nl" | "qps", { x, multipliers }: Answer) {
  if (existsSync(besideProblem(path, `${format}.mjs`))) {
    const { readNl, evaluateNl, readQps, evaluateQp } = await checker(path, `${format}.mjs`);
    return format === "nl" ? evaluateNl(readNl(path), x, multipliers) : evaluateQp(readQps(path), x);
  }
  if (!warned) console.warn(`There is no check/${format}.mjs, so answers are judged with Karush's own readers.`);
  warned = true;
  return evaluateFile(path, x, multipliers);
}

/** How many times its limits `answer` misses the independent check by. That needs `--stack-size=7000` for some. */
export async function missOf({ path, optimum, objective }: Entry, answer: Answer): Promise<number> {
  const distance = (value: number, reference: string) =>
    Math.abs(value - Number(reference)) / Math.max(1, Math.abs(Number(reference)));
  if (/\.nl(\.gz)?$/.test(path) && !objective) {
    const found = await evaluate(path, "nl", answer);
    return Math.max(found.violation / 1e-6, found.error / 1e-4);
  }
  if (/\.qps(\.gz)?$/.test(path)) {
    const found = await evaluate(path, "qps", answer);
    return Math.max(found.violation / 1e-6, distance(found.objective, optimum) / 1e-5);
  }
  return objective ? distance(answer.objective, objective) / 1e-5 : distance(answer.objective, optimum) / 1e-4;
}

export const passesCheck = async (entry: Entry, answer: Answer): Promise<boolean> => (await missOf(entry, answer)) <= 1;

/** "false" is a claim of `optimal` that the check rejects. */
export async function verdictOn(entry: Entry, answer: Answer): Promise<"solved" | "unsolved" | "false"> {
  if (answer.status !== "optimal" && answer.status !== "acceptable") return "unsolved";
  if (await passesCheck(entry, answer)) return "solved";
  return answer.status === "optimal" ? "false" : "unsolved";
}
