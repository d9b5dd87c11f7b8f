import { F64s } from "../arrays";
import { callOut } from "../host";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { LinearMap, applyForm } from "./map";
import { stepAndTurn } from "./updates";

/** The norm that is recorded and tested. Mirrored in src/linalg/saddle/projected-cg.ts. */
const enum Measure {
  /** √(rᵀg) */
  Product,
  /** ‖g‖, whose square then also stands for rᵀg in α. */
  Projected,
  /** ‖r‖ */
  Residual,
}

function measured(n: i32, measure: Measure, r: F64s, g: F64s, product: f64): f64 {
  if (measure == Measure.Product) return product;
  return measure == Measure.Projected ? dot(n, g, g) : dot(n, r, r);
}

/** The α ≥ 0 with ‖x + α·p‖ = radius, for x inside. */
function stepToSphere(n: i32, x: F64s, p: F64s, length: f64, radius: f64): f64 {
  const along = dot(n, x, p);
  const room = max(0, radius * radius - dot(n, x, x));
  const root = sqrt(along * along + length * room);
  return along > 0 ? room / (along + root) : (root - along) / length;
}

/**
 * Projected conjugate gradients (Gould, Hribar and Nocedal, Algorithms I to IV) from x, where r = −(H·x + c).
 * `project` is called with (r, g). It sets g = P·r, returns rᵀg, and may then update r. The target is raised to
 * `relative` times the first residual. With a finite radius, a step that would leave ‖x‖ ≤ radius, or has no positive
 * curvature, ends on the boundary. p is left as the last direction. Breakdown stands for rᵀg < 0 too.
 */
export function projectedCgSteps(
  H: LinearMap,
  project: i32,
  r: F64s,
  x: F64s,
  p: F64s,
  radius: f64,
  relative: f64,
  measure: Measure,
  control: Control,
): Outcome {
  const n = H.size;
  const g = F64s.make(n);
  callOut(project, r.at(0), p.at(0));
  let product = dot(n, r, p);
  let squares = measured(n, measure, r, p, product);
  const initial = sqrt(abs(squares));
  control.residual = initial * control.scale;
  control.target = max(control.target, relative * initial);
  if (!isFinite(initial)) return Outcome.Breakdown;
  let outcome = initial <= control.target ? Outcome.Converged : Outcome.Running;
  if (outcome == Outcome.Running && control.iterations >= control.limit) return Outcome.Limit;

  while (outcome == Outcome.Running) {
    const numerator = measure == Measure.Projected ? squares : product;
    if (!(numerator > 0)) return Outcome.Breakdown;
    const sigma = applyForm(H, p, g);
    const length = dot(n, p, p);
    if (!isFinite(sigma / length)) return Outcome.Breakdown;
    control.size = max(control.size, abs(sigma) / length);
    const curved = sigma > NEGLIGIBLE * control.size * length;
    const alpha = numerator / sigma; // (2.14)
    const reach = radius < Infinity ? stepToSphere(n, x, p, length, radius) : Infinity;
    if (!curved || alpha >= reach) {
      if (reach < Infinity) axpy(n, reach, p, x);
      return curved ? Outcome.Boundary : Outcome.Indefinite;
    }
    axpy(n, -alpha, g, r); // (2.16)
    const beta = callOut(project, r.at(0), g.at(0)) / product; // (2.17), (2.18)
    stepAndTurn(n, alpha, beta, g, p, x); // (2.15), (2.19)
    product = dot(n, r, g);
    squares = measured(n, measure, r, g, product);
    outcome = control.step(n, sqrt(abs(squares)));
  }
  return outcome;
}
