export * from "./product";
export { semidefiniteSchur } from "./schur";
