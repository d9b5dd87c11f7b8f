// The command line of an AMPL solver: [flags] STUB [-AMPL] [KEY=VALUE …], after the options in the environment.
import { existsSync } from "node:fs";
import { InputError } from "../../errors.js";
import type { AmplJob, TypedOption } from "../job.js";

/** -e asks for no echo of the options, of which there is none. */
const FLAG = /^(-AMPL|-s|-e|-o.+|--)$/;
/** Pyomo passes a path with blanks as one argument, and without quotes. */
const PATH_OPTION = /^(option_file_name|output_file)=([^"'].*|)$/is;

/** Options read `key=value`, `key = value` or `key value`, and a value may be in quotes. */
function splitOptions(field: string, text: string): TypedOption[] {
  const phrases = text.matchAll(/([^\s=]+)(?:\s*=\s*|\s+)(?:"([^"]*)"|'([^']*)'|([^\s=]+)(?![^\s]|\s*=))|(\S+)/g);
  return Array.from(phrases, ([, key, double, single, bare, stray]) => {
    if (stray !== undefined) throw new InputError(field, `expected KEY=VALUE, found ${JSON.stringify(stray)}`);
    return [key, double ?? single ?? bare];
  });
}

/** Whether arguments that do not start with a subcommand are meant for an AMPL solver, and are no slip. */
export function isAmplCall([first = "", ...rest]: readonly string[]): boolean {
  if (first.startsWith("-")) return first !== "--" && FLAG.test(first);
  return /\.nl(\.gz)?$/i.test(first) || existsSync(`${first}.nl`) || rest.some((word) => /^wantsol\b/i.test(word));
}

/** `variable` names the entry of the environment that holds options. */
export function readAmplArguments(
  args: readonly string[],
  variable: string,
  environment: Record<string, string | undefined>,
): Omit<AmplJob, "kind" | "dialect" | "version"> {
  const [stub, ...words] = args.filter((word) => !FLAG.test(word));
  if (stub === undefined) throw new InputError("STUB", "expected the name of an .nl file, as in: STUB -AMPL");
  if (stub.startsWith("-") && !args.includes("--")) throw new InputError(stub, "unknown flag; --help lists the flags");
  const paths = words.flatMap((word): TypedOption[] => {
    const match = PATH_OPTION.exec(word);
    return match ? [[match[1], match[2]]] : [];
  });
  const others = words.filter((word) => !PATH_OPTION.test(word)).join(" ");
  const options = [
    ...splitOptions(variable, environment[variable] ?? ""),
    ...splitOptions("arguments", others),
    ...paths,
  ];
  const output = args.findLast((word) => /^-o./.test(word))?.slice(2);
  const called = args.includes("-AMPL");
  return { stub, options, called, writes: called || args.includes("-s") || output !== undefined, output };
}
