export * from "./driver";
// An exported function is not inlined, so V8 optimizes it during the first factorization and not after it.
export { luFactorColumn } from "./column";
