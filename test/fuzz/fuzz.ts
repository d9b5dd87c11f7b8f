import { KarushError } from "../../src/errors.js";
import { seededRandom } from "../support/random.js";
import { mutate } from "./mutate.js";

export interface FuzzTarget {
  /** Small valid inputs that between them use the whole format. */
  readonly samples: readonly (string | Uint8Array)[];
  /** Reads an input and checks what comes of it. Anything thrown but a `KarushError` is a failure. */
  read(bytes: Uint8Array): void;
}

interface FuzzReport {
  accepted: number;
  refused: number;
  /** Of the slowest input. */
  seconds: number;
  failures: { seed: number; error: unknown; input: Uint8Array }[];
}

/** Each input depends on its seed alone, so `first` with a count of 1 repeats a failure. */
export function fuzz({ samples, read }: FuzzTarget, count: number, first = 0): FuzzReport {
  const originals = samples.map((sample) => Buffer.from(sample));
  for (const original of originals) read(original);
  const report: FuzzReport = { accepted: 0, refused: 0, seconds: 0, failures: [] };
  for (let seed = first; seed < first + count; seed++) {
    const input = mutate(originals[seed % originals.length], seededRandom(seed));
    const started = performance.now();
    try {
      read(input);
      report.accepted++;
    } catch (error) {
      if (error instanceof KarushError) report.refused++;
      else report.failures.push({ seed, error, input });
    }
    report.seconds = Math.max(report.seconds, (performance.now() - started) / 1000);
  }
  return report;
}
