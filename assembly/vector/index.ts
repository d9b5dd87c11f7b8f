export * from "./elementwise";
export * from "./reductions";
export * from "./indexed";
export * from "./barrier";
