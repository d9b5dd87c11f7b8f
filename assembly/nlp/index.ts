export * from "./bounds";
export * from "./box";
export * from "./optimality";
