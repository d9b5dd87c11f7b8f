// What a model may have only so much of.
import { ModelError, type Span } from "./tokens.js";

export interface Limits {
  readonly characters: number;
  /** One for each operand and each turn of a loop. */
  readonly steps: number;
  /** Variables and constraints. */
  readonly entries: number;
}

/** The entries of all indexed names. More would not fit in an engine's heap. */
const MAX_VALUES = 10_000_000;

export class TooLarge extends ModelError {
  constructor(span: Span, limit: number, what: string) {
    super(span, `the model is beyond the limit of ${limit.toLocaleString("en")} ${what}`);
  }
}

export class Quota {
  left: number;

  constructor(
    private readonly limit: number,
    private readonly what: string,
  ) {
    this.left = limit;
  }

  require(span: Span, amount: number): void {
    if (amount > this.left) throw new TooLarge(span, this.limit, this.what);
  }

  spend(span: Span, amount = 1): void {
    this.require(span, amount);
    this.left -= amount;
  }
}

export type Quotas = Readonly<Record<"steps" | "entries" | "values", Quota>>;

export function quotasOf({ steps, entries }: Limits): Quotas {
  return {
    steps: new Quota(steps, "steps to build"),
    entries: new Quota(entries, "variables and constraints"),
    values: new Quota(MAX_VALUES, "indexed values"),
  };
}
