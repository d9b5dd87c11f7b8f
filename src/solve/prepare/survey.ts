// What a problem shows of its sizes at one point.
import { diagonalOf } from "../../linalg/sparse/blocks.js";
import { SymmetricCsc } from "../../linalg/sparse/csc.js";
import { typicalSize, unevenness } from "../../linalg/measures/size-hints.js";
import { distancesToBounds } from "../../linalg/measures/start-ranges.js";
import { fillSeeded, Vector } from "../../linalg/vectors/vector.js";
import { differencedCurvatures } from "../../model/functions/gradient-differences.js";
import type { OriginalNlp } from "../../model/nlp.js";
import type { Bounds } from "../../model/bounds.js";
import { FirstOrder } from "../../parts/first-order.js";
import { excess } from "../../parts/step-ranges.js";
import { scoped } from "../../wasm/arena.js";

/** Beyond this many entries per variable, products with the Hessian are cheaper than its entries. */
const DENSE_HESSIAN = 2000;
/** Each curvature may cost a gradient, which pays only for about as many variables as a solve has iterations. */
const MOST_CURVATURES = 150;
const SHORT = 1e-4;

export function hasDenseHessian({ n, hessian }: OriginalNlp): boolean {
  return n > DENSE_HESSIAN && (hessian?.entriesAtMost?.() ?? 0) > DENSE_HESSIAN * n;
}

/** The largest slope of a typical row, and the factor by which those of rows, or of variables, typically differ. */
export interface Written {
  readonly slope: number;
  readonly unevenness: number;
}

/** The functions with their slopes, and the objective's curvatures. In each vector, 0 stands for nothing to tell. */
export class Survey extends FirstOrder {
  readonly curvatures: Vector;
  lacksCurvatures = false;

  constructor(
    override readonly nlp: OriginalNlp,
    private readonly bounds: Bounds,
    private readonly formsHessian: boolean,
  ) {
    super(nlp);
    this.curvatures = new Vector(nlp.n);
  }

  /** Evaluates everything at `x`. */
  look(): void {
    const { nlp, x, curvatures } = this;
    const { qp, hessian, opaque } = nlp;
    if (this.evaluate()) opaque?.fitDifferences(x);
    this.differentiate();
    if (nlp.objectiveDegree < 2 || !Number.isFinite(this.objective)) return;
    if (qp) return void diagonalOf(qp.P, curvatures.fill(0));
    scoped(() => {
      if (nlp.squares) nlp.squares.curvatures(x, curvatures);
      else if (hessian && this.formsHessian && !hasDenseHessian(nlp)) {
        const H = new SymmetricCsc(hessian.pattern());
        hessian.evaluate(x, 1, new Vector(nlp.m), H);
        diagonalOf(H, curvatures.fill(0));
      } else if (opaque?.curvatures) curvatures.load(opaque.curvatures);
      else if (nlp.n <= MOST_CURVATURES) differencedCurvatures(nlp, x, curvatures);
      else this.lacksCurvatures = true;
    });
  }

  /** Lets the change of the gradient over a short step stand in for curvatures, which would cost too much. */
  lookAlong(sizes: Vector): void {
    const { nlp, bounds, curvatures } = this;
    const step = new Vector(nlp.n).product(sizes, curvatures.affine(0.5 * SHORT, fillSeeded(curvatures), SHORT));
    nlp.gradient(this.x.clone().reflect(step, bounds.lower, bounds.upper), curvatures);
    curvatures.axpy(-1, this.gradient).quotient(curvatures, step);
  }

  /** Takes over all that `other` has to tell, so that only its gaps are filled from here. */
  overlay(other: Survey): this {
    const parts = ({ gradient, curvatures, jacobian }: Survey) => [
      gradient.data,
      curvatures.data,
      jacobian.values.data,
    ];
    const own = parts(this);
    parts(other).forEach((values, part) =>
      values.forEach((value, k) => {
        if (value !== 0 && Number.isFinite(value)) own[part][k] = value;
      }),
    );
    return this;
  }

  written(): Written {
    const { jacobian, gradient, curvatures, nlp } = this;
    const rows = jacobian.raiseToRowMaxima(new Vector(nlp.m));
    const bends = new Vector(nlp.n).absolute(curvatures);
    const columns =
      nlp.m > 0
        ? jacobian.raiseToColumnMaxima(new Vector(nlp.n))
        : bends.normInf() > 0
          ? bends.squareRoot(bends)
          : gradient;
    return { slope: typicalSize(rows), unevenness: Math.max(unevenness(rows), unevenness(columns)) };
  }

  /** How far each row is from its nearest bound. */
  residuals(): Vector {
    const { constraints, jacobian, x, bounds } = this;
    const terms = jacobian.raiseToRowMaxima(new Vector(bounds.m).absolute(constraints), x);
    return distancesToBounds(constraints, bounds.constraintLower, bounds.constraintUpper, terms);
  }

  /** The constant term of each row's linearization, if the row misses its bound by much of that. */
  constantsOfBrokenRows(): Vector {
    const out = excess(this, new Vector(this.nlp.m));
    const [constant, miss] = [this.jacobian.multiplyAdd(-1, this.x, out.clone()).data, out.data];
    for (let i = 0; i < miss.length; i++) miss[i] = Math.abs(miss[i]) > 1e-6 * Math.abs(constant[i]) ? constant[i] : 0;
    return out;
  }

  /** Whether a derivative is not finite, or a nonlinear row has shown nothing of itself, as x² does at 0. */
  isBlind(): boolean {
    const { nlp, gradient, curvatures, jacobian } = this;
    if (!gradient.isFinite() || !curvatures.isFinite() || !jacobian.values.isFinite()) return true;
    if (!nlp.linearRows.includes(0)) return false;
    return jacobian.raiseToRowMaxima(new Vector(nlp.m)).data.some((slope, i) => slope === 0 && !nlp.linearRows[i]);
  }
}
