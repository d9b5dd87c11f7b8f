export { analyzeLdl, ldl, type LdlAnalysis, type LdlFactors, type LdlOptions } from "./public/ldl.js";
export type { Inertia } from "./factor/ldl.js";
export { bicgstab, cg, gmres, minres, planarCg } from "./public/krylov.js";
export type { PlanarCgOptions, PlanarCgResult, PreconditionedOptions } from "./public/krylov.js";
export type { IterativeOptions, IterativeResult, LinearFunction, LinearOperator } from "./krylov/input.js";
export type { IterativeStatus } from "./krylov/iterate.js";
export { leastEigenpair, type EigenpairOptions, type EigenpairResult } from "./public/least-eigenpair.js";
export { solveSaddlePoint } from "./public/saddle-point.js";
export type { SaddlePointOptions, SaddlePointResult, SaddlePointSystem } from "./public/saddle-point.js";
export type { GolubKahanOptions } from "./saddle/golub-kahan.js";
export type { InnerProductCgOptions } from "./saddle/inner-product-cg.js";
export type { NullSpaceKind, NullSpaceOptions } from "./saddle/null-space.js";
export type { SchurComplementOptions } from "./saddle/schur-complement.js";
export type { SpalbbOptions, SpalOptions } from "./saddle/spal.js";
export type { Tridiagonal } from "./krylov/tridiagonal.js";
export { projectedCg } from "./public/projected-cg.js";
export type { ProjectedCgOptions, ProjectedCgProblem, ProjectedCgResult } from "./public/projected-cg.js";
export type { CscData } from "./sparse/csc.js";
export type { CscMatrix, MatrixInput, Triangle, TripletMatrix } from "./sparse/matrix-input.js";
export { multiplyVector, sparseMatrix, transpose } from "./public/sparse.js";
export { lu, type LuFactors } from "./public/lu.js";
export type { LuOptions } from "./factor/lu.js";
export { qr, type QrFactors, type QrOptions } from "./public/qr.js";
export {
  cholesky,
  symmetricEigen,
  symmetricEigenvalues,
  type CholeskyFactor,
  type Eigensystem,
  type SymmetricOptions,
} from "./public/symmetric.js";
