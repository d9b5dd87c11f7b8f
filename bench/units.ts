// Problems in other units than they were written in, and fits whose parameters have any size.
import { Command, Option } from "commander";
import { printSummary } from "./support/report.js";
import { PROBLEMS, readTestSet } from "./support/test-set.js";
import { runNist } from "./units/nist.js";
import { runRescaled } from "./units/rescaled.js";

const PARTS = ["cute", "qp", "nist"];

const { parts, only, seeds } = new Command("npm run bench:units --")
  .addOption(new Option("--parts <names...>", "what to run").choices(PARTS).default(PARTS))
  .option("--only <regex>", "only the problems whose names match")
  .option("--seeds <numbers...>", "one change of units for each", ["1", "2", "3"])
  .parse()
  .opts();

const small = () => readTestSet(`${PROBLEMS}/cute`, only).filter(({ n, m }) => Number(n) + Number(m) <= 300);
const quadratic = () => readTestSet(`${PROBLEMS}/maros-meszaros`, only);
printSummary([
  ...(parts.includes("cute") ? await runRescaled("cute", small(), seeds.map(Number)) : []),
  ...(parts.includes("qp") ? await runRescaled("QPs", quadratic(), seeds.map(Number)) : []),
  ...(parts.includes("nist") ? await runNist(`${PROBLEMS}/nist`, only) : []),
]);
