// The ten lines of text that open every .nl file.
import { checkDimension } from "../limits.js";
import type { Scanner } from "../text/scanner.js";
import { BINARY_KINDS, type Widths } from "./tokens.js";

export interface NlHeader {
  /** Absent for text. */
  readonly binary: Widths | undefined;
  readonly bigEndian: boolean;
  /** The writer's options, which a .sol file repeats. */
  readonly options: readonly number[];
  /** Follows the options when the second of them is 3. */
  readonly boundTolerance: number | undefined;
  readonly variables: number;
  readonly constraints: number;
  readonly objectives: number;
  readonly definedVariables: number;
  readonly jacobianEntries: number;
  readonly gradientEntries: number;
  /** The indices of the binary and integer variables. */
  readonly integers: readonly number[];
}

const MAX_OPTIONS = 9;

/** A line of at least `required` counts. Writers leave out later ones that are 0. */
function counts(scanner: Scanner, required: number): number[] {
  const values = [0, 0, 0, 0, 0, 0];
  scanner.nextLine();
  for (let k = 0; k < required || (k < values.length && !scanner.atLineEnd()); k++) values[k] = scanner.integer();
  scanner.endLine();
  return values;
}

function readFirstLine(scanner: Scanner): Pick<NlHeader, "binary" | "options" | "boundTolerance"> {
  const letter = String.fromCharCode(scanner.nextLine() | 32);
  if (letter !== "g" && !BINARY_KINDS[letter])
    scanner.expected('an .nl header, which starts with "g", "b", "z" or "h"');
  scanner.at++;
  const count = scanner.atLineEnd() ? 0 : scanner.integer();
  if (count > MAX_OPTIONS) scanner.fail(`the header has ${count} options, and the format allows ${MAX_OPTIONS}`);
  const options: number[] = [];
  while (options.length < count) options.push(scanner.atLineEnd() ? 0 : scanner.finiteNumber());
  const boundTolerance = options[1] !== 3 ? undefined : scanner.atLineEnd() ? 0 : scanner.finiteNumber();
  scanner.skipLine();
  return { binary: BINARY_KINDS[letter], options, boundTolerance };
}

/** Leaves the scanner at the first segment. Every count that it returns is safe to allocate by. */
export function readHeader(scanner: Scanner): NlHeader {
  const refuse = (count: number, what: string) => {
    if (count > 0) scanner.fail(`${what} are not supported`, scanner.at - 1);
  };
  const { binary, options, boundTolerance } = readFirstLine(scanner);
  const [variables, constraints, objectives, , , logical] = counts(scanner, 3);
  checkDimension(scanner.file, "variables", variables);
  checkDimension(scanner.file, "constraints", constraints);
  refuse(logical, "logical constraints");
  const [, , linearComplements, nonlinearComplements] = counts(scanner, 2);
  refuse(linearComplements + nonlinearComplements, "complementarity constraints");
  counts(scanner, 2); // Network constraints are read like any others.
  const [inConstraints, inObjectives, inBoth] = counts(scanner, 2);
  // Imported functions are refused at their segment, which has the name.
  const [, , arithmetic] = counts(scanner, 2);
  if (binary && arithmetic > 2) scanner.fail("binary numbers other than IEEE 754 are not supported", scanner.at - 1);
  const [binaries, linearIntegers, ofBoth, ofConstraints, ofObjectives] = counts(scanner, 2);
  const integerLine = scanner.at - 1;
  const [jacobianEntries, gradientEntries] = counts(scanner, 2);
  counts(scanner, 2); // The longest names.
  const definedVariables = counts(scanner, 3).reduce((total, count) => total + count);

  // A variable takes a byte of the rest at the least, and every other item four.
  const items = constraints + objectives + definedVariables + jacobianEntries + gradientEntries;
  if (variables + 4 * items > scanner.bytes.length - scanner.at) {
    const promise = `${variables} variables, ${constraints} constraints and ${jacobianEntries + gradientEntries} coefficients`;
    scanner.fail(`the file is cut off: it is too short for its header's ${promise}`, scanner.bytes.length);
  }

  // Variables are grouped by where they occur nonlinearly, and the integers come last in each group.
  const integers: number[] = [];
  for (const [count, end] of [
    [ofBoth, inBoth],
    [ofConstraints, inConstraints],
    [ofObjectives, inObjectives],
    [binaries + linearIntegers, variables],
  ]) {
    if (count === 0) continue;
    if (count > end || end > variables) scanner.fail("the counts of integer variables are too large", integerLine);
    for (let j = end - count; j < end; j++) integers.push(j);
  }
  return {
    binary,
    bigEndian: arithmetic === 2,
    options,
    boundTolerance,
    variables,
    constraints,
    objectives,
    definedVariables,
    jacobianEntries,
    gradientEntries,
    integers,
  };
}
