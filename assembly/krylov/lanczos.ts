// The Lanczos process, and the least eigenpair from it.
import { F64s } from "../arrays";
import { poll } from "../host";
import { affine, axpy } from "../vector/elementwise";
import { dot, norm2 } from "../vector/reductions";
import { addCombination, addVector, orthogonalize, vectorAt } from "./basis";
import { NEGLIGIBLE } from "./control";
import { List } from "./list";
import { LinearMap, applyForm } from "./map";
import { leastTridiagonalPair } from "./tridiagonal";
import { combineThree } from "./updates";

/** Lanczos vector k. The first `kept` have places of their own, and later ones take turns in three more. */
function slot(vectors: List, n: i32, kept: i32, k: i32): F64s {
  const place = k < kept ? k : kept + ((k - kept) % 3);
  return place == vectors.length ? addVector(vectors, n) : vectorAt(vectors, place);
}

/** next = A·v − α·v − β·before. Returns α. */
function lanczosStep(A: LinearMap, before: F64s, beta: f64, v: F64s, next: F64s): f64 {
  const alpha = applyForm(A, v, next);
  combineThree(A.size, 1, next, -alpha, v, -beta, before, next);
  return alpha;
}

/**
 * Up to h steps from the unit vector in the first of the h + 1 columns of `basis`. Fills in the other columns and the
 * tridiagonal matrix, and returns its order, which is less than h if the Krylov space ends.
 */
export function lanczosBasis(A: LinearMap, h: i32, basis: F64s, diagonal: F64s, beside: F64s): i32 {
  const n = A.size;
  let size: f64 = 0;
  for (let k = 0; k < h; k++) {
    const next = basis.from((k + 1) * n);
    diagonal[k] = lanczosStep(A, basis.from(max(k - 1, 0) * n), k ? beside[k - 1] : 0, basis.from(k * n), next);
    for (let j = 0; j <= k; j++) axpy(n, -dot(n, basis.from(j * n), next), basis.from(j * n), next);
    beside[k] = norm2(n, next);
    if (!isFinite(beside[k])) return k;
    size = max(size, abs(diagonal[k]) + beside[k]);
    if (beside[k] <= 1e3 * NEGLIGIBLE * size) return k + 1;
    affine(n, 1 / beside[k], next, 0, next);
  }
  return h;
}

/**
 * Replaces the nonzero x by the unit Ritz vector of the least Ritz value of a symmetric A, and returns the steps taken.
 * Stops when the residual is at most tolerance·‖A‖, the value is less than `below`, or after `limit` ≥ 1 steps.
 * The first `kept` ≥ 2 Lanczos vectors are stored, and the rest are computed a second time. With kept ≥ n they are
 * also reorthogonalized. Writes an estimate of ‖A‖ to size[0], which is not finite if a product was not.
 */
export function lanczosLeast(
  A: LinearMap,
  x: F64s,
  tolerance: f64,
  below: f64,
  limit: i32,
  kept: i32,
  size: F64s,
): i32 {
  const n = A.size;
  const complete = kept >= n;
  const vectors = List.make();
  const diagonal = List.make();
  const beside = List.make();
  const y = List.make();
  if (complete) limit = min(limit, n);
  affine(n, 1 / norm2(n, x), x, 0, slot(vectors, n, kept, 0));
  size[0] = 0;

  let k = 0;
  for (let beta: f64 = 0, check = 1; ;) {
    const next = slot(vectors, n, kept, k + 1);
    const alpha = lanczosStep(A, slot(vectors, n, kept, max(k - 1, 0)), beta, slot(vectors, n, kept, k), next);
    k++;
    y.extend(1);
    beta = complete ? orthogonalize(n, vectors, k, next, y.data) : norm2(n, next);
    diagonal.push(alpha);
    beside.push(beta);
    size[0] = max(size[0], Math.hypot(alpha, beta));
    if (!isFinite(size[0])) return k;
    const ended = k == limit || beta <= max(tolerance, NEGLIGIBLE) * size[0];
    if (ended || k == check) {
      const value = leastTridiagonalPair(k, diagonal.data, beside.data, y.data);
      if (ended || value < below || beta * abs(y.data[k - 1]) <= max(tolerance, NEGLIGIBLE) * size[0]) break;
      check += 2 + (k >> 3);
    }
    affine(n, 1 / beta, next, 0, next);
    poll();
  }

  x.clear(n);
  addCombination(n, vectors, min(k, kept), y.data, x);
  for (let j = kept; j < k; j++) {
    const next = slot(vectors, n, kept, j);
    lanczosStep(A, slot(vectors, n, kept, j - 2), beside.data[j - 2], slot(vectors, n, kept, j - 1), next);
    affine(n, 1 / beside.data[j - 1], next, 0, next);
    axpy(n, y.data[j], next, x);
    poll();
  }
  affine(n, 1 / norm2(n, x), x, 0, x);
  return k;
}
