// Cones as plain data, for code that must not load the kernels.

/**
 * A cone for the next entries of a vector. A second-order cone holds (t, y) with t ≥ ‖y‖₂, and `size` counts t too. A
 * semidefinite cone holds the order·(order + 1)/2 entries that `packSymmetric` makes of a matrix.
 */
export type Cone =
  | { readonly type: "free" | "nonnegative" | "second-order"; readonly size: number }
  | { readonly type: "semidefinite"; readonly order: number };

/** In the order of `Kind` in assembly/cones/product.ts. */
export const CONE_TYPES = ["free", "nonnegative", "second-order", "semidefinite"] as const;

export const entriesOf = (cone: Cone): number =>
  cone.type === "semidefinite" ? (cone.order * (cone.order + 1)) / 2 : cone.size;
