// Quadratic programs beside their peers: the Maros–Meszaros set, warm and cold, small dense problems and a control loop.
// PYTHON names an interpreter that has SciPy, Clarabel and ProxSuite.
import { Command, Option } from "commander";
import { runCold } from "./qp/cold.js";
import { runControl } from "./qp/control.js";
import { runDense } from "./qp/dense.js";
import { runMarosMeszaros } from "./qp/maros-meszaros.js";
import { printSummary } from "./support/report.js";

const PARTS = ["set", "cold", "dense", "control"];
const PEERS = ["clarabel", "proxqp", "clarabel-wasm", "highs"];

const { parts, peers, only, keep, largest, clarabelLimit, highsLimit } = new Command("npm run bench:qp --")
  .addOption(new Option("--parts <names...>", "what to run").choices(PARTS).default(PARTS))
  .addOption(
    new Option("--peers <names...>", "the peers on the set").choices([...PEERS, "none"]).default(PEERS.slice(0, 2)),
  )
  .option("--only <regex>", "the problems of the set to run")
  .option("--largest <size>", "the most variables and rows for peers other than native Clarabel", Number, 1000)
  .option("--clarabel-limit <seconds>", "after which Clarabel is stopped", Number, 4)
  .option("--highs-limit <seconds>", "after which HiGHS and ProxQP are stopped", Number, 0.25)
  .option("--keep <file>", "keep the peers' warm results here, and reuse those that it holds")
  .parse()
  .opts();

const limits = { clarabel: clarabelLimit, "clarabel-wasm": clarabelLimit, proxqp: highsLimit, highs: highsLimit };
const targets = [
  ...(parts.includes("dense") ? runDense() : []),
  ...(parts.includes("control") ? runControl() : []),
  ...(parts.includes("set")
    ? await runMarosMeszaros({ only, keep, limits, largest, peers: PEERS.filter((peer) => peers.includes(peer)) })
    : []),
  ...(parts.includes("cold") ? await runCold(only, clarabelLimit) : []),
];
printSummary(targets);
