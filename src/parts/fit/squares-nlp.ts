// A sum of squares as the objective of a problem, for the check and for methods that know nothing of residuals.
import { columnNorms, NormalMatrix } from "../../linalg/fit/normal-matrix.js";
import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { indicesWhere, Vector } from "../../linalg/vectors/vector.js";
import { differencedProduct } from "../../model/functions/gradient-differences.js";
import type { ExactHessian, OriginalNlp, Squares } from "../../model/nlp.js";
import { currentArena, scoped } from "../../wasm/arena.js";
import { isOutweighed, SecantTerm } from "./second-order.js";
import type { SumOfSquares } from "./sum-of-squares.js";

/** All of a problem but its objective. */
export type Constrained = Omit<
  OriginalNlp,
  "objective" | "objectiveDegree" | "gradient" | "hessian" | "hessianProduct"
>;

type Evaluate = ExactHessian["evaluate"];

/** out ← 2·weight·JᵀJ + `rest`, on a pattern that holds both. */
function withGaussNewton(squares: SumOfSquares, rest: Pattern, addRest: (whole: Pattern) => Evaluate) {
  const own = squares.equations.pattern;
  const { pattern, slots } = Pattern.assemble(own.rows, own.rows, [{ pattern: own }, { pattern: rest }]);
  const [entries, evaluateRest] = [new Vector(own.entries), addRest(pattern)];
  const evaluate: Evaluate = (x, weight, y, out) => {
    evaluateRest(x, weight, y, out);
    if (weight !== 0) out.values.scatterAdd(slots[0], 2 * weight, squares.model(x).entries(entries));
  };
  return { pattern, evaluate, restSlots: slots[1] };
}

/** With the residuals' own second derivatives. */
function exactHessian(squares: SumOfSquares, second: ExactHessian) {
  const S = new SymmetricCsc(second.pattern());
  const made = withGaussNewton(squares, S.pattern, () => (x, weight, _, out) => {
    second.evaluate(x, 0, squares.sample(x).r, S);
    out.values.fill(0).scatterAdd(made.restSlots, 2 * weight, S.values);
  });
  return made;
}

/** With one secant matrix for all that JᵀJ leaves out of the Lagrangian, learnt from the points that are asked about. */
function secantHessian(squares: SumOfSquares, rest: Constrained) {
  const { n, m, linearRows, jacobianPattern } = rest;
  const curved = indicesWhere(m, (i) => !linearRows[i]);
  const rows = new NormalMatrix(
    jacobianPattern.select(
      curved,
      indicesWhere(n, () => true),
    ).pattern,
  ).pattern;
  return withGaussNewton(squares, rows, (pattern) => {
    const [S, A] = [new SecantTerm(pattern), new Csc(jacobianPattern)];
    const last = { x: new Vector(n).fill(NaN), slope: new Vector(n) };
    return (x, weight, y, out) => {
      if (weight > 0 && !last.x.equals(x) && squares.differentiate(x)) {
        scoped(() => {
          const [s, change, model] = [x.clone().axpy(-1, last.x), squares.slope.clone(), squares.model(x)];
          A.transposeMultiplyAdd(-0.5 / weight, y, change.axpy(-1, last.slope));
          if (m > 0) rest.jacobian(x, A);
          A.transposeMultiplyAdd(0.5 / weight, y, change);
          const wanted = model.multiply(s, new Vector(n));
          S.update(s, wanted.combine(1, change, -1, wanted), change, model.norms);
        });
        last.x.copy(x);
        last.slope.copy(squares.slope);
      }
      out.values.affine(2 * weight, S.matrix.values);
    };
  });
}

/** `rest` has the bounds, the constraints and the counts of evaluations. `extras` go into the problem's `squares`. */
export function squaresNlp(squares: SumOfSquares, rest: Constrained, extras: object): OriginalNlp {
  const { differences, second } = squares.functions;
  const { n, evaluations } = rest;
  const inArena = currentArena();
  let hessian: Pick<ExactHessian, "evaluate"> & { pattern: Pattern };
  let product: OriginalNlp["hessianProduct"];
  const madeHessian = () =>
    (hessian ??= inArena(() => (second ? exactHessian(squares, second.hessian) : secantHessian(squares, rest))));
  const curvatures: Squares["curvatures"] = (x, out) => {
    squares.differentiate(x);
    columnNorms(squares.J, out).product(out, out).scale(2);
  };
  const bends = differences && new Float64Array(n);

  const nlp: OriginalNlp = {
    // Spreading an object costs more than a small fit's iteration.
    n,
    m: rest.m,
    start: rest.start,
    lower: rest.lower,
    upper: rest.upper,
    constraintLower: rest.constraintLower,
    constraintUpper: rest.constraintUpper,
    linearRows: rest.linearRows,
    jacobianPattern: rest.jacobianPattern,
    evaluations,
    constraints: rest.constraints,
    jacobian: rest.jacobian,
    setNoise: rest.setNoise,
    findFault: rest.findFault,
    objectiveDegree: Infinity,
    differenced: rest.differenced || !!differences,
    squares: Object.assign(extras, {
      curvatures,
      isConvexAt: (x: Vector) => scoped(() => isOutweighed(squares, x, rest)),
    }),
    opaque: rest.opaque && {
      differencedProducts: true,
      curvatures: bends,
      fitDifferences(x) {
        rest.opaque?.fitDifferences(x);
        squares.refine(x);
        scoped(() => {
          const out = new Vector(bends ? n : 0);
          if (bends) curvatures(x, out);
          bends?.set(out.data);
        });
      },
      differenceErrors(y, out) {
        rest.opaque?.differenceErrors(y, out);
        const { r, slopes } = squares.base;
        scoped(() => differences?.addErrors(slopes ? r.clone().product(r, slopes) : r, out));
        return out;
      },
    },
    noise: () => 2 * squares.noise * squares.base.sum || 0,
    objective: (x) => squares.sample(x).sum + squares.constant,
    gradient(x, out) {
      squares.differentiate(x);
      out.affine(2, squares.slope);
    },
    raiseToGradientTerms(x, out) {
      squares.differentiate(x);
      squares.J.raiseToColumnMaxima(out.scale(0.5), squares.base.r).scale(2);
    },
    hessian: {
      pattern: () => madeHessian().pattern,
      evaluate(x, weight, y, out) {
        evaluations.hessian++;
        madeHessian().evaluate(x, weight, y, out);
      },
    },
    hessianProduct(x, weight, y, v, out) {
      evaluations.hessianProducts++;
      if (!second) return (product ??= inArena(() => differencedProduct(nlp)))(x, weight, y, v, out);
      second.hessianProduct(x, 0, squares.sample(x).r, v, out);
      scoped(() => out.combine(2 * weight, out, 2 * weight, squares.model(x).multiply(v, new Vector(n))));
    },
  };
  return nlp;
}
