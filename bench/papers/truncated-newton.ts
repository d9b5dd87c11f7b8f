import { countsOf, quickOnes, unconstrainedProblems } from "../support/newton-runs.js";
import { commonTargets, countSolved, rerunAll, type Rerun } from "../support/paper-runs.js";
import type { Paper } from "../support/paper.js";
import { shareTarget } from "../support/report.js";

const METHOD = "truncated-newton";

export default {
  citation: "Fasano and Roma, Preconditioning Newton-Krylov methods, Tables 6.1 to 6.6",
  async run(session) {
    const runs = await rerunAll(METHOD, unconstrainedProblems("fasano-roma-preconditioning", session), session);
    const variant = (preconditioning: string) =>
      rerunAll(METHOD, quickOnes(runs), session, { options: { preconditioning, truncation: "model" } });
    const [never, always] = [await variant("never"), await variant("always")];
    const counts = (among: Rerun[], name: string) =>
      countsOf(
        among.find(({ entry }) => entry.name === name),
        "hessianProducts",
      );
    session.print(
      "Outer iterations / Hessian products. The paper counts inner iterations",
      runs.map(({ entry: { name, n }, paper }) => ({
        problem: name,
        n,
        default: counts(runs, name),
        never: counts(never, name),
        always: counts(always, name),
        "paper's n": paper.n,
        plain: `${paper.iter}/${paper.cg_it}`,
        preconditioned: `${paper.prec_iter}/${paper.prec_cg_it}`,
      })),
    );
    const both = never.flatMap((run, k) => (run.solved && always[k].solved ? [[run, always[k]]] : []));
    const changes = both.map((pair) =>
      Math.sign(pair.reduce((gap, { result }) => result.evaluations.hessianProducts - gap, 0)),
    );
    return [
      shareTarget("solved", countSolved(runs), runs.length, 80),
      ...commonTargets(runs, ({ paper, entry }) => (paper.n === entry.n ? Number(paper.iter) : NaN)),
      {
        measure: "the preconditioner takes fewer/as many/more products",
        ours: [-1, 0, 1].map((sign) => changes.filter((change) => change === sign).length).join("/"),
        paper: "43/55/5",
      },
    ];
  },
} satisfies Paper;
