// Names the operation behind a value or derivative that is not finite.
import { scoped } from "../../wasm/arena.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { extension } from "../../wasm/extension.js";
import { Op, weightsOf } from "../graph.js";
import type { ExpressionProblem } from "../problem.js";
import { upload } from "./records.js";

const SYMBOLS: Partial<Record<number, string>> = {
  [Op.Subtract]: "-",
  [Op.Multiply]: "*",
  [Op.Divide]: "/",
  [Op.Power]: "^",
  [Op.Remainder]: "%",
};

/** What is wrong with a node, by the kernel's numbering. */
const ORDERS = ["", "", "the derivative of ", "the second derivative of "];

function describe(op: number, operands: number[]): string {
  const texts = operands.map((value) => String(Number(value.toPrecision(6))));
  const symbol = SYMBOLS[op];
  if (symbol) return texts.map((text) => (text.startsWith("-") ? `(${text})` : text)).join(` ${symbol} `);
  const name = Object.keys(Op)[op].replace(/^./, (first) => first.toLowerCase());
  return `${name}(${texts.length > 3 ? "…" : texts.join(", ")})`;
}

/** The first row with the gravest kind of fault at x: in a value, else in a first derivative, else in a second. */
export function findFault(
  problem: ExpressionProblem,
  parameters: Float64Array,
  x: Vector,
): { row: number; operation: string } | undefined {
  const { graph, roots, linear } = problem;
  return scoped(() => {
    const values = Vector.from(graph.value);
    const culprits = new Vector(graph.op.length);
    extension().traceFaults(
      graph.op.length,
      upload(graph.op),
      values.pointer,
      upload(graph.argumentStart),
      upload(graph.argument),
      upload(weightsOf(graph)),
      x.pointer,
      upload(parameters),
      culprits.pointer,
    );
    const faults = new Int32Array(culprits.data.buffer, culprits.pointer, 2 * graph.op.length);
    let found: { row: number; operation: string } | undefined;
    let gravest = ORDERS.length;
    linear.row.forEach((row, k) => {
      const operands = [linear.coefficient[k], x.data[linear.variable[k]]];
      if (Number.isFinite(operands[0] * operands[1]) || (found && found.row <= row)) return;
      found = { row, operation: describe(Op.Multiply, operands) };
      gravest = 1;
    });
    roots.forEach((root, row) => {
      const order = root < 0 ? 0 : faults[2 * root];
      if (order === 0 || order > gravest || (order === gravest && found && found.row <= row)) return;
      const node = faults[2 * root + 1];
      const operands = graph.argument.subarray(graph.argumentStart[node], graph.argumentStart[node + 1]);
      const seen = operands.length > 0 ? Array.from(operands, (k) => values.data[k]) : [values.data[node]];
      found = { row, operation: ORDERS[order] + describe(graph.op[node], seen) };
      gravest = order;
    });
    return found;
  });
}
