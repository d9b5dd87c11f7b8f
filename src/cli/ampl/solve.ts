// The job of an AMPL solver: reads STUB.nl and answers in STUB.sol.
import { existsSync } from "node:fs";
import { readNlFile } from "../../io/nl/index.js";
import { dualValues, formatSolution, type Reply } from "../../io/nl/solution.js";
import { printable } from "../../errors.js";
import { constraintName, variableName, type Problem } from "../../model/problem.js";
import { writeWhole, writing } from "../../node/files.js";
import { fileSource, stubOf } from "../../node/read-problem.js";
import { numeric } from "../../settings.js";
import { ipoptDialect } from "../ipopt/dialect.js";
import { ExitCode, type AmplJob, type Terminal, type TypedOption } from "../job.js";
import { listing } from "../report.js";
import { startSolving } from "../solve-file.js";
import { plainKey, readTyped } from "../typed-options.js";
import { karushDialect } from "./karush-dialect.js";

/** The bits of the option `wantsol`. */
const Want = { File: 1, Variables: 2, Duals: 4, NoMessage: 8 } as const;

const isWantsol = ([key]: TypedOption) => plainKey(key) === "wantsol";

function describeReply(problem: Problem, reply: Reply, wanted: number): string {
  const parts = [
    wanted & Want.NoMessage ? "" : `\n${reply.lines.map(printable).join("\n")}\n`,
    wanted & Want.Variables ? listing(["Variable", "Value"], (j) => variableName(problem, j), [reply.x], true) : "",
    wanted & Want.Duals
      ? listing(["Constraint", "Dual value"], (i) => constraintName(problem, i), [dualValues(reply)], true)
      : "",
  ];
  return parts.join("");
}

/** The status travels in the .sol file. Callers take any exit code but 0 to mean that there is no such file. */
export function solveForAmpl(job: AmplJob, terminal: Terminal): number {
  const { stub, options } = job;
  const started = performance.now();
  const wanted = readTyped("wantsol", numeric(0, { min: 0, integer: true }), options.findLast(isWantsol)?.[1] ?? "0");
  const dialect = job.dialect === "ipopt" ? ipoptDialect : karushDialect;
  const conversation = dialect(
    options.filter((option) => !isWantsol(option)),
    job.version,
    terminal,
  );

  const path = existsSync(`${stub}.nl`) || (stubOf(stub) === stub && !existsSync(stub)) ? `${stub}.nl` : stub;
  const file = readNlFile(fileSource(path, conversation.relaxIntegers));
  const reply = conversation.answer(file, path, startSolving(path, file.problem, started, terminal));

  if (job.writes || wanted & Want.File) {
    const target = job.output ?? `${stubOf(path)}.sol`;
    const solution = formatSolution(file.header, reply);
    writing(target, () => writeWhole(target, solution));
  }
  if (!job.called) terminal.print(describeReply(file.problem, reply, wanted));
  return ExitCode.Solved;
}
