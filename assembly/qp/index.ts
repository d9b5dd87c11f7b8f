export { newWorkingSet } from "./working-set";
export * from "./dual";
export * from "./primal";
export * from "./cauchy";
export * from "./guess";
