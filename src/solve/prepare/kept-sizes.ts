// Sizes that outlive a solve. They are estimates, so they serve until the numbers that they came from have moved far.
import { Vector } from "../../linalg/vectors/vector.js";
import type { Bounds } from "../../model/bounds.js";
import type { ProblemBase } from "../../model/problem.js";
import { findSizes, type Sizes, type Subject } from "./sizes.js";

export class KeptSizes {
  private readonly vectors: Pick<Sizes["start"], "x" | "curvatures" | "variables" | "rows">;
  private found: Pick<Sizes, "objective" | "written"> | undefined;

  constructor({ n, m }: Bounds) {
    this.vectors = { x: new Vector(n), curvatures: new Vector(n), variables: new Vector(n), rows: new Vector(m) };
  }

  /** The last ones, unless they are `outdated`. */
  of(subject: Subject, outdated: boolean): Sizes {
    const { x, curvatures, variables, rows } = this.vectors;
    if (outdated || !this.found) {
      const sizes = findSizes(subject);
      variables.copy(sizes.variables);
      rows.copy(sizes.rows);
      curvatures.copy(sizes.start.curvatures);
      this.found = { objective: sizes.objective, written: sizes.written };
      return sizes;
    }
    const { objective, written } = this.found;
    const value = subject.nlp.objective(
      x.load(subject.problem.start).project(x, subject.bounds.lower, subject.bounds.upper),
    );
    return { variables, rows, objective, written, start: { x, value, curvatures, variables, rows, objective } };
  }
}

/** A number has moved far when it is outside these shares of its recent peak. Noise about 0 seldom falls so low. */
const NEAR = { least: 1e-3, most: 8 };

/** The numbers of a model that can change between solves, each in units of its own, when its sizes were last found. */
class Givens {
  private values: Float64Array[] = [];
  private peaks: Float64Array[] = [];

  /** If they have, the present ones are noted. */
  haveMoved(problem: ProblemBase & { parameters?: Float64Array }): boolean {
    const { start, lower, upper, constraintLower, constraintUpper, parameters, variableSizes, constraintSizes } =
      problem;
    const given = [parameters, variableSizes, constraintSizes].filter((values) => values !== undefined);
    const now = [start, lower, upper, constraintLower, constraintUpper, ...given];
    if (now.length === this.values.length && now.every((values, k) => this.areNear(values, k))) return false;
    const fading = (peak: number | undefined) => (peak !== undefined && peak < Infinity ? peak / 2 : 0);
    this.peaks = now.map((values, k) =>
      values.map((value, j) => Math.max(Math.abs(value), fading(this.peaks[k]?.[j]))),
    );
    this.values = now.map((values) => values.slice());
    return true;
  }

  private areNear(values: Float64Array, k: number): boolean {
    const [old, peak] = [this.values[k], this.peaks[k]];
    for (let j = 0; j < values.length; j++) {
      if (values[j] === old[j]) continue;
      const share = Math.abs(values[j]) / peak[j];
      if (!(share >= NEAR.least && share <= NEAR.most)) return false;
    }
    return true;
  }
}

/** The sizes of a problem, or those of an earlier solve that it has kept. */
export function sizesOf(subject: Subject): Sizes {
  const { nlp, problem, formsHessian } = subject;
  const make = () => ({ formsHessian, sizes: new KeptSizes(nlp), givens: new Givens() });
  const kept = nlp.reusables?.take("sizes", make, (kept) => kept.formsHessian === formsHessian);
  return kept ? kept.sizes.of(subject, kept.givens.haveMoved(problem)) : findSizes(subject);
}
