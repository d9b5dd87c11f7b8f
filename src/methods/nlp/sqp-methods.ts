import { acceleratedRestoration } from "./accelerated-restoration/index.js";
import { inexactRestoration } from "./inexact-restoration/index.js";
import { balancedDual } from "./balanced-dual/index.js";
import { exactPenaltySqp } from "./exact-penalty-sqp.js";
import { trustRegionSqp } from "./trust-region-sqp/index.js";
import { nonmonotoneSqp } from "./nonmonotone-sqp/index.js";

/** The SQP, restoration and dual methods, by name. */
export const sqpMethods = {
  "nonmonotone-sqp": nonmonotoneSqp,
  "exact-penalty-sqp": exactPenaltySqp,
  "trust-region-sqp": trustRegionSqp,
  "accelerated-restoration": acceleratedRestoration,
  "inexact-restoration": inexactRestoration,
  "balanced-dual": balancedDual,
};
