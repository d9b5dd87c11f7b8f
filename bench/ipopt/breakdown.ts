// Where our time goes, from a second solve with stopwatches around its phases.
import { Ldl } from "../../src/linalg/factor/ldl.js";
import type { ExpressionProblem } from "../../src/model/problem.js";
import { expressionNlp } from "../../src/model/tape/index.js";
import { readProblem } from "../../src/node/index.js";
import { runPipeline } from "../../src/solve/pipeline.js";
import { readOptions } from "../../src/solve/options.js";

export const PHASES = ["reading", "derivatives", "analysis", "factorization", "solves", "the rest"] as const;
type Phase = (typeof PHASES)[number];
type Callable = (...parameters: unknown[]) => unknown;

const LDL_PHASES: Record<string, Phase> = { analyzeFirst: "analysis", factor: "factorization", solve: "solves" };

/** Seconds by phase. Time inside a nested phase counts for that one alone. */
export async function breakDown(path: string, timeLimit: number): Promise<Record<Phase, number>> {
  const spent = Object.fromEntries(PHASES.map((phase) => [phase, 0])) as Record<Phase, number>;
  let [current, since]: [Phase, number] = ["reading", performance.now()];
  const enter = (phase: Phase) => {
    const [before, now] = [current, performance.now()];
    spent[current] += (now - since) / 1000;
    [current, since] = [phase, now];
    return before;
  };
  const timed = (phase: Phase, work: Callable) =>
    function (this: unknown, ...parameters: unknown[]) {
      const before = enter(phase);
      try {
        return work.apply(this, parameters);
      } finally {
        enter(before);
      }
    };

  const problem = (await readProblem(path)) as ExpressionProblem;
  enter("the rest");
  const load = () => {
    const nlp = timed("derivatives", () => expressionNlp(problem))() as ReturnType<typeof expressionNlp>;
    for (const owner of [nlp, nlp.hessian] as unknown as Record<string, unknown>[]) {
      for (const [key, member] of Object.entries(owner)) {
        if (typeof member === "function") owner[key] = timed("derivatives", member as Callable);
      }
    }
    return nlp;
  };
  const prototype = Ldl.prototype as unknown as Record<string, Callable>;
  const plain = Object.fromEntries(Object.keys(LDL_PHASES).map((key) => [key, prototype[key]]));
  for (const [key, phase] of Object.entries(LDL_PHASES)) prototype[key] = timed(phase, plain[key]);
  try {
    runPipeline(problem, load, readOptions({ timeLimit }));
  } finally {
    Object.assign(prototype, plain);
  }
  enter("the rest");
  return spent;
}
