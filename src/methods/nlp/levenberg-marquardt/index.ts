// The method's row of the table. Its code comes with the problem, so that a program which fits nothing leaves it out.
import type { Nlp, Squares } from "../../../model/nlp.js";
import type { Monitor } from "../../../parts/monitor.js";
import { flag, numeric, type Settings } from "../../../settings.js";
import { defineMethod } from "../../method.js";

const settings = {
  /** The first step may change the residuals by this share of what the parameters' own sizes would. */
  initialRadius: numeric(1, { above: 0 }),
  /** Whether the model may gain the second derivatives that Gauss–Newton leaves out. */
  secondOrder: flag(true),
};

export type FitSettings = Settings<typeof settings>;

/** What a sum of squares brings along. */
export interface Fittable {
  fit(nlp: Nlp, monitor: Monitor, settings: FitSettings): void;
}

export const levenbergMarquardt = defineMethod({
  summary: "sums of squares with bounds at most: curve fits and least squares, dense or sparse",
  settings,
  refusal: ({ equalities, inequalities, squares }) =>
    equalities + inequalities > 0
      ? "it has constraints"
      : squares
        ? undefined
        : "its objective is not known to be a sum of squares, as that of leastSquares or fitCurve is",
  run: (nlp, monitor, given) => (nlp.squares as Squares & Fittable).fit(nlp, monitor, given),
});
