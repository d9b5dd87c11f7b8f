export { markFree } from "./free";
export { applyLoss } from "./loss";
export { columnNorms, countNormal, formNormal, listNormal } from "./normal";
export { runOverData, widenTape } from "./wide-tape";
export { absorbRows } from "./triangle";
