export { bicgstabSteps } from "./bicgstab";
export { cgSteps } from "./cg";
export { krylovControl } from "./control";
export { gmresSteps } from "./gmres";
export { lanczosBasis, lanczosLeast } from "./lanczos";
export { applyMap } from "./map";
export { minresSteps } from "./minres";
export { tridiagonalEigenvalue } from "./tridiagonal";
export { fillSeeded } from "./updates";
