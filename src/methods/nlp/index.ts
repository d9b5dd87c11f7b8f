// The nonlinear methods besides `interior-point`, by family and name.
import { acceleratedRestoration } from "./accelerated-restoration/index.js";
import { balancedDual } from "./balanced-dual/index.js";
import { exactMeritInterior } from "./exact-merit-interior/index.js";
import { exactPenaltySqp } from "./exact-penalty-sqp.js";
import { inexactRestoration } from "./inexact-restoration/index.js";
import { interiorRelaxation } from "./interior-relaxation/index.js";
import { linearPrimalDual } from "./linear-primal-dual/index.js";
import { curvilinearNewton } from "./newton-krylov/curvilinear-newton.js";
import { truncatedNewton } from "./newton-krylov/truncated-newton.js";
import { nonmonotoneSqp } from "./nonmonotone-sqp/index.js";
import { quadraticPenalty } from "./quadratic-penalty/index.js";
import { trustRegionSqp } from "./trust-region-sqp/index.js";

export const primalDualMethods = {
  "linear-primal-dual": linearPrimalDual,
  "exact-merit-interior": exactMeritInterior,
  "interior-relaxation": interiorRelaxation,
  "quadratic-penalty": quadraticPenalty,
};

export const sqpMethods = {
  "nonmonotone-sqp": nonmonotoneSqp,
  "exact-penalty-sqp": exactPenaltySqp,
  "trust-region-sqp": trustRegionSqp,
  "accelerated-restoration": acceleratedRestoration,
  "inexact-restoration": inexactRestoration,
  "balanced-dual": balancedDual,
};

export const newtonKrylovMethods = {
  "truncated-newton": truncatedNewton,
  "curvilinear-newton": curvilinearNewton,
};
