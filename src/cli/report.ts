// A run as people read it. Every name and message passes through `printable`.
import { printable } from "../errors.js";
import { constraintName, variableName, type Names, type Problem } from "../model/problem.js";
import type { Progress, Status } from "../parts/monitor.js";
import type { ResultData } from "../solve/result.js";

const IN_PLAIN_WORDS: Record<Status, string> = {
  optimal: "a solution was found",
  acceptable: "a solution was found, but less accurately than the tolerance asks",
  infeasible: "no point was found that satisfies the constraints",
  unbounded: "the objective improves without end",
  "iteration-limit": "the iteration limit was reached; the best point so far follows",
  "time-limit": "the time limit was reached; the best point so far follows",
  cancelled: "the run was interrupted; the best point so far follows",
  "evaluation-error": "a function could not be evaluated",
  stalled: "no further progress could be made; the best point so far follows",
};

const HEADING = "iter         objective  violation  dual error";
const ROWS_PER_HEADING = 40;
/** A longer list is cut to its first `SHOWN` entries. */
const SHOWN_WHOLE = 60;
const SHOWN = 20;
const NAME_COLUMN = 32;

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;
export const scientific = (value: number, digits: number): string =>
  value.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");

/** Ten digits, with no trailing zeros. */
export const rounded = (value: number): string => String(Number(value.toPrecision(10)));

export function describeProblem(file: string, problem: Problem): string {
  const sizes = `${counted(problem.start.length, "variable")} and ${counted(problem.constraintLower.length, "constraint")}`;
  return `${printable(file)}: ${problem.sense} with ${sizes}\n`;
}

/** The titles of the last two columns, which show what the method has. */
function titlesOf({ stepLength, radius, regularization, barrierParameter, penalty }: Progress): string {
  const step = stepLength !== undefined || (radius ?? regularization) === undefined;
  const first = step ? "step" : radius === undefined ? "shift" : "radius";
  return (
    first.padStart(11) + (barrierParameter === undefined && penalty !== undefined ? "penalty" : "barrier").padStart(11)
  );
}

/** Gives the `onIteration` that prints the table. */
export function iterationTable(print: (text: string) => void): (progress: Progress) => void {
  let [lastMethod, lastTitles] = ["", ""];
  let rows = 0;
  return (progress) => {
    const { iteration, method, objective, violation, stationarity, step, barrier, phase } = progress;
    const titles = titlesOf(progress);
    let text = "";
    if (method !== lastMethod) [text, lastMethod, rows] = [`\n${method}\n`, method, 0];
    if (titles !== lastTitles) [lastTitles, rows] = [titles, 0];
    if (rows++ % ROWS_PER_HEADING === 0) text += `${HEADING}${titles}\n`;
    const cell = (value: number | undefined, width = 11) =>
      (value === undefined ? "-" : scientific(value, 2)).padStart(width);
    text += String(iteration).padStart(4) + scientific(objective, 9).padStart(18);
    print(
      `${text}${cell(violation)}${cell(stationarity, 12)}${cell(step)}${cell(barrier)}${phase ? `  ${phase}` : ""}\n`,
    );
  };
}

export function listing(
  titles: string[],
  nameOf: (k: number) => string,
  columns: Float64Array[],
  all: boolean,
): string {
  const count = columns[0].length;
  if (count === 0) return "";
  const shown = all || count <= SHOWN_WHOLE ? count : SHOWN;
  const names = Array.from({ length: shown }, (_, k) => printable(nameOf(k)));
  const width = names.reduce((most, name) => Math.max(most, Math.min(name.length, NAME_COLUMN)), titles[0].length);
  const line = ([name, ...cells]: string[]) =>
    `${name.padEnd(width)}${cells.map((cell) => ` ${cell.padStart(18)}`).join("")}\n`;
  const lines = names.map((name, k) => line([name, ...columns.map((column) => rounded(column[k]))]));
  const rest = shown < count ? `… and ${count - shown} more; --all lists them\n` : "";
  return `\n${line(titles)}${lines.join("")}${rest}`;
}

/** Pairs of a label and a text. Those with no text are left out. */
export function labelledLines(lines: string[][]): string {
  return lines.map(([label, text]) => (text ? `${label.padEnd(11)}${text}\n` : "")).join("");
}

export function describeOutcome(result: ResultData): string {
  const { violation, stationarity, complementarity } = result.residuals;
  const residuals = Object.entries({ violation, stationarity, complementarity });
  const lines = [
    ["Status", `${result.status}: ${IN_PLAIN_WORDS[result.status]}`],
    ["", printable(result.message)],
    ["Objective", rounded(result.objective)],
    ["Residuals", residuals.map(([name, value]) => `${name} ${scientific(value, 1)}`).join(", ")],
    [
      "Run",
      [
        result.methodsTried.join(" then ") || result.method,
        counted(result.iterations, "iteration"),
        `${result.seconds.toFixed(3)} s`,
      ].join(", "),
    ],
  ];
  return labelledLines(lines);
}

export function describeSolution(problem: Problem, result: ResultData, all: boolean): string {
  const variables = [result.x, result.boundMultipliers];
  return (
    listing(["Variable", "Value", "Bound multiplier"], (j) => variableName(problem, j), variables, all) +
    listing(["Constraint", "Multiplier"], (i) => constraintName(problem, i), [result.multipliers], all)
  );
}

/** One line. Numbers that are not finite become null, and `printable` writes only escapes that JSON has too. */
export function resultAsJson({ variableNames, constraintNames }: Names, result: ResultData): string {
  const { x, multipliers, boundMultipliers } = result;
  const arrays = {
    x: Array.from(x),
    multipliers: Array.from(multipliers),
    boundMultipliers: Array.from(boundMultipliers),
  };
  return `${printable(JSON.stringify({ ...result, ...arrays, variableNames, constraintNames }))}\n`;
}
