export * from "./products";
export * from "./scaling";
export * from "./pattern";
export * from "./gram";
