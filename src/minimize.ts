// The entry point for a page that has no bundler, and only plain functions to optimize.
export { EnvironmentError, InputError, KarushError, LimitError } from "./errors.js";
export { maximize, minimize } from "./solve/minimize.js";
