export { EnvironmentError, InputError, KarushError, LimitError, ParseError } from "./errors.js";
export { Model, type VariableOptions } from "./model/model.js";
export type { ModelAccessors } from "./model/builder/accessors.js";
export { expr } from "./model/builder/expr.js";
export type { Expression, Term } from "./model/builder/expression.js";
export type { Constraint, Parameter, Variable } from "./model/builder/handles.js";
export * from "./model/builder/operations.js";
export type { ConstraintBounds } from "./model/builder/rows.js";
export type { PerEntry } from "./model/builder/shapes.js";
