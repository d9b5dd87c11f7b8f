// The modelling layer of cvxjs drops the quadratic term, so its build of Clarabel is called directly.
import { createRequire } from "node:module";
import type { CscData } from "../../src/linalg/sparse/csc.js";

/** Minimize ½xᵀPx + qᵀx with b − Ax in the cones. P is the upper triangle. */
interface ConicForm {
  P: CscData;
  q: ArrayLike<number>;
  A: CscData;
  b: ArrayLike<number>;
  cones: object;
}

const SETTINGS = JSON.stringify({
  verbose: false,
  max_iter: 200,
  time_limit: 1e10,
  tol_gap_abs: 1e-8,
  tol_gap_rel: 1e-8,
});

/** Loads Clarabel and converts the data, so that the function returned does nothing but solve. */
export function clarabel({
  P,
  q,
  A,
  b,
  cones,
}: ConicForm): () => { status: string; x: ArrayLike<number>; iterations: number } {
  const wasm = createRequire(`${process.cwd()}/`)("./node_modules/cvxjs/wasm/pkg/nodejs/clarabel_wasm.js");
  const arrays = (M: CscData) => [Uint32Array.from(M.columnStarts), Uint32Array.from(M.rowIndices), M.values];
  const data = [...arrays(P), q, ...arrays(A), b, q.length, b.length, JSON.stringify(cones), SETTINGS];
  return () => wasm.solve(...data);
}
