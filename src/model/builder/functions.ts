// The functions that build expressions. `expr` knows each of them by the same name.
export * from "./operations.js";
export * from "./vectors.js";
