// What the worker makes of a model or a file.
import type { Problem } from "../../../src/index.js";
import type { Fault, Figure } from "../language/compile.js";
import type { Span } from "../../../src/io/language/tokens.js";

export interface Loaded {
  readonly problem: Problem;
  readonly figures?: readonly Figure[];
  readonly places?: ReadonlyMap<string, Span>;
}

export type ModelReading = Loaded | { readonly faults: readonly Fault[] };

export interface FileChoice {
  readonly main: File;
  readonly col?: File;
  readonly row?: File;
}

/** Some lines of a file. `first` and `marked` count from 1. */
export interface Excerpt {
  readonly first: number;
  readonly lines: readonly string[];
  readonly marked?: number;
}

/** A file in the modelling language comes back as text, for the editor. */
export type FileReading = { readonly excerpt?: Excerpt } & (
  Loaded | { readonly error: string } | { readonly text: string }
);
