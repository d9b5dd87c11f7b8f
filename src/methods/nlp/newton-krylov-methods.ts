import { curvilinearNewton } from "./newton-krylov/curvilinear-newton.js";
import { truncatedNewton } from "./newton-krylov/truncated-newton.js";

/** The matrix-free Newton methods, by name. */
export const newtonKrylovMethods = {
  "truncated-newton": truncatedNewton,
  "curvilinear-newton": curvilinearNewton,
};
