#!/usr/bin/env node
// The `karush-ipopt` command: Karush behind Ipopt's command line.
import { readAmplArguments } from "../ampl/arguments.js";
import { describeKeywords } from "../ampl/keywords.js";
import { runCommand } from "../command.js";
import { runJob } from "../run-job.js";
import { IPOPT_KEYWORDS, IPOPT_VERSION } from "./names.js";

const USAGE = `Usage: karush-ipopt [flags] STUB [-AMPL] [KEY=VALUE...]

Solves STUB.nl with Karush, for programs that expect Ipopt. It is not Ipopt, and has none of its code.
Options come from $ipopt_options, the arguments and the file ipopt.opt.

  -AMPL, -s  write STUB.sol
  -oFILE     write the .sol file to FILE
  -=         list the keys
  -v         print the version
  -?         print this text
`;

const args = process.argv.slice(2);
const has = (...flags: string[]) => flags.some((flag) => args.includes(flag));
const entry = new URL(import.meta.url);

await runCommand(entry, async (version) => {
  const print = (text: string) => void process.stdout.write(text);
  // Pyomo takes a solver for Ipopt only if the first word is that, and the second a version.
  if (has("-v", "--version"))
    print(`Ipopt ${IPOPT_VERSION} dialect, spoken by Karush ${version} (this is not Ipopt)\n`);
  else if (has("-?", "-h", "--help")) print(USAGE);
  else if (has("-=", "--print-options")) print(describeKeywords(IPOPT_KEYWORDS));
  else
    await runJob(
      { kind: "ampl", dialect: "ipopt", version, ...readAmplArguments(args, "ipopt_options", process.env) },
      entry,
    );
});
