export { analyzeLdl, ldl, type LdlAnalysis, type LdlFactors, type LdlOptions } from "./ldl-public.js";
export type { Inertia } from "./ldl.js";
export { bicgstab, cg, gmres, minres, planarCg } from "./krylov/solvers.js";
export type { PlanarCgOptions, PlanarCgResult, PreconditionedOptions } from "./krylov/solvers.js";
export type { IterativeOptions, IterativeResult, LinearFunction, LinearOperator } from "./krylov/input.js";
export type { IterativeStatus } from "./krylov/iterate.js";
export { leastEigenpair, type EigenpairOptions, type EigenpairResult } from "./krylov/least-eigenpair.js";
export { solveSaddlePoint } from "./saddle/saddle-point.js";
export type { SaddlePointOptions, SaddlePointResult, SaddlePointSystem } from "./saddle/saddle-point.js";
export type { GolubKahanOptions } from "./saddle/golub-kahan.js";
export type { InnerProductCgOptions } from "./saddle/inner-product-cg.js";
export type { NullSpaceOptions } from "./saddle/null-space.js";
export type { NullSpaceKind } from "./saddle/null-space-preconditioners.js";
export type { SpalbbOptions, SpalOptions } from "./saddle/spal.js";
export type { Tridiagonal } from "./krylov/tridiagonal.js";
export { projectedCg } from "./saddle/projected-cg-public.js";
export type { ProjectedCgOptions, ProjectedCgProblem, ProjectedCgResult } from "./saddle/projected-cg-public.js";
export type { CscData } from "./csc.js";
export type { CscMatrix, MatrixInput, Triangle, TripletMatrix } from "./matrix-input.js";
export { multiplyVector, sparseMatrix, transpose } from "./sparse-public.js";
export { lu, type LuFactors, type LuOptions } from "./lu-public.js";
export { qr, type QrFactors, type QrOptions } from "./dense/qr-public.js";
export {
  cholesky,
  symmetricEigen,
  symmetricEigenvalues,
  type CholeskyFactor,
  type Eigensystem,
  type SymmetricOptions,
} from "./dense/symmetric-public.js";
