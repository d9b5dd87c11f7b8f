// The values of a few nodes at one point, for reporting. Solvers use the tape.
import { Op, weightsOf, type Graph } from "../graph.js";
import { erf } from "./erf.js";

/** The largest term is taken out, so that nothing overflows and the others count however small they are. */
function logSumExp(operands: readonly number[], count: number): number {
  let top = 0;
  for (let k = 1; k < count; k++) if (!(operands[k] <= operands[top]) && !Number.isNaN(operands[top])) top = k;
  if (!Number.isFinite(operands[top])) return operands[top];
  let rest = 0;
  for (let k = 0; k < count; k++) if (k !== top) rest += Math.exp(operands[k] - operands[top]);
  return operands[top] + Math.log1p(rest);
}

/** What an operation gives on the first `count` of some numbers. Those of a `Dot` come with their weights in them. */
export function compute(op: Op, operands: readonly number[], count = operands.length): number {
  const [a, b] = operands;
  // prettier-ignore
  switch (op) {
    case Op.Dot: case Op.Sum: case Op.Min: case Op.Max: {
      let value = count > 0 ? a : 0;
      for (let k = 1; k < count; k++) {
        value = op === Op.Max ? Math.max(value, operands[k]) : op === Op.Min ? Math.min(value, operands[k]) : value + operands[k];
      }
      return value;
    }
    case Op.LogSumExp: return logSumExp(operands, count);
    case Op.Erf: return erf(a);
    case Op.If: return a !== 0 ? b : operands[2];
    case Op.Subtract: return a - b;
    case Op.Multiply: return a * b;
    case Op.Divide: return a / b;
    case Op.Power: return a ** b;
    case Op.Remainder: return a % b;
    case Op.Atan2: return Math.atan2(a, b);
    case Op.Less: return +(a < b);
    case Op.LessEqual: return +(a <= b);
    case Op.Equal: return +(a === b);
    case Op.NotEqual: return +(a !== b);
    case Op.And: return +(a !== 0 && b !== 0);
    case Op.Or: return +(a !== 0 || b !== 0);
    case Op.Negate: return -a;
    case Op.Not: return +(a === 0);
    default: return Math[operationName(op) as "abs"](a);
  }
}

let names: string[] | undefined;

/** In lower case. The functions of one argument have the names that they have in `Math`. */
function operationName(op: Op): string {
  if (!names) {
    names = [];
    for (const [name, code] of Object.entries(Op)) names[code] = name.toLowerCase();
  }
  return names[op];
}

/** Computes each node once, with no recursion. */
export class Evaluator {
  private values: Float64Array | undefined;
  private known: Uint8Array | undefined;

  constructor(
    private readonly graph: Graph,
    private readonly x: ArrayLike<number>,
    private readonly parameters: ArrayLike<number>,
  ) {}

  /** Undefined if the node needs a variable or parameter beyond those given. */
  valueOf(root: number): number | undefined {
    const { graph } = this;
    if (graph.op[root] === Op.Parameter) return this.parameters[graph.value[root]];
    const values = (this.values ??= new Float64Array(graph.op.length));
    const known = (this.known ??= new Uint8Array(graph.op.length));
    const pending = [root];
    const operands: number[] = [];
    while (pending.length > 0) {
      const height = pending.length;
      const node = pending[height - 1];
      if (!known[node]) {
        let count = 0;
        for (let k = graph.argumentStart[node]; k < graph.argumentStart[node + 1]; k++) {
          if (known[graph.argument[k]]) operands[count++] = values[graph.argument[k]];
          else pending.push(graph.argument[k]);
        }
        if (pending.length > height) continue;
        const op = graph.op[node] as Op;
        const source = op === Op.Variable ? this.x : op === Op.Parameter ? this.parameters : undefined;
        if (source && graph.value[node] >= source.length) return undefined;
        if (op === Op.Dot) for (let k = 0; k < count; k++) operands[k] *= weightsOf(graph)[graph.value[node] + k];
        if (source) values[node] = source[graph.value[node]];
        else values[node] = op === Op.Constant ? graph.value[node] : compute(op, operands, count);
        known[node] = 1;
      }
      pending.pop();
    }
    return values[root];
  }
}
