// What the recurrences that keep their Krylov basis share. Storage grows by one vector a step.
import { F64s } from "../arrays";
import { axpy } from "../vector/elementwise";
import { dot } from "../vector/reductions";
import { List } from "./list";
import { axpyDot } from "./updates";

/** A Gram–Schmidt pass that shrinks the squared norm by more than this has left errors along the basis. */
const CANCELLATION: f64 = 1e-6;

/** Adds an uninitialised vector of n entries to a list that holds addresses. */
export function addVector(vectors: List, n: i32): F64s {
  const vector = F64s.make(n);
  vectors.push(<f64>vector.at(0));
  return vector;
}

export function vectorAt(vectors: List, j: i32): F64s {
  return changetype<F64s>(<usize>vectors.data[j]);
}

/**
 * Takes from w its parts along the first k ≥ 1 orthonormal vectors by modified Gram–Schmidt, repeated if much
 * cancelled. Writes their coefficients to h, and returns the norm of what is left.
 */
export function orthogonalize(n: i32, vectors: List, k: i32, w: F64s, h: F64s): f64 {
  h.clear(k);
  let next: f64 = 0;
  for (let pass = 0; pass < 2; pass++) {
    next = dot(n, vectorAt(vectors, 0), w);
    for (let j = 0; j < k; j++) {
      h[j] += next;
      next = axpyDot(n, -next, vectorAt(vectors, j), w, j + 1 < k ? vectorAt(vectors, j + 1) : w);
    }
    if (next > CANCELLATION * dot(k, h, h)) break;
  }
  return sqrt(next);
}

/** Column j of an upper triangle that is packed by columns. */
function packedColumn(triangle: List, j: i32): F64s {
  return triangle.data.from(<i32>((<i64>j * (j + 1)) >> 1));
}

/** y ← U⁻¹·y for the leading k columns of a packed upper triangle. */
export function solvePacked(k: i32, triangle: List, y: F64s): void {
  for (let j = k - 1; j >= 0; j--) {
    const column = packedColumn(triangle, j);
    y[j] /= column[j];
    axpy(j, -y[j], column, y);
  }
}

/** x += Σ y[j]·vectors[j] over j < k */
export function addCombination(n: i32, vectors: List, k: i32, y: F64s, x: F64s): void {
  for (let j = 0; j < k; j++) axpy(n, y[j], vectorAt(vectors, j), x);
}
