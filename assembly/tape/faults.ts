// Evaluates an expression graph node by node, to find where NaN and ∞ come from.
import { F64s, I32s } from "../arrays";
import { Op, apply, isUnary, valueOfNone } from "./ops";

const enum Fault {
  None,
  Value,
  Slope,
  Curvature,
}

/** Whether an operation with a finite value sits on a point where a derivative by an active argument is not. */
function singularity(op: Op, a: f64, b: f64, activeA: bool, activeB: bool): Fault {
  let singular = false;
  if (op == Op.Sqrt) singular = a == 0;
  else if (op == Op.Asin || op == Op.Acos || op == Op.Acosh) singular = abs(a) == 1;
  else if (op == Op.Atan2) singular = a * a + b * b == 0;
  else if (op == Op.Log || op == Op.Log10) singular = !isFinite(1 / a);
  else if (op == Op.Divide) singular = !isFinite(activeB ? a / b / b : 1 / b);
  else if (op == Op.Power) {
    singular = (activeB && (a < 0 || (a == 0 && b == 0))) || (activeA && b != 0 && !isFinite(Math.pow(a, b - 1)));
    if (!singular && activeA && b != 0 && b != 1 && !isFinite(Math.pow(a, b - 2))) return Fault.Curvature;
  }
  return singular ? Fault.Slope : Fault.None;
}

/**
 * Replaces `value` by the nodes' values at x. Sets faults[2k] to 1, 2 or 3 if the value, first or second derivative of
 * node k is not finite, and faults[2k + 1] to the node where that arose. `faults` starts as zeros.
 */
export function traceFaults(
  nodes: i32,
  ops: usize,
  value: F64s,
  start: I32s,
  argument: I32s,
  weight: F64s,
  x: F64s,
  parameters: F64s,
  faults: I32s,
): void {
  const active = I32s.zeros(nodes);
  for (let node = 0; node < nodes; node++) {
    const op = <Op>load<u8>(ops + <usize>node);
    let first = start[node];
    let end = start[node + 1];
    if (op == Op.If) {
      first += abs(value[argument[first]]) > 0 ? 1 : 2;
      end = first + 1;
    }
    let result = op == Op.Constant ? value[node] : valueOfNone(op);
    if (op == Op.Variable) result = x[<i32>value[node]];
    if (op == Op.Parameter) result = parameters[<i32>value[node]];
    active[node] = i32(op == Op.Variable);
    for (let k = first; k < end; k++) {
      const operand = value[argument[k]] * (op == Op.Dot ? weight[<i32>value[node] + k - first] : 1);
      result = isUnary(op) ? apply(op, operand, 0) : k == first ? operand : apply(op, result, operand);
      active[node] |= active[argument[k]];
    }
    value[node] = result;

    const flat = (op >= Op.Less && op <= Op.Or) || op == Op.Not || op == Op.Floor || op == Op.Ceil;
    let fault = isFinite(result) ? Fault.None : Fault.Value;
    let culprit = node;
    if (fault == Fault.None && first < end && active[node]) {
      const a = argument[first];
      const b = argument[end - 1];
      fault = singularity(op, value[a], value[b], active[a] != 0, active[b] != 0);
    }
    for (let k = end - 1; k >= first; k--) {
      const operand = argument[k];
      let inherited = faults[2 * operand];
      if (inherited == Fault.None) continue;
      if (isFinite(result)) {
        // An infinite argument can give a finite value, as in 1/∞, but not a finite derivative.
        if (flat || !active[operand] || ((op == Op.Min || op == Op.Max) && value[operand] != result)) continue;
        inherited = max(inherited, Fault.Slope);
      }
      if (fault != Fault.None && fault < inherited) continue;
      fault = inherited;
      culprit = faults[2 * operand + 1];
    }
    faults[2 * node] = fault;
    faults[2 * node + 1] = culprit;
  }
  active.free();
}
