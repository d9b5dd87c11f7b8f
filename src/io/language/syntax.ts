// The syntax tree of the modelling language.
import type { Span, Token } from "./tokens.js";

/** Operands joined by operators of one precedence. It is flat, so that a long sum is not a deep tree. */
export interface Chain {
  readonly kind: "chain";
  readonly operands: readonly Formula[];
  readonly operators: readonly string[];
}

export type Formula = Span &
  (
    | Chain
    | { readonly kind: "number"; readonly value: number }
    | { readonly kind: "name"; readonly name: Token; readonly indices: readonly Formula[] }
    | { readonly kind: "call"; readonly name: Token; readonly operands: readonly Formula[]; readonly loops: Loops }
    | { readonly kind: "negation"; readonly operand: Formula }
    | { readonly kind: "choice"; readonly condition: Formula; readonly yes: Formula; readonly no: Formula }
  );

/** `i in first..last`, where the name may be left out. */
export interface Range {
  readonly name?: Token;
  readonly first: Formula;
  readonly last: Formula;
}

/** Nested loops, the last running fastest. With no ranges the body runs once. */
export interface Loops {
  readonly ranges: readonly Range[];
  readonly condition?: Formula;
}

export interface Declaration {
  readonly name: Token;
  readonly loops: Loops;
}

export type FigureKind = "chart" | "scene" | "globe";
export type SeriesKind = "line" | "dots";

export interface VariableStatement extends Declaration {
  readonly kind: "var";
  readonly settings: Partial<Record<"lower" | "upper" | "start", Formula>>;
}

export interface SeriesStatement {
  readonly kind: "series";
  readonly style: SeriesKind;
  readonly label: string;
  readonly coordinates: readonly Formula[];
  readonly loops: Loops;
}

export type Statement = Span &
  (
    | VariableStatement
    | SeriesStatement
    | (Declaration & { readonly kind: "param" | "let" | "constraint"; readonly value: Formula })
    | { readonly kind: "list"; readonly name: Token; readonly values: readonly Formula[] }
    | { readonly kind: "minimize" | "maximize"; readonly value: Formula }
    | { readonly kind: "figure"; readonly style: FigureKind; readonly labels: readonly string[] }
  );

export const SIGNS = ["<=", ">=", "==", "=", "<", ">", "!="];
