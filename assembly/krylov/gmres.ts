import { F64s } from "../arrays";
import { affine } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { addCombination, addVector, orthogonalize, solvePacked, vectorAt } from "./basis";
import { Control, NEGLIGIBLE, Outcome } from "./control";
import { List } from "./list";
import { LinearMap, applyMap } from "./map";

/** A step whose rotation has a cosine below this leaves the residual as it was, to nine digits. */
const IDLE: f64 = 4e-5;

/**
 * One cycle of at most `cycle` steps of GMRES (Saad and Schultz), preconditioned on the right: adds to x an
 * approximate solution of A·d = r. The preconditioned vectors are kept, as in flexible GMRES, so M may vary and its
 * rounding errors do not reach the answer.
 */
export function gmresSteps(A: LinearMap, M: LinearMap, r: F64s, x: F64s, cycle: i32, control: Control): Outcome {
  const n = A.size;
  const basis = List.make();
  const directions = M.given ? List.make() : basis;
  const triangle = List.make();
  const rotations = List.make();
  const side = List.make();
  const probe = List.make(); // R⁻ᵀ·(±1, …): its growth shows that R is singular
  let residual = norm2(n, r);
  affine(n, 1 / residual, r, 0, addVector(basis, n));

  let outcome = Outcome.Running;
  let size = control.size;
  let k = 0;
  let useful = 0;
  while (outcome == Outcome.Running) {
    if (M.given) applyMap(M, vectorAt(basis, k), addVector(directions, n));
    const w = addVector(basis, n);
    applyMap(A, vectorAt(directions, k), w);
    const h = triangle.extend(k + 1);
    const below = orthogonalize(n, basis, k + 1, w, h);
    for (let j = 0; j < k; j++) {
      const cosine = rotations.data[2 * j];
      const sine = rotations.data[2 * j + 1];
      const upper = cosine * h[j] + sine * h[j + 1];
      h[j + 1] = cosine * h[j + 1] - sine * h[j];
      h[j] = upper;
    }
    const pivot = Math.hypot(h[k], below);
    if (!isFinite(pivot)) {
      outcome = Outcome.Breakdown;
      break;
    }
    const cosine = h[k] / pivot;
    const sine = below / pivot;
    h[k] = pivot;

    // A preconditioner can make columns differ in size by many orders and still be good, so each is its own measure.
    size = M.given ? norm2(k + 1, h) : max(size, norm2(k + 1, h));
    const sum = dot(k, h, probe.data);
    probe.push(-(copysign(size, sum) + sum) / pivot);
    if (!(abs(probe.data[k]) * NEGLIGIBLE < 1)) {
      k = useful;
      outcome = Outcome.Singular;
      break;
    }

    rotations.push(cosine);
    rotations.push(sine);
    side.push(cosine * residual);
    residual *= -sine;
    k++;
    if (abs(cosine) > IDLE && abs(probe.data[k - 1]) * NEGLIGIBLE < IDLE) useful = k;
    outcome = control.step(n * min(k, 16), abs(residual));
    if (outcome == Outcome.Running && k == cycle) outcome = Outcome.Restart;
    if (outcome == Outcome.Running) affine(n, 1 / below, w, 0, w);
  }
  control.size = size;
  solvePacked(k, triangle, side.data);
  addCombination(n, directions, k, side.data, x);
  return outcome;
}
