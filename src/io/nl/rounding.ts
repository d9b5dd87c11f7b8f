// Rounding to decimal places as the AMPL solver library does it: by the double's exact value, so that 2.675, which is
// stored a little lower, rounds down. Exact halves go to the even neighbour. This holds up to 15 places.
import { Op, type GraphBuilder } from "../../model/graph.js";

/** From here on every double is a whole number. */
const WHOLE = 2 ** 52;

const constant = (graph: GraphBuilder, value: number) => graph.leaf(Op.Constant, value);

/** `ifNegative` where a < 0, and elsewhere `otherwise`. */
export function bySign(graph: GraphBuilder, a: number, ifNegative: number, otherwise: number): number {
  return graph.list(Op.If, [graph.binary(Op.Less, a, constant(graph, 0)), ifNegative, otherwise]);
}

export function truncate(graph: GraphBuilder, a: number): number {
  return bySign(graph, a, graph.unary(Op.Ceil, a), graph.unary(Op.Floor, a));
}

/** a to the nearest multiple of 10^−places, or with `towardsZero` to the nearest that is no larger in size. */
export function toPlaces(graph: GraphBuilder, a: number, places: number, towardsZero = false): number {
  const [zero, half, one, two, ten] = [0, 0.5, 1, 2, 10].map((value) => constant(graph, value));
  const choose = (...operands: number[]) => graph.list(Op.If, operands);
  const size = bySign(graph, a, graph.unary(Op.Negate, a), a);
  // Powers of ten are exact, but the tape would multiply by a constant's reciprocal. So they depend on a, harmlessly.
  const tenTo = (power: number) => choose(a, graph.binary(Op.Power, ten, bySign(graph, power, zero, power)), one);
  const digits = truncate(graph, places);
  const [up, down] = [tenTo(digits), tenTo(graph.unary(Op.Negate, digits))];
  const rescaled = (value: number, times: number, over: number) =>
    graph.binary(Op.Divide, graph.binary(Op.Multiply, value, times), over);

  const scaled = rescaled(size, up, down);
  const below = graph.unary(Op.Floor, scaled);
  const middle = graph.binary(Op.Sum, below, half);
  // Rounding may have brought `scaled` onto the middle. A remainder is exact: it is nearly `size` if the true value
  // lies above, nearly 0 if below, and 0 for a true tie.
  const rest = graph.binary(Op.Remainder, graph.binary(Op.Multiply, middle, down), size);
  const above = graph.binary(Op.Less, size, graph.binary(Op.Multiply, two, rest));
  const atMiddle = choose(rest, above, graph.binary(Op.Equal, graph.binary(Op.Remainder, below, two), one));
  const raised = choose(graph.binary(Op.Equal, scaled, middle), atMiddle, graph.binary(Op.Less, middle, scaled));
  let units = graph.binary(Op.Sum, below, raised);
  if (towardsZero) units = graph.binary(Op.Subtract, units, graph.binary(Op.Less, size, rescaled(units, down, up)));
  const result = rescaled(units, down, up);
  const signed = bySign(graph, a, graph.unary(Op.Negate, result), result);
  return choose(graph.binary(Op.Less, scaled, constant(graph, WHOLE)), signed, a);
}

/** a to this many significant digits. A count below 1 keeps them all. */
export function toDigits(graph: GraphBuilder, a: number, count: number): number {
  const digits = truncate(graph, graph.binary(Op.Subtract, count, constant(graph, 1)));
  const size = graph.list(Op.If, [a, bySign(graph, a, graph.unary(Op.Negate, a), a), constant(graph, 1)]);
  const places = graph.binary(Op.Subtract, digits, graph.unary(Op.Floor, graph.unary(Op.Log10, size)));
  return graph.list(Op.If, [graph.binary(Op.Less, count, constant(graph, 1)), a, toPlaces(graph, a, places)]);
}
