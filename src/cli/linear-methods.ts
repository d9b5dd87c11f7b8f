// The methods of `karush linsolve`.
import { InputError } from "../errors.js";
import { dropUpper, findAsymmetry } from "../linalg/sparse/csc-data.js";
import { SymmetricCsc, type Csc } from "../linalg/sparse/csc.js";
import type { IterativeStatus } from "../linalg/krylov/iterate.js";
import { Ldl, type Inertia } from "../linalg/factor/ldl.js";
import { Lu } from "../linalg/factor/lu.js";
import { Refinement } from "../linalg/factor/refinement.js";
import type { Vector } from "../linalg/vectors/vector.js";
import { scoped } from "../wasm/arena.js";
import { ITERATIVE_METHODS } from "./iterative-methods.js";
import type { LinsolveFlags } from "./linsolve.js";

/** A·x = b, with A whole. x starts at zero. */
export interface LinearTask {
  readonly A: Csc;
  readonly b: Vector;
  readonly x: Vector;
  readonly flags: LinsolveFlags;
  /** Books the time since the last call to a phase. Preparing the input is not reported; what is left is solving. */
  finished(phase: "prepare" | "analyze" | "factor" | "solve"): void;
}

/** What a method found out on the way. The command itself judges x. */
export interface LinearFindings {
  rank?: number;
  inertia?: Inertia;
  factorEntries?: number;
  iterations?: number;
  /** An iterative method's own tolerance, where it is looser than a factorization's. */
  tolerance?: number;
  /** How an iterative method ended. */
  ending?: IterativeStatus;
}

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
