// Karush solves continuous problems. Readers refuse integer variables, or relax them on request.
import type { Source } from "./source.js";
import { listed } from "./text/encoding.js";
import { Scanner } from "./text/scanner.js";

export function integerRefusal(variableNames: readonly string[] | undefined, integers: readonly number[]): string {
  return (
    `integer variables are not supported: ${listed(variableNames, integers)}; ` +
    "to solve the continuous relaxation, use --relax-integers or the option relaxIntegers"
  );
}

export function relaxationWarning(variableNames: readonly string[] | undefined, integers: readonly number[]): string {
  return `integer variables are treated as continuous: ${listed(variableNames, integers)}`;
}

/** Refuses a text file's integer variables or gives the warning. Each comes with the offset of the line that says so. */
export function settleIntegers(
  source: Source,
  offsets: ReadonlyMap<number, number>,
  names?: readonly string[],
): string[] {
  const integers = [...offsets.keys()];
  if (integers.length === 0) return [];
  if (source.relaxIntegers) return [relaxationWarning(names, integers)];
  return new Scanner(source.bytes, source.file).fail(integerRefusal(names, integers), offsets.get(integers[0]));
}
