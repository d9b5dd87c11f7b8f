export * from "./products";
export * from "./scaling";
export * from "./pattern";
