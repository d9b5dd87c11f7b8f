import { qpActiveSet } from "./active-set/index.js";
import { qpEquality } from "./equality/index.js";
import { qpGradientProjection } from "./gradient-projection/index.js";
import { qpInteriorPoint } from "./interior-point.js";
import { projectedCg } from "./projected-cg.js";

/** Methods for quadratic programs, by name. */
export const qpMethods = {
  "qp-interior-point": qpInteriorPoint,
  "qp-active-set": qpActiveSet,
  "qp-gradient-projection": qpGradientProjection,
  "qp-equality": qpEquality,
  "projected-cg": projectedCg,
};
