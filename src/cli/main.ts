#!/usr/bin/env node
// The `karush` command.
import { jobThread } from "./start-thread.js";

const args = process.argv.slice(2);
const entry = new URL(import.meta.url);
// The thread takes longer to load than the command line, so the two load side by side.
if (args[0] === "solve" || args.includes("-AMPL")) jobThread(entry);
const { runKarush } = await import("./program.js");
await runKarush(args, entry);
