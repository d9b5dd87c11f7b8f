// The command line of an AMPL solver: [flags] STUB -AMPL [KEY=VALUE …], after the options in the environment.
import { InputError } from "../errors.js";
import type { TypedOption } from "./job.js";

/** Options read `key=value`, `key = value` or `key value`, and a value may be in quotes. */
function splitOptions(field: string, text: string): TypedOption[] {
  const phrases = text.matchAll(/([^\s=]+)(?:\s*=\s*|\s+)(?:"([^"]*)"|'([^']*)'|([^\s=]+)(?![^\s]|\s*=))|(\S+)/g);
  return Array.from(phrases, ([, key, double, single, bare, stray]) => {
    if (stray !== undefined) throw new InputError(field, `expected KEY=VALUE, found ${JSON.stringify(stray)}`);
    return [key, double ?? single ?? bare];
  });
}

export function readAmplArguments(args: readonly string[], environment = ""): { stub: string; options: TypedOption[] } {
  // -s asks for the .sol file, which is always written, and -e for no echo of the options, of which there is none.
  const [stub, ...words] = args.filter((word) => !["-AMPL", "-s", "-e"].includes(word));
  if (stub === undefined) throw new InputError("-AMPL", "expected the stub of an .nl file: karush STUB -AMPL");
  return { stub, options: [...splitOptions("karush_options", environment), ...splitOptions("-AMPL", words.join(" "))] };
}
