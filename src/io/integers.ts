// Karush solves continuous problems. Readers refuse integer variables, or relax them on request.
import { quoted } from "./text/encoding.js";

const SHOWN = 3;

function listed(names: readonly string[] | undefined, integers: readonly number[]): string {
  const shown = integers.slice(0, SHOWN).map((j) => quoted(names?.[j] ?? `x[${j}]`));
  return shown.join(", ") + (integers.length > SHOWN ? ` and ${integers.length - SHOWN} more` : "");
}

export function integerRefusal(variableNames: readonly string[] | undefined, integers: readonly number[]): string {
  return (
    `integer variables are not supported: ${listed(variableNames, integers)}; ` +
    "to solve the continuous relaxation, use --relax-integers or the option relaxIntegers"
  );
}

export function relaxationWarning(variableNames: readonly string[] | undefined, integers: readonly number[]): string {
  return `integer variables are treated as continuous: ${listed(variableNames, integers)}`;
}
