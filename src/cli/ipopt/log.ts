// A log in Ipopt's layout. Pyomo takes every line that starts with a digit for an iteration, and counts them.
import { openSync, writeSync } from "node:fs";
import { printable } from "../../errors.js";
import type { Problem } from "../../model/problem.js";
import { writing } from "../../node/files.js";
import type { Progress } from "../../parts/monitor.js";
import { scientific } from "../report.js";
import type { Measured } from "./absolute-errors.js";
import { IPOPT_VERSION } from "./names.js";
import type { IpoptOptions } from "./options.js";

/** The print levels from which the parts appear. */
const Level = { Summary: 3, Sizes: 4, Iterations: 5 } as const;

const HEADING = "iter    objective    inf_pr   inf_du lg(mu)  ||d||  lg(rg) alpha_du alpha_pr  ls\n";
const ROWS_PER_HEADING = 10;

const logarithm = (value: number | undefined) => (value ? Math.log10(value).toFixed(1) : "-");
const dotted = (label: string, width: number) => `${label.padEnd(width, ".")}:`;

export class IpoptLog {
  private readonly sinks: { level: number; write(text: string): unknown }[] = [];
  private rows = 0;
  private last: Float64Array | undefined;

  constructor(options: IpoptOptions, print: (text: string) => void) {
    if (options.suppress_all_output) return;
    this.sinks.push({ level: options.print_level, write: print });
    const path = options.output_file;
    if (path === undefined) return;
    const file = writing(path, () => openSync(path, options.file_append ? "a" : "w"));
    this.sinks.push({ level: options.file_print_level, write: (text) => writing(path, () => writeSync(file, text)) });
  }

  opening(version: string, { start, constraintLower, constraintUpper }: Problem): void {
    const who = `This is Karush ${version} in the dialect of Ipopt ${IPOPT_VERSION}`;
    this.write(Level.Summary, () => `${who}, running with linear solver LDL (its own).\n\n`);
    const equalities = constraintLower.filter((bound, i) => bound === constraintUpper[i]).length;
    const counts = Object.entries({
      variables: start.length,
      "equality constraints": equalities,
      "inequality constraints": constraintLower.length - equalities,
    });
    const lines = counts.map(
      ([what, count]) => `${dotted(`Total number of ${what}`, 53)} ${String(count).padStart(8)}\n`,
    );
    this.write(Level.Sizes, () => `${lines.join("")}\n`);
  }

  /** The `onIteration` of a solve that comes after so many iterations, if any are shown. */
  table(before: number): ((progress: Progress) => void) | undefined {
    if (!this.sinks.some(({ level }) => level >= Level.Iterations)) return undefined;
    return (progress) => {
      // A method that takes over starts at the number where the last one ended.
      if (before + progress.iteration >= this.rows) this.row(progress);
      this.last = progress.x;
    };
  }

  summary(result: Measured, exit: string): void {
    this.write(Level.Summary, () => {
      const { objective, residuals, evaluations } = result;
      const both = [residuals, result.absolute];
      const errors = Object.entries({
        Objective: [objective, objective],
        "Dual infeasibility": both.map((each) => each.stationarity),
        "Constraint violation": both.map((each) => each.violation),
        Complementarity: both.map((each) => each.complementarity),
        "Overall NLP error": both.map((each) => Math.max(...Object.values(each))),
      });
      const counts = Object.entries({
        "objective function": evaluations.objective,
        "objective gradient": evaluations.gradient,
        constraint: evaluations.constraints,
        "constraint Jacobian": evaluations.jacobian,
        "Lagrangian Hessian": evaluations.hessian,
      });
      return [
        `\nNumber of Iterations....: ${result.iterations}\n`,
        "(scaled)".padStart(43) + "(unscaled)".padStart(27),
        ...errors.map(([label, pair]) => dotted(label, 24) + pair.map((x) => scientific(x, 16).padStart(25)).join(" ")),
        "",
        ...counts.map(([what, count]) => `${`Number of ${what} evaluations`.padEnd(53)}= ${count}`),
        `${"Total seconds in IPOPT".padEnd(53)}= ${result.seconds.toFixed(3)}\n`,
        `Karush ran ${result.methodsTried.join(" then ") || "no method"}: ${printable(result.message)}.`,
        `EXIT: ${exit}\n`,
      ].join("\n");
    });
  }

  /** Karush's methods report no dual step and no count of trial points. */
  private row({
    objective,
    violation,
    stationarity,
    barrierParameter,
    regularization,
    stepLength,
    phase,
    x,
  }: Progress) {
    const { last = x } = this;
    const moved = x.reduce((most, value, j) => Math.max(most, Math.abs(value - last[j])), 0);
    const cells = [
      String(this.rows).padStart(4) + (phase === "restoration" ? "r " : " ") + scientific(objective, 7).padStart(14),
      scientific(violation, 2),
      scientific(stationarity, 2),
      logarithm(barrierParameter).padStart(5),
      scientific(stepLength ? moved / stepLength : moved, 2),
      logarithm(regularization).padStart(5),
      "-".padStart(8),
      (stepLength === undefined ? "-" : scientific(stepLength, 2)).padStart(8),
      "-".padStart(3),
    ];
    const heading = this.rows++ % ROWS_PER_HEADING === 0 ? HEADING : "";
    this.write(Level.Iterations, () => `${heading}${cells.join(" ")}\n`);
  }

  private write(least: number, make: () => string): void {
    let text: string | undefined;
    for (const { level, write } of this.sinks) if (level >= least) write((text ??= make()));
  }
}
