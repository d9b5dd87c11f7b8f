export * from "./backward-errors";
export * from "./bounds";
export * from "./box";
export * from "./optimality";
export * from "./row-census";
export * from "./size-fit";
export * from "./survey";
