// What can be told of a graph's nodes without any values.
import { Op, weightsOf, type Graph } from "../../../model/graph.js";

/** Bits of a node's entry. All but `Shared`, which says that it is an argument twice, pass on to what is made of it. */
export const enum Trait {
  Varies = 1,
  Parametric = 2,
  Kinked = 4,
  Shared = 8,
  Used = 16,
}
const INHERITED = Trait.Varies | Trait.Parametric | Trait.Kinked;

export const argumentsOf = ({ argument, argumentStart }: Graph, node: number): Int32Array =>
  argument.subarray(argumentStart[node], argumentStart[node + 1]);

/** The weight of a `Dot`'s argument k. */
export const weightOf = (graph: Graph, node: number, k: number): number => weightsOf(graph)[graph.value[node] + k];

/** The argument of a node that raises it to this constant power, or −1. */
export function baseOf({ op, value, argument, argumentStart }: Graph, node: number, exponent: number): number {
  const first = argumentStart[node];
  if (op[node] === Op.Sqrt) return exponent === 0.5 ? argument[first] : -1;
  if (op[node] !== Op.Power) return -1;
  return op[argument[first + 1]] === Op.Constant && value[argument[first + 1]] === exponent ? argument[first] : -1;
}

/** A dense factorization whose order cubed is this many times the graph's size costs far more than all the rest. */
const DWARFING = 1e5;

/** Whether a node is a `LogSumExp` whose dense Hessian, in at most this many variables, may dwarf the problem. */
export function isLongLogSumExp({ op, argumentStart, argument }: Graph, node: number, variables = Infinity): boolean {
  if (op[node] !== Op.LogSumExp) return false;
  return Math.min(argumentStart[node + 1] - argumentStart[node], variables) ** 3 > DWARFING * argument.length;
}

const SHARP: readonly number[] = [Op.Abs, Op.Min, Op.Max, Op.Sqrt];

function mayHaveKinks(graph: Graph): boolean {
  const { op, value } = graph;
  if (SHARP.some((kind) => op.includes(kind))) return true;
  if (op.includes(Op.LogSumExp) && op.some((_, node) => isLongLogSumExp(graph, node))) return true;
  return value.includes(0.5) && op.some((_, node) => baseOf(graph, node, 0.5) >= 0);
}

export function findTraits(graph: Graph): Uint8Array {
  const { op, argument, argumentStart } = graph;
  const traits = new Uint8Array(op.length);
  for (let node = 0, k = 0; node < op.length; node++) {
    const kind = op[node];
    let own = kind === Op.Variable ? Trait.Varies : kind === Op.Parameter ? Trait.Parametric : 0;
    for (const end = argumentStart[node + 1]; k < end; k++) {
      const below = traits[argument[k]];
      own |= below & INHERITED;
      traits[argument[k]] = below | (below & Trait.Used ? Trait.Shared : Trait.Used);
    }
    const sharp = kind === Op.Abs || kind === Op.Min || kind === Op.Max || baseOf(graph, node, 0.5) >= 0;
    traits[node] = (sharp || isLongLogSumExp(graph, node)) && own & Trait.Varies ? own | Trait.Kinked : own;
  }
  return traits;
}

const known = /* @__PURE__ */ new WeakMap<Graph, Uint8Array | undefined>();

/** The traits of each node, or undefined for a graph that has no operation with a kink. */
export function traitsOf(graph: Graph): Uint8Array | undefined {
  if (!known.has(graph)) known.set(graph, mayHaveKinks(graph) ? findTraits(graph) : undefined);
  return known.get(graph);
}
