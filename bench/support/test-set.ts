// A folder of public test problems: its reference table, and the independent check that lies beside it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { readTsv } from "./tsv.js";

export const PROBLEMS = "../shared/problems";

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

const checker = (path: string, file: string) => import(pathToFileURL(join(path, "../../../check", file)).href);

/** Whether the independent check agrees that `answer` solves the problem. It needs `--stack-size=7000` for some. */
export async function passesCheck({ path, optimum, objective }: Entry, answer: Answer): Promise<boolean> {
  const near = (value: number, reference: string, tolerance: number) =>
    Math.abs(value - Number(reference)) <= tolerance * Math.max(1, Math.abs(Number(reference)));
  if (/\.nl(\.gz)?$/.test(path) && !objective) {
    const { readNl, evaluateNl, isKktPoint } = await checker(path, "nl.mjs");
    return isKktPoint(evaluateNl(readNl(path), answer.x, answer.multipliers));
  }
  if (/\.qps(\.gz)?$/.test(path)) {
    const { readQps, evaluateQp } = await checker(path, "qps.mjs");
    const found = evaluateQp(readQps(path), answer.x);
    return found.violation <= 1e-6 && near(found.objective, optimum, 1e-5);
  }
  return objective ? near(answer.objective, objective, 1e-5) : near(answer.objective, optimum, 1e-4);
}

/** "false" is a claim of `optimal` that the check rejects. */
export async function verdictOn(entry: Entry, answer: Answer): Promise<"solved" | "unsolved" | "false"> {
  if (answer.status !== "optimal" && answer.status !== "acceptable") return "unsolved";
  if (await passesCheck(entry, answer)) return "solved";
  return answer.status === "optimal" ? "false" : "unsolved";
}
