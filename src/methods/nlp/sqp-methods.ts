import { nonmonotoneSqp } from "./nonmonotone-sqp/index.js";

/** The SQP, restoration and dual methods, by name. */
export const sqpMethods = {
  "nonmonotone-sqp": nonmonotoneSqp,
};
