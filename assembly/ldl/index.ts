export * from "./driver";
export * from "./solve";
export { packStrips, subtractLowerProduct } from "./update";

// V8 optimizes a hot function for its next call, so the steps of long loops must remain functions. Exporting them
// keeps the compiler from inlining them into their only caller.
export { ldlEliminateNode } from "./minimum-degree";
export { ldlExtendAdd, ldlFactorFront } from "./multifrontal";
export { ldlCurrentColumn, ldlTryPivot } from "./pivoting";
export { subtractTiles } from "./update";
