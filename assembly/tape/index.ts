export { buildTape, tapeDegrees, tapeParameters } from "./build";
export { boundHessianEntries } from "./estimate";
export { planHessian, tapeHessian } from "./hessian";
export { planJacobian, tapeJacobian } from "./jacobian";
export { planProducts, tapeHessianProduct } from "./products";
export { keepRecord } from "./record";
export { erf } from "./special";
export { tapeConstraints, tapeGradient, tapeGradientTerms, tapeObjective } from "./sweeps";
export { traceFaults } from "./faults";
