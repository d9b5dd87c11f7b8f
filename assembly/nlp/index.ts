export * from "./bounds";
export * from "./optimality";
