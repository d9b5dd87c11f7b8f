// One expression, evaluated at many data points by assembly/fit/wide-tape.ts.
import type { Vector } from "../../linalg/vectors/vector.js";
import { poll } from "../../wasm/host.js";
import { extension } from "../../wasm/extension.js";
import type { ExpressionProblem } from "../problem.js";
import { buildTape } from "./expression-nlp.js";
import { makeRecord } from "./records.js";

/** Points for one call of the kernel. */
const BATCH = 8192;

/**
 * The problem's parameters are the columns of `table`. The function that is returned fills `out` with the objective at
 * each row of that or, with `slopes`, with a column of derivatives for each variable.
 */
export function overData(problem: ExpressionProblem, table: Vector): (x: Vector, slopes: boolean, out: Vector) => void {
  const m = table.length / problem.parameters.length;
  const tape = makeRecord(() => buildTape(problem, false));
  const wide = extension().widenTape(tape);
  return (x, slopes, out) => {
    for (let first = 0; first < m; first += BATCH, poll())
      extension().runOverData(
        tape,
        wide,
        x.pointer,
        m,
        table.pointer,
        first,
        Math.min(m, first + BATCH),
        slopes,
        out.pointer,
      );
  };
}
