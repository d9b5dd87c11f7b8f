export * from "./box";
