// Reruns each paper's table on the problems that we have, and prints our figures beside the paper's.
// usage: npm run bench:papers -- [METHOD…] [--only REGEX] [--brief] [--time-limit SECONDS] [--option KEY=VALUE…]
import { readdirSync } from "node:fs";
import { Command } from "commander";
import type { Paper, Session } from "./support/paper.js";
import { printSummary, printTable, type Target } from "./support/report.js";

const FOLDER = new URL("papers/", import.meta.url);
const known = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".ts"))
  .map((file) => file.slice(0, -3));

function addOption(pair: string, options: Record<string, unknown>): Record<string, unknown> {
  const [key, text] = pair.split("=");
  const value = text === "true" || text === "false" ? text === "true" : Number.isNaN(+text) ? text : +text;
  return { ...options, [key]: value };
}

const command = new Command("bench:papers")
  .argument("[methods...]", `any of ${known.join(", ")}; all by default`)
  .option("--only <regex>", "run the problems whose names match", (text) => new RegExp(text))
  .option("--brief", "print the summary alone")
  .option("--time-limit <seconds>", "for each problem", Number, 20)
  .option("--option <key=value>", "a method's option, to try a variant", addOption, {})
  .parse();
const flags = command.opts<{ only?: RegExp; brief?: boolean; timeLimit: number; option: Record<string, unknown> }>();

const unknown = command.args.filter((name) => !known.includes(name));
if (unknown.length > 0) command.error(`no table for ${unknown.join(", ")}; choose from ${known.join(", ")}`);

const session: Session = {
  options: { timeLimit: flags.timeLimit, ...flags.option },
  includes: (problem) => flags.only?.test(problem) ?? true,
  print(title, rows) {
    if (!flags.brief) printTable(title, rows);
  },
};

const summary: ({ method: string } & Target)[] = [];
for (const method of command.args.length > 0 ? command.args : known) {
  const paper = ((await import(new URL(`${method}.ts`, FOLDER).href)) as { default: Paper }).default;
  if (!flags.brief) console.log(`\n## ${method}: ${paper.citation}`);
  for (const target of await paper.run(session)) summary.push({ method, ...target });
}

printSummary(summary);
