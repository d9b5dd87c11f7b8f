import { exactMeritInterior } from "./exact-merit-interior/index.js";
import { interiorRelaxation } from "./interior-relaxation/index.js";
import { linearPrimalDual } from "./linear-primal-dual/index.js";
import { quadraticPenalty } from "./quadratic-penalty/index.js";

/** The published primal-dual methods, by name. */
export const primalDualMethods = {
  "linear-primal-dual": linearPrimalDual,
  "exact-merit-interior": exactMeritInterior,
  "interior-relaxation": interiorRelaxation,
  "quadratic-penalty": quadraticPenalty,
};
