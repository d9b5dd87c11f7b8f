// Which bounds and rows hold a solution in place. Everything here is stacked: the n variables, and then the m rows.
import { Stacked } from "../../linalg/vectors/stacked.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { OriginalNlp } from "../../model/nlp.js";
import type { ProblemBase } from "../../model/problem.js";
import type { FirstOrder } from "../../parts/first-order.js";
import { readOptions } from "../options.js";
import { inSense, Task } from "../prepare/task.js";
import type { ResultData } from "../result.js";
import { Verifier } from "../verify/verifier.js";

/** No entry of the gradient has a yardstick below this share of what the objective's would be there. */
const LEAST_SLOPE = 1e-8;

export class ActiveSet {
  /** The solution, with the multipliers of the minimization. */
  readonly at: FirstOrder;
  readonly y: Vector;
  /** The check's yardsticks for x and c, and for z and y. They make everything here independent of units. */
  readonly lengths: Stacked;
  readonly forces: Stacked;
  /** The variables' sizes at the start, which do not vanish with them. */
  readonly sizes: Vector;
  /** The bound that matters for each, and its side: −1 for the lower, 1 for the upper and 0 if they are equal. */
  readonly bounds: Float64Array;
  readonly sides: Int8Array;
  /** 1 where the bounds are equal, or the multiplier is greater than the distance to its bound. */
  readonly held: Uint8Array;

  /** It lives in the current arena. */
  constructor(problem: ProblemBase, nlp: OriginalNlp, result: Pick<ResultData, "x" | "multipliers">) {
    const { n, m } = nlp;
    const task = new Task(problem, nlp, readOptions({ scaling: false }));
    const { check } = new Verifier(task, task.revised({ sizes: undefined, asWritten: true }, result.x));
    check.judge({ x: Vector.from(result.x), y: Vector.from(inSense(problem, result.multipliers)) });
    const { at, y, z, yardsticks, sizes } = check;
    this.at = at;
    this.y = y;
    this.sizes = sizes.start.variables;
    this.lengths = new Stacked(n, m).set(yardsticks.ranges, yardsticks.rows);
    this.forces = new Stacked(n, m);
    const objective = yardsticks.objective > 1e-200 ? yardsticks.objective : sizes.objective;
    const { variables: slopes, rows: multipliers } = this.forces;
    slopes.reciprocal(LEAST_SLOPE * objective, yardsticks.ranges).larger(slopes, yardsticks.slopes);
    // A multiplier is large when it matters to some entry of the gradient.
    multipliers.reciprocal(LEAST_SLOPE / objective, multipliers.reciprocal(1, yardsticks.rows));
    at.jacobian.raiseToRowMaxima(multipliers, new Vector(n).reciprocal(1, slopes)).reciprocal(1, multipliers);

    const stacked = (variables: Vector, rows: Vector) => new Stacked(n, m).set(variables, rows).all.toArray();
    const [lower, upper] = [stacked(nlp.lower, nlp.constraintLower), stacked(nlp.upper, nlp.constraintUpper)];
    const [value, push] = [stacked(at.x, at.constraints), stacked(z.clone().scale(-1), y)];
    const [length, force] = [this.lengths.all.data, this.forces.all.data];
    this.sides = Int8Array.from(value, (v, k) => (lower[k] === upper[k] ? 0 : v - lower[k] <= upper[k] - v ? -1 : 1));
    this.bounds = lower.map((low, k) => (this.sides[k] > 0 ? upper[k] : low));
    this.held = Uint8Array.from(this.sides, (side, k) =>
      Number(side === 0 || Math.min(1, (side * push[k]) / force[k]) > (side * (this.bounds[k] - value[k])) / length[k]),
    );
  }
}
