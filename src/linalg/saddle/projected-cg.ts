// Projected conjugate gradients for min ½xᵀHx + cᵀx subject to B·x = b.
// Gould, Hribar and Nocedal, On the solution of equality constrained quadratic programming problems arising in
// optimization, SIAM J. Sci. Comput. 23 (2001). Residuals here are r = −(H·x + c), and H·x + c + Bᵀy = 0 at the
// solution.
import { withCallOut } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { outcomeOf, type Control, type Outcome } from "../krylov/control.js";
import { withMap } from "../krylov/map.js";
import { Vector } from "../vectors/vector.js";

/** In the order of `Measure` in assembly/krylov/projected-cg.ts: √(rᵀg), ‖g‖ and ‖r‖. */
const MEASURES = ["product", "projected", "residual"] as const;

interface ProjectedLimits {
  measure?: (typeof MEASURES)[number];
  /** Keeps ‖x‖₂ at most this. */
  radius?: number;
  /** Also stop at this fraction of the first residual. */
  relative?: number;
}

/**
 * Iterates from x, whose residual is r, and leaves the last direction in p. `project` sets g = P·r and returns rᵀg; it
 * may then update r. With g = r this is Steihaug's method. "indefinite" means that pᵀHp is not positive, and
 * "breakdown" that rᵀg is not.
 */
export function projectedCgSteps(
  H: Operator,
  project: (r: Vector, g: Vector) => number,
  { r, x, p }: { r: Vector; x: Vector; p: Vector },
  control: Control,
  { measure = "product", radius = Infinity, relative = 0 }: ProjectedLimits = {},
): Outcome {
  const n = x.length;
  const code = withCallOut(
    (_, g) => project(r, new Vector(n, g)),
    (handle) =>
      withMap(H, n, (map) =>
        kernels.projectedCgSteps(
          map,
          handle,
          r.pointer,
          x.pointer,
          p.pointer,
          radius,
          relative,
          MEASURES.indexOf(measure),
          control.pointer,
        ),
      ),
  );
  return outcomeOf(code);
}
