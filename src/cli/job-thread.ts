// The thread in which the command solves: the other end of `runJob`.
import { printable } from "../errors.js";
import { solveForAmpl } from "./ampl/solve.js";
import { describeFailure } from "./failure.js";
import { Phase, type Job, type Message, type Terminal } from "./job.js";
import { solveFile } from "./solve-file.js";

export function serveJob({ job, phase }: { job: Job; phase: Int32Array }, send: (message: Message) => void): void {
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
}
