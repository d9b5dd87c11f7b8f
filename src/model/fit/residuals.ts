import type { Csc } from "../../linalg/sparse/csc.js";
import type { Pattern } from "../../linalg/sparse/pattern.js";
import type { Vector } from "../../linalg/vectors/vector.js";
import type { Nlp } from "../nlp.js";
import type { ColumnDifferences } from "./column-differences.js";

/** The functions r whose squares are summed, with their weights and before any loss. */
export interface ResidualFunctions {
  readonly pattern: Pattern;
  values(x: Vector, out: Vector): void;
  /** `values` are those at x. A `rough` Jacobian needs only about five digits. */
  jacobian(x: Vector, values: Vector, out: Csc, rough: boolean): void;
  /** Present if the Jacobian comes from them. */
  readonly differences?: ColumnDifferences;
  /** Σ yᵢ∇²rᵢ, where it is known. The objective's weight plays no part. */
  readonly second?: Pick<Nlp, "hessianProduct"> & { readonly hessian: NonNullable<Nlp["hessian"]> };
}
