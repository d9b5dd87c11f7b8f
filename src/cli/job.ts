// What passes between the command and the thread that solves for it.

/** An option as it was typed. */
export type TypedOption = readonly [key: string, value: string];

export interface SolveJob {
  readonly kind: "solve";
  /** "-" is standard input. */
  readonly file: string;
  readonly options: readonly TypedOption[];
  readonly relaxIntegers: boolean;
  readonly json: boolean;
  readonly quiet: boolean;
  readonly all: boolean;
}

export interface AmplJob {
  readonly kind: "ampl";
  readonly dialect: "karush" | "ipopt";
  readonly stub: string;
  /** Whether a program that reads the .sol file has called, with -AMPL. */
  readonly called: boolean;
  /** Whether a flag asks for the .sol file, and where it goes if not beside the .nl file. */
  readonly writes: boolean;
  readonly output?: string;
  readonly options: readonly TypedOption[];
  readonly version: string;
}

export type Job = SolveJob | AmplJob;

/** The one shared word: where the job is, and then whether the user or the time limit has told it to stop. */
export const Phase = { Reading: 0, Solving: 1, Interrupted: 2, Overdue: 3 } as const;

/** If the job is still reading after so many seconds, it is ended, and the text is printed in its name. */
export interface Deadline {
  readonly seconds: number;
  readonly text: string;
}

export type Message =
  | { readonly out: string }
  | { readonly error: string }
  | { readonly exitCode: number }
  | { readonly deadline: Deadline };

/** A job's link to the user. */
export interface Terminal {
  print(text: string): void;
  warn(text: string): void;
  limitReading(deadline: Deadline): void;
  /** From here on, Ctrl-C asks the job to stop. Gives the function that tells whether it has. */
  startSolving(): () => boolean;
}

export const ExitCode = { Solved: 0, Unsolved: 1, BadInput: 2, Fault: 3 } as const;
