// How large each variable, each row and the objective are, from the problem itself. Every hint changes with the units
// as the size that it speaks of does, and any of them may lie, so all are weighed together. Only the trust in a bound
// depends on the units as written, since people write a huge one for none.
import { isCurved } from "../../linalg/cones/cones.js";
import { fillSizes, SizeHints } from "../../linalg/measures/size-hints.js";
import { extentsOf, limitSizes, rangesOfStart } from "../../linalg/measures/start-ranges.js";
import { fillSeeded, Indices, Vector } from "../../linalg/vectors/vector.js";
import type { OriginalNlp } from "../../model/nlp.js";
import type { Bounds } from "../../model/bounds.js";
import type { ProblemBase } from "../../model/problem.js";
import { isQuadratic } from "../../model/structure.js";
import { excess } from "../../parts/step-ranges.js";
import { scoped } from "../../wasm/arena.js";
import { Survey, type Written } from "./survey.js";

export interface Sizes {
  /** How far each variable ranges. For one whose offset dwarfs that, it is far below the variable's value. */
  readonly variables: Vector;
  /** The most that one variable does to each row over its range. */
  readonly rows: Vector;
  /** What a typical variable does to the objective over its range. */
  readonly objective: number;
  /** How the derivatives look in the user's own units. */
  readonly written: Written;
  readonly start: AtStart;
}

/** The problem's start within the bounds, the objective there with its curvatures, and the sizes that were found. */
interface AtStart extends Pick<Sizes, "variables" | "rows" | "objective"> {
  readonly x: Vector;
  readonly value: number;
  readonly curvatures: Vector;
}

/** What sizes are found from. */
export interface Subject {
  readonly problem: ProblemBase;
  readonly nlp: OriginalNlp;
  readonly bounds: Bounds;
  readonly formsHessian: boolean;
}

/** An entry of the Jacobian has the weight 1. */
const WEIGHT = { slope: 0.5, curvature: 0.25, bound: 0.1, residual: 0.05, value: 0.5, earlier: 0.15 };
/** A value below this share of its size has shrunk. One that vanishes would take its size with it, but for the limit. */
const SHRUNK = 0.1;
const MOST_SHRINKING = 1e-9;
/** A row that has far to go must be larger than its slopes at the start show: at least this share of the way. */
const LEAST_OF_VIOLATION = 1e-2;
const MOST_LOOKS = 5;

/** Sizes that hints give outright, from node `first` on, and their weight. */
type Anchors = readonly { sizes: Vector; first: number; weight: number }[];

/** The entries of a second-order or semidefinite cone share one size, as only that keeps the cone what it is. */
function leadersOf({ n, qp }: OriginalNlp): Indices | undefined {
  if (!qp?.cones) return undefined;
  const leaders = Indices.counting(n);
  const { data } = leaders;
  for (const block of qp.cones.blocks) if (isCurved(block)) data.fill(block.start, block.start, block.end);
  return leaders;
}

/** Sizes in the making. `known` tells whether every variable has been spoken of. */
interface Draft {
  readonly variables: Vector;
  readonly rows: Vector;
  objective: number;
  known: boolean;
  objectiveStays?: boolean;
}

function blankDraft({ n, m }: OriginalNlp): Draft {
  return { variables: new Vector(n), rows: new Vector(m), objective: 1, known: true };
}

/**
 * Fits the sizes that `firm` leaves at 0 to the derivatives, the bounds and the anchors, within `limits`.
 * Where nothing is said, the units as written are all there is to go by.
 */
function weigh(
  { problem, nlp, bounds }: Subject,
  at: Survey,
  firm: Vector,
  anchors: Anchors,
  out: Draft,
  limits?: [least: Vector, most: Vector],
): void {
  const { n, m } = nlp;
  problem.variableSizes?.forEach((size, j) => (firm.data[j] = size || firm.data[j]));
  scoped(() => {
    // The nodes are the variables, the rows and the objective.
    const hints = new SizeHints(at.jacobian);
    hints.terms(at.gradient, 1, WEIGHT.slope);
    hints.terms(at.curvatures, 2, WEIGHT.curvature);
    hints.caps(extentsOf(bounds), WEIGHT.bound);
    for (const { sizes, first, weight } of anchors) hints.sizes(sizes, first, weight);
    const fitted = new Vector(n + m + 1);
    const variables = fitted.slice(0, n).copy(firm);
    const objective = fitted.slice(n + m).fill(out.objectiveStays ? out.objective : 0);
    hints.fit(fitted, leadersOf(nlp));

    limitSizes(out.variables.copy(variables), firm, at.x, bounds, limits);
    nlp.qp?.cones?.level(out.variables);
    fillSizes(at.jacobian.raiseToRowMaxima(out.rows.fill(0), out.variables), fitted.slice(n));
    out.objective = objective.sum() || 1;
    out.known = variables.min() > 0;
  });
}

/** Sizes from the start, the bounds, and the functions at the start or, where that shows too little, near it. */
export function findSizes(subject: Subject): Sizes {
  const { nlp, bounds } = subject;
  const { n, m } = nlp;
  const x = Vector.from(subject.problem.start);
  x.project(x, bounds.lower, bounds.upper);
  const [draft, curvatures] = [blankDraft(nlp), new Vector(n)];
  return scoped(() => {
    const at = new Survey(nlp, bounds, subject.formsHessian);
    at.x.copy(x);
    at.look();
    // Those from differences may be mere error.
    if (nlp.hessian) curvatures.copy(at.curvatures);
    const { objective: value } = at;
    const residuals = at.residuals();
    const violations = excess(at, new Vector(m));
    // The derivatives of a quadratic program hold everywhere, so there the start is only one hint among others.
    const linear = isQuadratic(nlp);
    const [ranges, none] = [rangesOfStart(Vector.from(subject.problem.start), bounds, at, residuals), new Vector(n)];
    const firm = linear ? none : ranges;
    const anchors: Anchors = [
      { sizes: residuals, first: n, weight: WEIGHT.residual },
      { sizes: linear ? ranges : none, first: 0, weight: WEIGHT.value },
    ];
    weigh(subject, at, firm, anchors, draft);
    if (at.lacksCurvatures) {
      at.lookAlong(draft.variables);
      weigh(subject, at, firm, anchors, draft);
    }
    if (!linear && Number.isFinite(value) && (!draft.known || at.isBlind())) {
      // What is seen a step away depends on the step, so the step and the sizes are brought to agree.
      const [step, ratio] = [draft.variables.clone(), new Vector(n)];
      const direction = new Vector(n).affine(0.1, fillSeeded(ratio), 0.3);
      const shown = new Vector(n).absolute(at.gradient).axpy(1, ratio.absolute(at.curvatures)).dot(firm);
      draft.objectiveStays = shown > 0 && shown < Infinity;
      const beside = new Survey(nlp, bounds, subject.formsHessian);
      for (let look = 0; look < MOST_LOOKS; look++) {
        beside.x.copy(x).reflect(ratio.product(direction, step), bounds.lower, bounds.upper);
        beside.look();
        weigh(subject, beside.overlay(at), firm, anchors, draft);
        if (ratio.quotient(draft.variables, step).max() < 8 && ratio.min() > 1 / 8) break;
        step.product(step, ratio.squareRoot(ratio));
      }
    }
    const { variables, rows, objective } = draft;
    if (violations.isFinite()) rows.larger(rows, violations.absolute(violations).scale(LEAST_OF_VIOLATION));
    return {
      variables,
      rows,
      objective,
      written: at.written(),
      start: { x, value, curvatures, variables, rows, objective },
    };
  });
}

/** out ← how much of each variable's value counts as its range: all of it, unless it is an offset that has stayed. */
function rangesAt({ variables, start }: Sizes, x: Vector, out: Vector, work: Vector): Vector {
  out.combine(1, x, -1, start.x).absolute(out).larger(out, variables);
  return out.smaller(out, work.absolute(x));
}

/** Sizes as they look from a point that a method has reached. */
export function reviseSizes(subject: Subject, earlier: Sizes, x: Float64Array): Sizes {
  const { nlp, bounds } = subject;
  const { n } = nlp;
  const draft = blankDraft(nlp);
  return scoped(() => {
    const [at, work, firm] = [new Survey(nlp, bounds, subject.formsHessian), new Vector(n), new Vector(n)];
    at.x.load(x);
    at.look();
    if (at.lacksCurvatures) at.lookAlong(earlier.variables);
    // A value that has grown is a size. One that has shrunk may be on its way to 0, so the other hints have a say.
    const ranges = rangesAt(earlier, at.x, new Vector(n), work);
    for (let j = 0, range = ranges.data, size = earlier.variables.data; j < n; j++) {
      if (range[j] > SHRUNK * size[j]) firm.data[j] = range[j];
    }
    // Near a solution a slope is small whatever the sizes, and its terms or the curvature must speak for it.
    const slopes = at.gradient.absolute(at.gradient);
    nlp.raiseToGradientTerms?.(at.x, slopes);
    slopes.larger(slopes, work.product(at.curvatures, ranges).absolute(work));
    const anchors: Anchors = [
      { sizes: ranges, first: 0, weight: WEIGHT.value },
      { sizes: earlier.variables, first: 0, weight: WEIGHT.earlier },
      { sizes: at.constantsOfBrokenRows(), first: n, weight: WEIGHT.value },
    ];
    const least = work.affine(MOST_SHRINKING, earlier.variables).larger(work, ranges);
    weigh(subject, at, firm, anchors, draft, [least, earlier.variables]);
    const { variables, rows, objective } = draft;
    return { variables, rows, objective, written: at.written(), start: earlier.start };
  });
}
