export * from "./driver";
export * from "./solve";
export { updateTriangle } from "./update";

// V8 optimizes a hot function for its next call, so the steps of long loops must remain functions. Exporting them
// keeps the compiler from inlining them into their only caller.
export { ldlStoreSingle, ldlSubtractHeld } from "./columns";
export { ldlExtendAdd } from "./extend-add";
export { ldlEliminateNode } from "./minimum-degree";
export { ldlFactorFront } from "./multifrontal";
export { ldlTryPivot } from "./pivoting";
export { ldlRecordFront } from "./record";
export { ldlReplayFront, ldlUpdateBorder } from "./replay";
