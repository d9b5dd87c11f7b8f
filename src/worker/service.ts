// The worker's side of a job.
import { parseProblem } from "../io/parse-problem.js";
import { Vector } from "../linalg/vector.js";
import { constraintName, variableName, type Problem } from "../model/problem.js";
import type { Attempts } from "../solve/attempts.js";
import { runMethods } from "../solve/drive.js";
import { readOptions, type CheckedOptions } from "../solve/options.js";
import { runChosen } from "../solve/plans.js";
import { loaderOf } from "../solve/solve.js";
import { packError } from "./errors.js";
import type { FileDetails, Job, ProblemFile, Reply, Report, Service } from "./protocol.js";
import { Reporter } from "./reporter.js";
import { scatteredStart } from "./scatter.js";

async function readFile({ contents, ...options }: ProblemFile): Promise<Problem> {
  return parseProblem(contents instanceof Blob ? await contents.arrayBuffer() : contents, options);
}

function detailsOf(problem: Problem): FileDetails {
  return {
    variableNames: Array.from(problem.start, (_, j) => variableName(problem, j)),
    constraintNames: Array.from(problem.constraintLower, (_, i) => constraintName(problem, i)),
    warnings: problem.warnings ?? [],
  };
}

async function carryOut({ source, options, scatter }: Job, plan: (attempts: Attempts) => void): Promise<Reply> {
  let checked: CheckedOptions | undefined;
  try {
    checked = readOptions(options);
    const problem = "contents" in source ? await readFile(source) : source;
    const load = loaderOf(problem);
    if (scatter) problem.start.set(scatteredStart(problem, scatter));
    const result = runMethods(problem, load, checked, plan);
    return { result, sense: problem.sense, details: "contents" in source ? detailsOf(problem) : undefined };
  } catch (error) {
    return { error: { ...packError(error), general: !checked } };
  }
}

export function service(send: (report: Report) => void): Service {
  return {
    async solve(job, watch) {
      if (!watch.iterates && !watch.checkpoints) return carryOut(job, runChosen);
      const { stop } = watch;
      const reporter = new Reporter(watch, send);
      const interrupted = () => {
        reporter.flushIfDue();
        return stop !== undefined && Atomics.load(stop, 0) !== 0;
      };
      const reply = await carryOut({ ...job, options: { ...job.options, interrupted } }, (attempts) => {
        reporter.follow(attempts);
        runChosen(attempts);
      });
      reporter.flush();
      return reply;
    },

    grade: (job, { method, x, y }) =>
      carryOut({ ...job, options: { ...job.options, timeLimit: undefined } }, (attempts) => {
        attempts.run(method, (_, { run }) => {
          run.best.keep({ x: Vector.from(x), y: Vector.from(y) });
          run.ending = { reason: "cancelled" };
        });
      }),
  };
}
