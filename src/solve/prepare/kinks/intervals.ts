// The values that nodes can take within the variables' bounds, and whether a node rises or falls with an argument.
import { compute, Evaluator } from "../../../model/builder/evaluator.js";
import { Op } from "../../../model/graph.js";
import type { ExpressionProblem } from "../../../model/problem.js";
import { baseOf, Trait, weightOf } from "./outline.js";

type Interval = readonly [low: number, high: number];

const ANY: Interval = [-Infinity, Infinity];

/** Functions of one argument that rise (1) or fall (−1) over their whole domain. */
const MONOTONE: Partial<Record<number, readonly [slope: number, from: number, to: number]>> = {
  [Op.Negate]: [-1, ...ANY],
  [Op.Exp]: [1, ...ANY],
  [Op.Expm1]: [1, ...ANY],
  [Op.Erf]: [1, ...ANY],
  [Op.Atan]: [1, ...ANY],
  [Op.Sinh]: [1, ...ANY],
  [Op.Tanh]: [1, ...ANY],
  [Op.Asinh]: [1, ...ANY],
  [Op.Sqrt]: [1, 0, Infinity],
  [Op.Log]: [1, 0, Infinity],
  [Op.Log10]: [1, 0, Infinity],
  [Op.Log1p]: [1, -1, Infinity],
  [Op.Acosh]: [1, 1, Infinity],
  [Op.Asin]: [1, -1, 1],
  [Op.Atanh]: [1, -1, 1],
  [Op.Acos]: [-1, -1, 1],
};

const hull = (...values: number[]): Interval => [Math.min(...values), Math.max(...values)];
const times = (a: number, b: number) => (a === 0 || b === 0 ? 0 : a * b);
const product = ([a, b]: Interval, [c, d]: Interval) => hull(times(a, c), times(a, d), times(b, c), times(b, d));
const magnitude = ([a, b]: Interval): Interval => [Math.max(a, -b, 0), Math.max(-a, b)];
const inverse = ([a, b]: Interval): Interval =>
  a >= 0 ? [1 / b, 1 / Math.abs(a)] : b <= 0 ? [-1 / Math.abs(b), 1 / a] : ANY;

function power(base: Interval, exponent: number): Interval {
  const [low, high] = exponent % 2 === 0 ? magnitude(base) : base;
  const raised = hull(
    ...[Number.isInteger(exponent) ? low : Math.max(low, 0), high].map((a) => a ** Math.abs(exponent)),
  );
  return exponent < 0 ? inverse(raised) : raised;
}

/**
 * The interval of a kink also holds all that a variable which stands in for it can be. So it is open on the side to
 * which that may stray, unless it can keep its sign with room to spare: a bound that was reached would take a share of
 * the user's multipliers.
 */
export class Intervals {
  private readonly evaluator: Evaluator;
  private ends: Float64Array | undefined;

  constructor(
    private readonly problem: ExpressionProblem,
    private readonly traits: Uint8Array,
  ) {
    this.evaluator = new Evaluator(problem.graph, [], problem.parameters);
  }

  /** The value of a node without variables, and NaN for any other. */
  valueOf(node: number): number {
    const { op, value } = this.problem.graph;
    if (op[node] === Op.Constant) return value[node];
    return this.traits[node] & Trait.Varies ? NaN : (this.evaluator.valueOf(node) as number);
  }

  of(node: number): Interval {
    if (!(this.traits[node] & Trait.Varies)) return hull(this.valueOf(node));
    const ends = this.ends ?? this.findAll();
    return [ends[2 * node], ends[2 * node + 1]];
  }

  /** 1 if the node is never negative, −1 if it is never positive, and 0 if it may be either, or is always 0. */
  signOf(node: number): number {
    const [low, high] = this.of(node);
    return Number(low >= 0) - Number(high <= 0);
  }

  /**
   * The side to which argument k may err if the node may err to `side`: 1 is above, −1 below, and 0 neither. An
   * argument may not err into a function's domain from outside it.
   */
  sideOf(node: number, k: number, side: number): number {
    const { op, argument, argumentStart } = this.problem.graph;
    const first = argumentStart[node];
    const [own, other] = [argument[first + k], argument[first + 1 - k]];
    const within = (slope: number, from: number, to: number) => {
      const edge = side * slope > 0 ? from : to;
      if (!Number.isFinite(edge)) return side * slope;
      const [low, high] = this.of(own);
      return (side * slope > 0 ? low >= edge : high <= edge) ? side * slope : 0;
    };
    // prettier-ignore
    switch (op[node]) {
      case Op.Sum: case Op.LogSumExp: case Op.Min: case Op.Max: return side;
      case Op.Dot: return side * Math.sign(weightOf(this.problem.graph, node, k));
      case Op.Subtract: return k === 0 ? side : -side;
      case Op.Multiply: return side * this.signOf(other);
      case Op.Divide: return side * this.signOf(other) * (k === 0 ? 1 : -Math.abs(this.signOf(own)));
      case Op.Abs: case Op.Cosh: return side * this.signOf(own);
      case Op.If: return k === this.branchOf(node) ? side : 0;
      case Op.Power: break;
      default: {
        const rule = MONOTONE[op[node]];
        return rule ? within(...rule) : 0;
      }
    }
    if (k === 1) {
      const [low, high] = this.of(other);
      return low >= 1 ? side : low > 0 && high <= 1 ? -side : 0;
    }
    const exponent = this.valueOf(other);
    const slope = this.signOf(other);
    if (Number.isNaN(exponent)) return this.signOf(own) > 0 ? side * slope : 0;
    if (!Number.isInteger(exponent)) return within(slope, 0, Infinity);
    if (exponent % 2 === 0) return side * slope * this.signOf(own);
    return exponent > 0 || this.signOf(own) !== 0 ? side * slope : 0;
  }

  /** Which argument an if-then-else always takes, or −1. */
  private branchOf(node: number): number {
    const { argument, argumentStart } = this.problem.graph;
    const condition = this.valueOf(argument[argumentStart[node]]);
    return Number.isNaN(condition) ? -1 : condition === 0 ? 2 : 1;
  }

  private findAll(): Float64Array {
    const { traits, problem } = this;
    const ends = (this.ends = new Float64Array(2 * traits.length));
    for (let node = 0; node < traits.length; node++) {
      const [low, high] = traits[node] & Trait.Varies ? this.find(node, ends) : this.of(node);
      ends[2 * node] = Number.isNaN(low) ? -Infinity : low;
      ends[2 * node + 1] = Number.isNaN(high) || baseOf(problem.graph, node, 0.5) >= 0 ? Infinity : high;
    }
    return ends;
  }

  private find(node: number, ends: Float64Array): Interval {
    const { graph, lower, upper } = this.problem;
    const { value, argument, argumentStart } = graph;
    const [op, first, end] = [graph.op[node] as Op, argumentStart[node], argumentStart[node + 1]];
    if (op === Op.Variable) return [lower[value[node]], upper[value[node]]];
    if (op === Op.Dot || op === Op.Sum || op === Op.Subtract) {
      let [low, high] = [0, 0];
      for (let k = first; k < end; k++) {
        const factor = op === Op.Dot ? weightOf(graph, node, k - first) : op === Op.Subtract && k > first ? -1 : 1;
        low += factor * ends[2 * argument[k] + (factor > 0 ? 0 : 1)];
        high += factor * ends[2 * argument[k] + (factor > 0 ? 1 : 0)];
      }
      return [low, high];
    }
    if (op === Op.Min || op === Op.Max || op === Op.LogSumExp) {
      const each = argument.subarray(first, end);
      const [low, high] = [0, 1].map((side) =>
        compute(
          op,
          Array.from(each, (k) => ends[2 * k + side]),
        ),
      );
      if (op === Op.Min) return [low > 0 ? low / 2 : -Infinity, high];
      return [low, op === Op.LogSumExp ? high : high < 0 ? high / 2 : Infinity];
    }

    const [left, right] = [argument[first], argument[end - 1]];
    const [a, b] = [this.of(left), this.of(right)];
    // prettier-ignore
    switch (op) {
      case Op.Multiply: return left === right ? power(a, 2) : product(a, b);
      case Op.Divide: return product(a, inverse(b));
      case Op.Power: return b[0] === b[1] ? power(a, b[0]) : a[0] >= 0 ? [0, Infinity] : ANY;
      case Op.Abs: return [magnitude(a)[0], Infinity];
      case Op.Cosh: return hull(...magnitude(a).map(Math.cosh));
      case Op.Sin: case Op.Cos: return [-1, 1];
      case Op.If: return hull(...this.of(argument[first + 1]), ...b);
    }
    const [, from, to] = MONOTONE[op] ?? [];
    if (from === undefined || to === undefined) return ANY;
    return hull(compute(op, [Math.max(a[0], from)]), compute(op, [Math.min(a[1], to)]));
  }
}
