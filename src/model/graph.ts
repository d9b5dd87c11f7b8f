// Expressions as a directed acyclic graph in flat arrays: plain data that can cross to a worker.

/**
 * Node kinds. Comparisons and logic give 0 or 1; `If` takes a condition and two values. Stored problems hold these
 * numbers, so a new kind goes at the end.
 */
export const Op = {
  Constant: 0,
  Variable: 1,
  Parameter: 2,
  // Any number of arguments.
  Sum: 3,
  Min: 4,
  Max: 5,
  // Three.
  If: 6,
  // Two.
  Subtract: 7,
  Multiply: 8,
  Divide: 9,
  Power: 10,
  Remainder: 11,
  Atan2: 12,
  Less: 13,
  LessEqual: 14,
  Equal: 15,
  NotEqual: 16,
  And: 17,
  Or: 18,
  // One.
  Negate: 19,
  Not: 20,
  Abs: 21,
  Floor: 22,
  Ceil: 23,
  Sqrt: 24,
  Exp: 25,
  Log: 26,
  Log10: 27,
  Sin: 28,
  Cos: 29,
  Tan: 30,
  Asin: 31,
  Acos: 32,
  Atan: 33,
  Sinh: 34,
  Cosh: 35,
  Tanh: 36,
  Asinh: 37,
  Acosh: 38,
  Atanh: 39,
  Erf: 40,
  Log1p: 41,
  Expm1: 42,
  // Any number again.
  /** log Σ exp(argument k). It is smooth and convex, and rises with each argument. */
  LogSumExp: 43,
  /** A row of a stored matrix times a vector: Σ weight[value + k]·(argument k). See `Graph.weight`. */
  Dot: 44,
} as const;
export type Op = (typeof Op)[keyof typeof Op];

/** Every node comes after its arguments, and may be the argument of many. */
export interface Graph {
  readonly op: Uint8Array;
  /** A constant's value, the index of a variable or parameter, or where the weights of a `Dot` start. */
  readonly value: Float64Array;
  /** The arguments of node k are `argument[argumentStart[k]]` to `argument[argumentStart[k + 1] − 1]`. */
  readonly argumentStart: Int32Array;
  readonly argument: Int32Array;
  /**
   * The entries of stored matrices, row after row: finite numbers, without the zeros. A `Dot` lists its arguments like
   * any other node, and they may be any nodes. Argument k of it, counted from 0, has the weight `weight[value + k]`.
   * So a pass that copies or replaces arguments need only keep the node's `value` and this array. A graph with no
   * `Dot` may lack it: read it by `weightsOf`.
   */
  readonly weight?: Float64Array;
}

export const weightsOf = (graph: Graph): Float64Array => graph.weight ?? new Float64Array(0);

const RECENT_CONSTANTS = 64;

function doubled<T extends Uint8Array | Int32Array | Float64Array>(array: T, least = 0): T {
  const larger = new (array.constructor as new (length: number) => T)(Math.max(2 * array.length, least));
  larger.set(array);
  return larger;
}

/** Appends nodes, each known by the number that it returns. */
export class GraphBuilder {
  private op: Uint8Array = new Uint8Array(64);
  private value: Float64Array = new Float64Array(64);
  private argumentStart: Int32Array = new Int32Array(64);
  private argument: Int32Array = new Int32Array(64);
  private weight: Float64Array = new Float64Array(0);
  private readonly recentConstants = new Int32Array(RECENT_CONSTANTS);
  private nodes = 0;
  private argumentCount = 0;
  private weightCount = 0;

  /** A builder whose first nodes are those of `graph`, which stays as it is. */
  static continuing(graph: Graph): GraphBuilder {
    const { op, value, argumentStart, argument } = graph;
    const [builder, weight] = [new GraphBuilder(), weightsOf(graph)];
    [builder.nodes, builder.argumentCount, builder.weightCount] = [op.length, argument.length, weight.length];
    builder.op = doubled(op, op.length + 2);
    builder.value = doubled(value, op.length + 2);
    builder.argumentStart = doubled(argumentStart);
    // These are full, and so are copied before anything is added.
    builder.argument = argument;
    builder.weight = weight;
    return builder;
  }

  /** A constant that was met lately gets the same node again, as large models repeat a few of them. */
  leaf(op: typeof Op.Constant | typeof Op.Variable | typeof Op.Parameter, value: number): number {
    if (op !== Op.Constant) return this.close(op, value);
    const place = (value * 1031) & (RECENT_CONSTANTS - 1);
    const node = this.recentConstants[place];
    if (node < this.nodes && this.op[node] === op && Object.is(this.value[node], value)) return node;
    return (this.recentConstants[place] = this.close(op, value));
  }

  unary(op: Op, a: number): number {
    this.push(a);
    return this.close(op, 0);
  }

  binary(op: Op, a: number, b: number): number {
    this.push(a);
    this.push(b);
    return this.close(op, 0);
  }

  /** A node whose arguments are nodes[from] to nodes[to − 1]. */
  list(op: Op, nodes: ArrayLike<number>, from = 0, to = nodes.length): number {
    for (let k = from; k < to; k++) this.push(nodes[k]);
    return this.close(op, 0);
  }

  /** The node Σ weights[k]·nodes[k], for k from `from` to `to` − 1. The weights are copied, and zeros left out. */
  dot(weights: ArrayLike<number>, nodes: ArrayLike<number>, from = 0, to = nodes.length): number {
    this.reserveWeights(to - from);
    const { weight, argument, weightCount, argumentCount } = this;
    let count = 0;
    for (let k = from; k < to; k++) {
      if (weights[k] === 0) continue;
      weight[weightCount + count] = weights[k];
      argument[argumentCount + count++] = nodes[k];
    }
    this.weightCount += count;
    this.argumentCount += count;
    return this.close(Op.Dot, weightCount);
  }

  /** Makes room for this many more entries of matrices, so that a large one is not moved as it comes in. */
  reserveWeights(count: number): void {
    const weights = this.weightCount + count;
    const entries = this.argumentCount + count;
    if (weights > this.weight.length) this.weight = doubled(this.weight, weights);
    if (entries > this.argument.length) this.argument = doubled(this.argument, entries + (entries >> 2));
  }

  /** The nodes so far. Later ones do not change it. */
  graph(): Graph {
    return {
      op: this.op.subarray(0, this.nodes),
      value: this.value.subarray(0, this.nodes),
      argumentStart: this.argumentStart.subarray(0, this.nodes + 1),
      argument: this.argument.subarray(0, this.argumentCount),
      weight: this.weight.subarray(0, this.weightCount),
    };
  }

  private push(node: number): void {
    if (this.argumentCount === this.argument.length) this.argument = doubled(this.argument, 64);
    this.argument[this.argumentCount++] = node;
  }

  private close(op: Op, value: number): number {
    if (this.nodes + 1 === this.op.length) {
      this.op = doubled(this.op);
      this.value = doubled(this.value);
      this.argumentStart = doubled(this.argumentStart);
    }
    this.op[this.nodes] = op;
    this.value[this.nodes] = value;
    this.argumentStart[this.nodes + 1] = this.argumentCount;
    return this.nodes++;
  }
}
