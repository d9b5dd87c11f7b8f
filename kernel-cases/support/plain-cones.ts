// The cones' operations at x, on u, as plain loops.
import { packedIndex } from "../../src/model/cone-input.js";

type Operation = (x: Float64Array, u: Float64Array, out: Float64Array) => number | Float64Array;
type Operations = Record<"barrier" | "gradient" | "scaling" | "step to the boundary" | "projection", Operation>;
type Rows = Float64Array[];

function fill(out: Float64Array, entry: (i: number) => number): Float64Array {
  for (let i = 0; i < out.length; i++) out[i] = entry(i);
  return out;
}

function dotFrom(first: number, a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = first; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

const square = (n: number, entry: (i: number, j: number) => number): Rows =>
  Array.from({ length: n }, (_, i) => fill(new Float64Array(n), (j) => entry(i, j)));
const timesTransposed = (A: Rows, B: Rows) => square(A.length, (i, j) => dotFrom(0, A[i], B[j]));

function unpack(x: Float64Array): Rows {
  const n = (Math.sqrt(8 * x.length + 1) - 1) / 2;
  return square(n, (i, j) => x[packedIndex(n, i, j)] * (i === j ? 1 : Math.SQRT1_2));
}

function pack(A: Rows, scale: number, out: Float64Array): Float64Array {
  for (let j = 0, k = 0; j < A.length; j++) {
    for (let i = j; i < A.length; i++) out[k++] = scale * A[i][j] * (i === j ? 1 : Math.SQRT2);
  }
  return out;
}

function cholesky(x: Float64Array): Rows {
  const X = unpack(x);
  const L = square(X.length, () => 0);
  for (let i = 0; i < X.length; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = X[i][j];
      for (let k = 0; k < j; k++) rest -= L[i][k] * L[j][k];
      L[i][j] = i === j ? Math.sqrt(rest) : rest / L[j][j];
    }
  }
  return L;
}

/** The columns of L⁻¹. */
function inverseColumns(L: Rows): Rows {
  const columns = square(L.length, () => 0);
  columns.forEach((column, j) => {
    for (let i = j; i < L.length; i++) column[i] = (Number(i === j) - dotFrom(j, L[i], column)) / L[i][i];
  });
  return columns;
}

/** One-sided Jacobi on the matrix shifted to be positive definite. The rows of `vectors` are the eigenvectors. */
function eigen(u: Float64Array): { values: number[]; vectors: Rows } {
  const shift = 1.01 * Math.sqrt(dotFrom(0, u, u));
  const rows = unpack(u);
  rows.forEach((row, i) => (row[i] += shift));
  for (let rotated = true; rotated;) {
    rotated = false;
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0; j < i; j++) {
        const [a, b, across] = [rows[i], rows[j], dotFrom(0, rows[i], rows[j])];
        if (Math.abs(across) <= 1e-14 * shift ** 2) continue;
        const angle = 0.5 * Math.atan((2 * across) / (dotFrom(0, a, a) - dotFrom(0, b, b)));
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (let k = 0; k < a.length; k++) {
          const entry = a[k];
          a[k] = c * entry + s * b[k];
          b[k] = c * b[k] - s * entry;
        }
        rotated = true;
      }
    }
  }
  const lengths = rows.map((row) => Math.sqrt(dotFrom(0, row, row)));
  return {
    values: lengths.map((length) => length - shift),
    vectors: rows.map((row, i) => row.map((v) => v / lengths[i])),
  };
}

const determinant = (x: Float64Array) => x[0] ** 2 - dotFrom(1, x, x);
const stepFor = (least: number) => 1 / Math.max(0, -least);

export const plainCones: Record<"nonnegative" | "second-order" | "semidefinite", Operations> = {
  nonnegative: {
    barrier(x) {
      let sum = 0;
      for (let i = 0; i < x.length; i++) sum -= Math.log(x[i]);
      return sum;
    },
    gradient(x, _, out) {
      for (let i = 0; i < out.length; i++) out[i] = -1 / x[i];
      return out;
    },
    scaling(x, u, out) {
      for (let i = 0; i < out.length; i++) out[i] = x[i] * u[i];
      return out;
    },
    "step to the boundary"(_, u) {
      let least = 0;
      for (let i = 0; i < u.length; i++) least = Math.min(least, u[i]);
      return stepFor(least);
    },
    projection(_, u, out) {
      for (let i = 0; i < out.length; i++) out[i] = Math.max(0, u[i]);
      return out;
    },
  },
  "second-order": {
    barrier: (x) => -Math.log(determinant(x)),
    gradient(x, _, out) {
      const scale = 2 / determinant(x);
      out[0] = -scale * x[0];
      for (let i = 1; i < out.length; i++) out[i] = scale * x[i];
      return out;
    },
    scaling(x, u, out) {
      const [w, along] = [Math.sqrt(determinant(x)), dotFrom(1, x, u)];
      const weight = u[0] + along / (w + x[0]);
      out[0] = Math.SQRT1_2 * (x[0] * u[0] + along);
      for (let i = 1; i < out.length; i++) out[i] = Math.SQRT1_2 * (w * u[i] + weight * x[i]);
      return out;
    },
    "step to the boundary": (_, u) => stepFor(Math.SQRT1_2 * (u[0] - Math.sqrt(dotFrom(1, u, u)))),
    projection(_, u, out) {
      const length = Math.sqrt(dotFrom(1, u, u));
      out[0] = Math.max(0, u[0], (u[0] + length) / 2);
      const scale = Math.min(1, out[0] / length);
      for (let i = 1; i < out.length; i++) out[i] = scale * u[i];
      return out;
    },
  },
  semidefinite: {
    barrier: (x) => cholesky(x).reduce((sum, row, i) => sum - 2 * Math.log(row[i]), 0),
    gradient(x, _, out) {
      const columns = inverseColumns(cholesky(x));
      return pack(timesTransposed(columns, columns), -1, out);
    },
    scaling(x, u, out) {
      const L = cholesky(x);
      return pack(timesTransposed(timesTransposed(L, unpack(u)), L), 1, out);
    },
    "step to the boundary": (_, u) => stepFor(Math.min(...eigen(u).values)),
    projection(_, u, out) {
      const { values, vectors } = eigen(u);
      const half = square(values.length, (i, k) => vectors[k][i] * Math.sqrt(Math.max(0, values[k])));
      return pack(timesTransposed(half, half), 1, out);
    },
  },
};
