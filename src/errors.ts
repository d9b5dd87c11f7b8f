/** The base of every error that Karush throws. */
export class KarushError extends Error {
  override name = "KarushError";
}

/** An argument or option is malformed. */
export class InputError extends KarushError {
  override name = "InputError";

  constructor(
    /** The argument, option or entry at fault, such as `lower[3]`. */
    readonly field: string,
    reason: string,
  ) {
    super(`${field}: ${reason}`);
  }
}

/** A file is malformed, cut off, or uses a feature that Karush does not support. */
export class ParseError extends KarushError {
  override name = "ParseError";
  /** Counted from 1. Only a model's text has one. */
  declare readonly column?: number;

  constructor(file: string, line: number | undefined, reason: string);
  constructor(file: string, line: number, reason: string, column: number);
  constructor(
    readonly file: string,
    /** Counted from 1. Absent when the fault has no line, as in binary data. */
    readonly line: number | undefined,
    reason: string,
    column?: number,
  ) {
    super(`${[file, line, column].filter((part) => part !== undefined).join(":")}: ${reason}`);
    if (column) this.column = column;
  }
}

/** The work exceeds a stated limit, such as the 4 GiB of WebAssembly memory. */
export class LimitError extends KarushError {
  override name = "LimitError";
}

/** The surroundings lack something: an engine that can run the kernels, or a server that a queue needs. */
export class EnvironmentError extends KarushError {
  override name = "EnvironmentError";
}

/** Text with control characters and direction overrides spelled out, so that a terminal or log only shows it. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
