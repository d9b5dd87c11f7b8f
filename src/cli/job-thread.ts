// The thread in which the command solves: the other end of `runJob`.
import { parentPort } from "node:worker_threads";
import { printable } from "../io/text/encoding.js";
import { solveForAmpl } from "./ampl/solve.js";
import { describeFailure } from "./failure.js";
import { Phase, type Job, type Message, type Terminal } from "./job.js";
import { solveFile } from "./solve-file.js";

function serveJob({ job, phase }: { job: Job; phase: Int32Array }): void {
  const send = (message: Message) => parentPort?.postMessage(message);
  const terminal: Terminal = {
    print: (out) => send({ out }),
    warn: (text) => send({ error: `karush: warning: ${printable(text)}\n` }),
    limitReading: (deadline) => send({ deadline }),
    startSolving() {
      Atomics.compareExchange(phase, 0, Phase.Reading, Phase.Solving);
      return () => Atomics.load(phase, 0) === Phase.Interrupted;
    },
  };
  try {
    send({ exitCode: job.kind === "solve" ? solveFile(job, terminal) : solveForAmpl(job, terminal) });
  } catch (error) {
    const { text, exitCode } = describeFailure(error);
    send({ error: text });
    send({ exitCode });
  }
  // Left to itself, the thread would first wait for V8 to finish optimizing code that will not run again.
  process.exit();
}

parentPort?.once("message", serveJob);
