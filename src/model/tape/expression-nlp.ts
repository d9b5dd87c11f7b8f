// A problem given by expressions, evaluated by the kernels of assembly/tape.
import { LimitError } from "../../errors.js";
import { Csc } from "../../linalg/sparse/csc.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Indices, Vector } from "../../linalg/vectors/vector.js";
import { currentArena, scoped } from "../../wasm/arena.js";
import { extension } from "../../wasm/extension.js";
import { kernels } from "../../wasm/kernels.js";
import { noEvaluations } from "../evaluations.js";
import type { LinearPart, OriginalNlp } from "../nlp.js";
import { loadBounds } from "../bounds.js";
import { weightsOf } from "../graph.js";
import type { ExpressionProblem } from "../problem.js";
import type { Reusables } from "../reusables.js";
import { identityOf, isSame, partsOf, type Parts } from "./cache.js";
import { findFault } from "./fault.js";
import { patternOf, upload } from "./records.js";

/** With their values and one factorization, more entries than this do not fit in WebAssembly's 4 GiB. */
const MOST_HESSIAN_ENTRIES = 100_000_000;

/**
 * Each growth of a large memory costs a full garbage collection, so it grows once, to about what the tape will take.
 * Pages that are never written cost nothing.
 */
function makeRoom({ start, graph, linear }: ExpressionProblem): void {
  const bytes = 48 * (graph.argument.length + linear.row.length) + 96 * start.length;
  if (bytes > 2 ** 24) kernels.reserve(Math.min(bytes, 2 ** 30));
}

/** Unless it `fuses` clusters, each vertex has a program of its own. */
export function buildTape({ start, roots, parameters, sense, graph, linear }: ExpressionProblem, fuses = true): number {
  return extension().buildTape(
    fuses,
    start.length,
    roots.length - 1,
    parameters.length,
    sense === "maximize" ? -1 : 1,
    graph.op.length,
    upload(graph.op),
    upload(graph.value),
    upload(graph.argumentStart),
    upload(graph.argument),
    upload(weightsOf(graph)),
    upload(roots),
    linear.row.length,
    upload(linear.row),
    upload(linear.variable),
    upload(linear.coefficient),
  );
}

/** A problem's tape with what has been planned on it so far, in the arena that was current at construction. */
class PlannedTape {
  readonly tape: number;
  readonly use: (share: number) => void;
  readonly objectiveDegree: number;
  readonly linearRows: Uint8Array;
  readonly jacobian: number;
  readonly jacobianPattern: Pattern;
  hessianPattern: Pattern | undefined;
  private readonly part: Parts["part"];
  private readonly inArena = currentArena();
  private plannedProducts: number | undefined;
  private plannedHessian: number | undefined;

  constructor(problem: ExpressionProblem) {
    makeRoom(problem);
    const [n, m] = [problem.start.length, problem.roots.length - 1];
    const { part, compiled } = partsOf(problem);
    const tape = (this.tape = part("tape", () => buildTape(problem)));
    this.part = part;
    this.use = compiled.attach(tape);
    const degrees = new Indices(m + 1, extension().tapeDegrees(tape) >>> 0).data;
    this.objectiveDegree = degrees[m] > 2 ? Infinity : Math.max(degrees[m], 1);
    this.linearRows = new Uint8Array(m);
    for (let i = 0; i < m; i++) this.linearRows[i] = degrees[i] <= 1 ? 1 : 0;
    this.jacobian = part("jacobian", () => extension().planJacobian(tape));
    this.jacobianPattern = patternOf(this.jacobian, m, n);
  }

  get products(): number {
    return (this.plannedProducts ??= this.inArena(() =>
      this.part("products", () => extension().planProducts(this.tape)),
    ));
  }

  get hessian(): number {
    const plan = () => this.part("hessian", () => extension().planHessian(this.tape, MOST_HESSIAN_ENTRIES));
    if ((this.plannedHessian ??= this.inArena(plan)) !== 0) return this.plannedHessian;
    throw new LimitError(
      `the Hessian is too large to form, with a limit of ${MOST_HESSIAN_ENTRIES} entries: ` +
        "give long sums and chains inside nonlinear functions variables of their own, or use a Hessian-free method",
    );
  }
}

/** In a loop of warm solves, an evaluation costs more than presolving `all` rows gains. */
function linearPartOf(tape: number, m: number, n: number, all: boolean): LinearPart | undefined {
  const count = extension().countLinearTerms(tape, all);
  if (count < 0) return undefined;
  const [row, column, terms, constants] = [new Indices(count), new Indices(count), new Vector(count), new Vector(m)];
  extension().listLinearTerms(tape, row.pointer, column.pointer, terms.pointer, constants.pointer);
  const { pattern, slots } = Pattern.fromPositions(m, n, row, column);
  return { A: new Csc(pattern, new Vector(pattern.entries).scatterAdd(slots, 1, terms)), constants };
}

/** The problem's functions with exact derivatives, in the current arena and at the parameters' present values. */
export function expressionNlp(problem: ExpressionProblem, reusables?: Reusables): OriginalNlp {
  const make = () => ({ identity: identityOf(problem), planned: new PlannedTape(problem) });
  const kept = reusables?.take("tape", make, ({ identity }) => isSame(identity, problem));
  const planned = kept?.planned ?? new PlannedTape(problem);
  const { tape, use, objectiveDegree, linearRows, jacobian, jacobianPattern } = planned;
  const { n, m, start, lower, upper, constraintLower, constraintUpper } = loadBounds(problem);
  const sweeps = extension();
  const evaluations = noEvaluations();
  const parameters = problem.parameters.slice();
  if (parameters.length > 0) new Vector(parameters.length, sweeps.tapeParameters(tape) >>> 0).load(parameters);

  return {
    n,
    m,
    start,
    lower,
    upper,
    constraintLower,
    constraintUpper,
    reusables: kept && reusables,
    objectiveDegree,
    linearRows,
    jacobianPattern,
    differenced: false,
    evaluations,
    objective(x) {
      evaluations.objective++;
      use(0.1);
      return sweeps.tapeObjective(tape, x.pointer);
    },
    constraints(x, out) {
      evaluations.constraints++;
      use(0.1);
      sweeps.tapeConstraints(tape, x.pointer, out.pointer);
    },
    gradient(x, out) {
      evaluations.gradient++;
      use(0.2);
      sweeps.tapeGradient(tape, x.pointer, out.pointer);
    },
    jacobian(x, out) {
      evaluations.jacobian++;
      use(0.2);
      sweeps.tapeJacobian(tape, jacobian, x.pointer, out.values.pointer);
    },
    hessian: {
      pattern: () => (planned.hessianPattern ??= patternOf(planned.hessian, n, n)),
      entriesAtMost: () => planned.hessianPattern?.entries ?? scoped(() => sweeps.boundHessianEntries(tape)),
      evaluate(x, weight, y, out) {
        evaluations.hessian++;
        use(0.4);
        sweeps.tapeHessian(tape, planned.hessian, x.pointer, weight, y.pointer, out.values.pointer);
      },
    },
    hessianProduct(x, weight, y, v, out) {
      evaluations.hessianProducts++;
      use(0);
      sweeps.tapeHessianProduct(tape, planned.products, x.pointer, weight, y.pointer, v.pointer, out.pointer);
    },
    linearPart: () => linearPartOf(tape, m, n, !kept),
    raiseToGradientTerms(x, out) {
      use(0);
      sweeps.tapeGradientTerms(tape, x.pointer, out.pointer);
    },
    findFault: (x) => findFault(problem, parameters, x),
  };
}
