export { EnvironmentError, InputError, KarushError, LimitError, ParseError } from "./errors.js";
