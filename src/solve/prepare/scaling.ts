// A problem with other bounds and in other units, as methods are given it, and the way back.
import { Vector } from "../../linalg/vectors/vector.js";
import { differencedProduct } from "../../model/functions/gradient-differences.js";
import type { Nlp, OriginalNlp, Shortcuts } from "../../model/nlp.js";
import type { Bounds, WarmStart } from "../../model/bounds.js";
import type { Qp } from "../../model/qp.js";
import { qpAsNlp, qpOf } from "../../model/qp-nlp.js";
import type { Point, Reformulation } from "../../parts/monitor.js";
import { currentArena } from "../../wasm/arena.js";
import { QpCopy } from "./qp-copy.js";
import { blankBounds, loadBoundsIn, type Units } from "./units.js";

type Functions = Pick<
  Nlp,
  "objective" | "constraints" | "gradient" | "jacobian" | "hessian" | "hessianProduct" | "noise"
>;

/** Every field is spelt out, as spreading an object costs more than a small problem's iteration. */
function assemble(original: Nlp, bounds: Bounds, functions: Functions, frame: Units | undefined, qp?: Qp): Nlp {
  return {
    n: bounds.n,
    m: bounds.m,
    start: bounds.start,
    lower: bounds.lower,
    upper: bounds.upper,
    constraintLower: bounds.constraintLower,
    constraintUpper: bounds.constraintUpper,
    warmStart: undefined,
    qp,
    squares: original.squares,
    frame,
    reusables: original.reusables,
    objectiveDegree: original.objectiveDegree,
    linearRows: original.linearRows,
    jacobianPattern: original.jacobianPattern,
    differenced: original.differenced,
    evaluations: original.evaluations,
    noise: functions.noise,
    objective: functions.objective,
    constraints: functions.constraints,
    gradient: functions.gradient,
    jacobian: functions.jacobian,
    hessian: functions.hessian,
    hessianProduct: functions.hessianProduct,
  };
}

/** `original` within `bounds` and in `units`. */
function scaledNlp(original: OriginalNlp, bounds: Bounds, units: Units): Nlp {
  const { n, m, hessian, opaque } = original;
  const { origin, unit, rows, objective } = units;
  const [x, v, y, perRow] = [new Vector(n), new Vector(n), new Vector(m), new Vector(m).reciprocal(1, rows)];
  const perVariable = unit.clone().scale(1 / objective);
  const shifted = origin.normInf() > 0;
  const place = (at: Vector) => {
    x.product(at, unit);
    if (shifted) x.axpy(1, origin);
    // A shift rounds, and a user's function is never called outside the bounds.
    return shifted && opaque ? x.project(x, bounds.lower, bounds.upper) : x;
  };
  const framed = (given?: Shortcuts): Shortcuts | undefined =>
    given?.forward
      ? { rows: given.rows, forward: { step: given.forward.step, floor: given.forward.floor, frame: units } }
      : given;
  const inOwnArena = currentArena();
  let differenced: Nlp["hessianProduct"] | undefined;
  const functions: Functions = {
    noise: () => (original.noise?.() ?? 0) / objective,
    objective: (at) => original.objective(place(at)) / objective,
    constraints(at, out, shortcuts) {
      original.constraints(place(at), out, shortcuts);
      out.product(out, perRow);
    },
    gradient(at, out, shortcuts) {
      original.gradient(place(at), out, framed(shortcuts));
      out.product(out, perVariable);
    },
    jacobian(at, out, shortcuts) {
      original.jacobian(place(at), out, framed(shortcuts));
      out.scale(perRow, unit);
    },
    hessian: hessian && {
      pattern: hessian.pattern,
      evaluate(at, weight, multipliers, out) {
        hessian.evaluate(place(at), weight / objective, y.product(multipliers, perRow), out);
        out.scale(unit, unit);
      },
    },
    hessianProduct(at, weight, multipliers, direction, out) {
      if (opaque?.differencedProducts) {
        original.evaluations.hessianProducts++;
        return (differenced ??= inOwnArena(() => differencedProduct(nlp)))(at, weight, multipliers, direction, out);
      }
      original.hessianProduct(
        place(at),
        weight / objective,
        y.product(multipliers, perRow),
        v.product(direction, unit),
        out,
      );
      out.product(out, unit);
    },
  };
  const nlp = assemble(original, loadBoundsIn(units, bounds, blankBounds(n, m)), functions, units);
  return nlp;
}

/** A problem as a method is given it. */
export class Scaled implements Reformulation {
  private readonly recovered: Point | undefined;

  private constructor(
    readonly nlp: Nlp,
    readonly units: Units | undefined,
  ) {
    this.recovered = units && { x: new Vector(nlp.n), y: new Vector(nlp.m) };
  }

  /**
   * The problem within `bounds`, and in `units` if there are any. With nothing to change it is the problem itself,
   * whose start is then overwritten. `kept` is where a QP that is solved again and again has its matrices.
   */
  static of(original: OriginalNlp, bounds: Bounds, units: Units | undefined, kept?: QpCopy): Scaled {
    if (!units && !kept && bounds === original) return new Scaled(original, undefined);
    if (!original.qp)
      return new Scaled(
        units ? scaledNlp(original, bounds, units) : assemble(original, bounds, original, undefined),
        units,
      );
    units?.origin.fill(0);
    const qp = (kept ?? new QpCopy(original.qp)).load(bounds, units);
    return new Scaled(qpAsNlp(qp, original.evaluations, units), units);
  }

  /** Its functions in these units, whatever they are made of, with no copy of any matrix. */
  static view(original: OriginalNlp, units: Units): Scaled {
    return new Scaled(scaledNlp(original, original, units), units);
  }

  /** The same, with the matrices of a quadratic program that has come as expressions worked out once for all methods. */
  withMatrices(): Scaled {
    const { nlp, units } = this;
    return new Scaled(assemble(nlp, nlp, nlp, units, qpOf(nlp)), units);
  }

  /** Makes methods start at x, warm if there are multipliers. Takes those over. */
  startAt(x: ArrayLike<number>, warmStart: WarmStart | undefined): void {
    const { nlp, units } = this;
    nlp.start.load(x);
    nlp.warmStart = warmStart;
    if (!units) return;
    nlp.start.axpy(-1, units.origin).quotient(nlp.start, units.unit);
    warmStart?.y.product(warmStart.y, units.rows).scale(1 / units.objective);
    warmStart?.z.product(warmStart.z, units.unit).scale(1 / units.objective);
  }

  recover(point: Point): Point {
    const { units, recovered } = this;
    if (!units || !recovered) return point;
    recovered.x.product(point.x, units.unit).axpy(1, units.origin);
    recovered.y.quotient(point.y, units.rows).scale(units.objective);
    return recovered;
  }

  recoverObjective(objective: number): number {
    return objective * (this.units?.objective ?? 1);
  }
}
