// Fits beside SciPy and Ceres. PYTHON names an interpreter that has SciPy.
import { Command, Option } from "commander";
import { runBundle } from "./fit/bundle.js";
import { runNist } from "./fit/nist.js";
import { runSpectrum } from "./fit/spectrum.js";
import { printSummary } from "./support/report.js";

const PARTS = ["spectrum", "nist", "bundle"];

const { parts, only, seeds } = new Command("npm run bench:fit --")
  .addOption(new Option("--parts <names...>", "what to run").choices(PARTS).default(PARTS))
  .option("--only <regex>", "only the regressions whose names match")
  .option("--seeds <numbers...>", "one change of units for each", ["1", "2", "3"])
  .parse()
  .opts();

printSummary([
  ...(parts.includes("spectrum") ? runSpectrum() : []),
  ...(parts.includes("nist") ? await runNist(only, seeds.map(Number)) : []),
  ...(parts.includes("bundle") ? runBundle() : []),
]);
