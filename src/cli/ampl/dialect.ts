// What differs between the two commands when they act as an AMPL solver.
import type { NlFile } from "../../io/nl/index.js";
import type { Reply } from "../../io/nl/solution.js";
import type { Terminal, TypedOption } from "../job.js";
import type { Solver } from "../solve-file.js";

export interface Conversation {
  readonly relaxIntegers: boolean;
  answer(file: NlFile, path: string, solve: Solver): Reply;
}

/** Checks the options, before the problem is read. */
export type Dialect = (options: readonly TypedOption[], version: string, terminal: Terminal) => Conversation;
