// Quadratic programs beside the npm peers: the Maros–Meszaros set, small dense problems and a control loop.
import { Command, Option } from "commander";
import { runControl } from "./qp/control.js";
import { runDense } from "./qp/dense.js";
import { runMarosMeszaros } from "./qp/maros-meszaros.js";
import { printSummary } from "./support/report.js";

const PARTS = ["set", "dense", "control"];
const PEERS = ["clarabel", "highs"];

const { parts, peers, only, keep, clarabelLimit, highsLimit } = new Command("npm run bench:qp --")
  .addOption(new Option("--parts <names...>", "what to run").choices(PARTS).default(PARTS))
  .addOption(new Option("--peers <names...>", "the peers on the set").choices([...PEERS, "none"]).default(PEERS))
  .option("--only <regex>", "the problems of the set to run")
  .option("--clarabel-limit <seconds>", "after which Clarabel is stopped", Number, 4)
  .option("--highs-limit <seconds>", "after which HiGHS is stopped", Number, 0.25)
  .option("--keep <file>", "keep the peers' results here, and reuse those that it holds")
  .parse()
  .opts();

const limits = { clarabel: clarabelLimit, highs: highsLimit };
const targets = [
  ...(parts.includes("dense") ? runDense() : []),
  ...(parts.includes("control") ? runControl() : []),
  ...(parts.includes("set")
    ? await runMarosMeszaros({ only, keep, limits, peers: PEERS.filter((peer) => peers.includes(peer)) })
    : []),
];
printSummary(targets);
