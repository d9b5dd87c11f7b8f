import { typicalSize } from "../../linalg/measures/size-hints.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { Workspaces, type Qp } from "../../model/qp.js";
import { QpCopy } from "./qp-copy.js";
import { findSizes, type Sizes, type Subject } from "./sizes.js";

/** Sizes serve until the typical entry of q or of a bound has changed by this factor. */
const CHANGE = 8;

/** What a QP that is solved again and again keeps: its scaled copy with the methods' workspaces, and its sizes. */
export class KeptQp extends QpCopy {
  private readonly vectors: Pick<Sizes["start"], "x" | "curvatures" | "variables" | "rows">;
  private found: (Pick<Sizes, "objective" | "written"> & { magnitudes: number[] }) | undefined;

  constructor(source: Qp) {
    super(source, new Workspaces());
    const { n, m } = source;
    this.vectors = { x: new Vector(n), curvatures: new Vector(n), variables: new Vector(n), rows: new Vector(m) };
  }

  override matricesChanged(): void {
    super.matricesChanged();
    this.found = undefined;
  }

  sizes(subject: Subject): Sizes {
    const { q, lower, upper, constraintLower, constraintUpper } = this.source;
    const { x, curvatures, variables, rows } = this.vectors;
    const magnitudes = [q.normInf(), ...[q, lower, upper, constraintLower, constraintUpper].map(typicalSize)];
    const alike = (before: number, k: number) => before <= CHANGE * magnitudes[k] && magnitudes[k] <= CHANGE * before;
    if (!this.found?.magnitudes.every(alike)) {
      const sizes = findSizes(subject);
      variables.copy(sizes.variables);
      rows.copy(sizes.rows);
      curvatures.copy(sizes.start.curvatures);
      this.found = { objective: sizes.objective, written: sizes.written, magnitudes };
      return sizes;
    }
    const { objective, written } = this.found;
    const value = subject.nlp.objective(
      x.load(subject.problem.start).project(x, subject.bounds.lower, subject.bounds.upper),
    );
    return { variables, rows, objective, written, start: { x, value, curvatures, variables, rows, objective } };
  }
}
