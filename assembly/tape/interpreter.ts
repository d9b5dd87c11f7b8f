// Runs a shape's program over a group's elements, a block at a time, with two elements to a vector.
import { F64s } from "../arrays";
import { SMALLEST_NORMAL, exponentials, logarithms, sinesAndCosines } from "./elementary";
import { Op, apply, times } from "./ops";
import { BLOCK, Group, Instruction, Tape } from "./tape";

/** A block for results that nothing reads. */
const UNWANTED = memory.data(8 * BLOCK, 16);

function place(register: i32, columns: F64s, stride: i32, scratch: F64s): F64s {
  return select<F64s>(columns.from(register * stride), scratch.from(~register * BLOCK), register >= 0);
}

function nonzero(a: v128): v128 {
  return f64x2.ne(a, f64x2.splat(0));
}

function lowerPowers(count: i32, base: F64s, exponent: F64s, power: F64s, out: F64s): void {
  for (let e = 0; e < count; e++) {
    const size = abs(power[e]);
    out[e] = size >= SMALLEST_NORMAL && size < Infinity ? power[e] / base[e] : Math.pow(base[e], exponent[e] - 1);
  }
}

function applyEach(op: Op, count: i32, a: F64s, b: F64s, out: F64s): void {
  for (let e = 0; e < count; e++) out[e] = apply(op, a[e], b[e]);
}

/** Runs instructions on `count` elements from the group's `first`. An odd count's spare lane repeats the last. */
export function runBlock(tape: Tape, group: Group, first: i32, count: i32, from: usize, to: usize): void {
  const columns = tape.store.from(group.store + first);
  const stride = group.stride;
  const scratch = tape.scratch;
  const slot = group.first + first;
  for (let at = from; at < to; at += offsetof<Instruction>()) {
    const step = changetype<Instruction>(at);
    const out = place(step.out, columns, stride, scratch);
    const a = place(step.a, columns, stride, scratch);
    const b = place(step.b, columns, stride, scratch);
    const p = f64x2.splat(step.p);
    let e = 0;
    switch (step.op) {
      case Op.Variable: {
        const value = tape.value;
        const inputs = tape.shape(group.shape).inputs;
        let source = tape.edgeSlot.from(tape.edgesOf[slot] + <i32>step.p);
        for (; e + 1 < count; e += 2, source = source.from(2 * inputs))
          out.setPair(e, value.pick(source[0], source[inputs]));
        if (e < count) out.setPair(e, f64x2.splat(value[source[0]]));
        break;
      }
      case Op.Fill:
        do out.setPair(e, p);
        while ((e += 2) < count);
        break;
      case Op.Scale:
      case Op.Affine: {
        const q = f64x2.splat(step.q);
        do out.setPair(e, f64x2.add(f64x2.mul(p, a.pair(e)), q));
        while ((e += 2) < count);
        break;
      }
      case Op.Combine: {
        const q = f64x2.splat(step.q);
        do out.setPair(e, f64x2.add(f64x2.mul(p, a.pair(e)), f64x2.mul(q, b.pair(e))));
        while ((e += 2) < count);
        break;
      }
      case Op.Multiply:
        do out.setPair(e, f64x2.mul(a.pair(e), b.pair(e)));
        while ((e += 2) < count);
        break;
      case Op.Chain:
        do {
          const left = a.pair(e);
          out.setPair(e, v128.and(f64x2.mul(left, b.pair(e)), nonzero(left)));
        } while ((e += 2) < count);
        break;
      case Op.Term:
        do {
          const left = a.pair(e);
          const right = b.pair(e);
          out.setPair(e, v128.and(f64x2.mul(left, right), v128.and(nonzero(left), nonzero(right))));
        } while ((e += 2) < count);
        break;
      case Op.Divide:
        do out.setPair(e, f64x2.div(a.pair(e), b.pair(e)));
        while ((e += 2) < count);
        break;
      case Op.Reciprocal: {
        const one = f64x2.splat(1);
        do out.setPair(e, f64x2.div(one, a.pair(e)));
        while ((e += 2) < count);
        break;
      }
      case Op.Sqrt:
        do out.setPair(e, f64x2.sqrt(a.pair(e)));
        while ((e += 2) < count);
        break;
      case Op.Exp:
        exponentials(count, a, out);
        break;
      case Op.Log:
        logarithms(count, a, out);
        break;
      case Op.Sin:
      case Op.Cos: {
        const other = step.q > 0 ? columns.from((<i32>step.q - 1) * stride) : changetype<F64s>(UNWANTED);
        sinesAndCosines(count, a, step.op == Op.Sin ? out : other, step.op == Op.Sin ? other : out);
        break;
      }
      case Op.Seed:
        out.copy(tape.adjoint.from(slot + <i32>step.p * group.count), (count + 1) & ~1);
        break;
      case Op.EmitValue:
      case Op.EmitSeeded: {
        const isValue = step.op == Op.EmitValue;
        const factor = isValue ? f64x2.splat(1) : p;
        const outputs = isValue ? tape.value.from(slot) : tape.curvature.from(group.curvature + first);
        const output = outputs.from(<i32>step.q * group.count);
        for (; e + 1 < count; e += 2) output.setPair(e, f64x2.mul(factor, a.pair(e)));
        if (e < count) output[e] = f64x2.extract_lane(factor, 0) * a[e];
        break;
      }
      case Op.EmitCurvature: {
        const adjoint = tape.adjoint.from(slot);
        const curvature = tape.curvature.from(group.curvature + <i32>step.q * group.count + first);
        for (; e + 1 < count; e += 2) {
          const left = adjoint.pair(e);
          const right = f64x2.mul(p, a.pair(e));
          curvature.setPair(e, v128.and(f64x2.mul(left, right), v128.and(nonzero(left), nonzero(right))));
        }
        if (e < count) curvature[e] = times(adjoint[e], step.p * a[e]);
        break;
      }
      default:
        if (step.op == Op.LowerPower) lowerPowers(count, a, b, place(step.c, columns, stride, scratch), out);
        else applyEach(step.op, count, a, b, out);
        out[(count - 1) | 1] = out[count - 1];
    }
  }
}
