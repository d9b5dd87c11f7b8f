// The methods of `karush linsolve`.
import { InputError } from "../errors.js";
import { dropUpper, findAsymmetry } from "../linalg/sparse/csc-data.js";
import { SymmetricCsc } from "../linalg/sparse/csc.js";
import { Ldl } from "../linalg/factor/ldl.js";
import { Lu } from "../linalg/factor/lu.js";
import { Refinement } from "../linalg/factor/refinement.js";
import { scoped } from "../wasm/arena.js";
import { ITERATIVE_METHODS } from "./iterative-methods.js";
import type { LinearFindings, LinearTask } from "./linear-task.js";

function solveByLdl({ A, b, x, finished }: LinearTask): LinearFindings {
  if (A.rows !== A.columns) throw new InputError("--method", `ldl needs a square matrix, not ${A.rows} × ${A.columns}`);
  const whole = A.toData();
  const odd = findAsymmetry(whole);
  if (odd) {
    const entries = `(${odd.i + 1}, ${odd.j + 1}) is ${odd.value} and (${odd.j + 1}, ${odd.i + 1}) is ${odd.mirrored}`;
    throw new InputError("--method", `ldl needs a symmetric matrix, but entry ${entries}; use lu`);
  }
  const lower = SymmetricCsc.from(dropUpper(whole));
  const ldl = new Ldl(lower.pattern, { pivotThreshold: 1e-6, zeroTolerance: 1e-12, revealRank: true });
  finished("prepare");
  ldl.analyze(lower);
  finished("analyze");
  ldl.factor(lower);
  finished("factor");
  ldl.solveAccurately(lower, b, x);
  const { inertia, factorEntries } = ldl;
  return { rank: inertia.positive + inertia.negative, inertia, factorEntries };
}

/** A factor from which refinement cannot reach this backward error is made again, with partial pivoting. */
const ACCURATE = 1e-13;

function solveByLu({ A, b, x, finished }: LinearTask): LinearFindings {
  const refinement = new Refinement(A.rows, A.columns);
  const attempt = (pivotThreshold?: number) =>
    scoped(() => {
      const lu = new Lu(A, { pivotThreshold }, () => finished("analyze"));
      finished("factor");
      const error = refinement.solveFully(lu.system(), b, x);
      finished("solve");
      return { error, findings: { rank: lu.rank, factorEntries: lu.factorEntries } };
    });
  const first = attempt();
  return (first.error <= ACCURATE || A.rows !== A.columns ? first : attempt(1)).findings;
}

/** Each runs in an arena, and leaves its answer in x. */
export const LINEAR_METHODS: Record<string, (task: LinearTask) => LinearFindings> = {
  ldl: solveByLdl,
  lu: solveByLu,
  ...ITERATIVE_METHODS,
};
