// The worker's side of a job.
import { parseProblem } from "../io/parse-problem.js";
import { constraintName, variableName, type Problem } from "../model/problem.js";
import { readOptions, type CheckedOptions } from "../solve/options.js";
import { solveProblem } from "../solve/solve.js";
import { packError } from "./errors.js";
import type { FileDetails, Job, ProblemFile, Reply, Report, Service } from "./protocol.js";
import { Recall } from "./recall.js";
import { Reporter } from "./reporter.js";
import { scatteredStart } from "./scatter.js";

/** The runs of a multistart share one file, which is then parsed and compiled once. */
let lastRead: { file: ProblemFile; problem: Problem } | undefined;

async function readFile(file: ProblemFile): Promise<Problem> {
  const { contents, ...options } = file;
  const keys = Object.keys({ ...file, ...lastRead?.file }) as (keyof ProblemFile)[];
  if (!lastRead || keys.some((key) => file[key] !== lastRead?.file[key])) {
    const problem = parseProblem(contents instanceof Blob ? await contents.arrayBuffer() : contents, options);
    lastRead = { file, problem };
  }
  return lastRead.problem;
}

function detailsOf(problem: Problem): FileDetails {
  return {
    variableNames: Array.from(problem.start, (_, j) => variableName(problem, j)),
    constraintNames: Array.from(problem.constraintLower, (_, i) => constraintName(problem, i)),
    warnings: problem.warnings ?? [],
  };
}

async function carryOut(
  { source, options, ownKeys, scatter }: Job,
  overrides: (problem: Problem) => Partial<CheckedOptions>,
): Promise<Reply> {
  let checked: CheckedOptions | undefined;
  try {
    checked = readOptions(options, ownKeys);
    const given = "contents" in source ? await readFile(source) : source;
    const problem = scatter ? { ...given, start: scatteredStart(given, scatter) } : given;
    const result = solveProblem(problem, { ...checked, ...overrides(problem) });
    return { result, sense: problem.sense, details: "contents" in source ? detailsOf(problem) : undefined };
  } catch (error) {
    return { error: { ...packError(error), general: !checked } };
  }
}

export function service(send: (report: Report) => void): Service {
  const recall = new Recall();
  return {
    async solve(sent, { iterates, cancellable, stop }) {
      const job = recall.restore(sent);
      if (!cancellable) return carryOut(job, () => ({}));
      const reporter = new Reporter(send);
      const reply = await carryOut(job, ({ sense }) => ({
        onIteration: iterates ? (progress) => reporter.add(progress) : undefined,
        interrupted() {
          reporter.flushIfDue();
          return stop !== undefined && Atomics.load(stop, 0) !== 0;
        },
        observe: (progress, y, totals) => reporter.follow(progress, y, totals, sense),
      }));
      reporter.flush();
      return reply;
    },

    grade: (sent, salvaged) => carryOut(recall.restore(sent), () => ({ timeLimit: Infinity, salvaged })),
  };
}
