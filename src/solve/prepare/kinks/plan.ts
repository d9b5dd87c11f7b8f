// Decides which kinks can be rewritten. A maximum may give way to a variable that is at least as large wherever too
// large a value can only do harm, and so may a magnitude or a norm; a minimum is the mirror image. So each use of a node
// has a side to which it may err: 1 for above, −1 for below and 0 for neither. One node can have all three.
import { Op } from "../../../model/graph.js";
import type { ExpressionProblem } from "../../../model/problem.js";
import { Intervals } from "./intervals.js";
import { argumentsOf, baseOf, isLongLogSumExp, Trait, traitsOf } from "./outline.js";
import { Squares, type Weight } from "./squares.js";

/** A use of a node, negated or times the root of a weight. A node of −1 stands for 1. */
export interface Part {
  readonly node: number;
  readonly side: number;
  readonly negated?: boolean;
  readonly weight?: Weight;
}

/** A long logSumExp is smooth, and is rewritten only to keep the Hessian sparse. */
export type KinkKind = "abs" | "max" | "min" | "norm" | "logSumExp";

/**
 * What becomes of one use of a node. It is a kink of its parts; or its own operation on them; or, where a kink turns
 * out to be none, their sum or the square of the only one.
 */
export interface Step {
  readonly node: number;
  readonly side: number;
  readonly kind: KinkKind | "same" | "sum" | "square";
  readonly parts: readonly Part[];
  /** The constant among the arguments of a maximum or minimum, or an infinity. */
  readonly limit?: number;
}

/**
 * For a "conic" plan norms that cannot vanish are rewritten too. One for "derivatives" keeps terms that a parameter of 0
 * has switched off.
 */
export type Purpose = "smooth" | "conic" | "derivatives";

/** The side of a row that has a bound to heed on each side, and so is used twice. */
export const BOTH = 2;

export const useOf = (node: number, side: number): number => 3 * node + side + 1;

export class Plan {
  /** Each comes before those of its parts. */
  readonly steps: Step[] = [];
  /** The side of each row, and then of the objective. */
  readonly sides: Int8Array;
  /** By use: 1 more than a row that has it, or 0. */
  readonly owners: Int32Array;
  /** All that has been decided by values. Two plans of one graph with the same choices are the same. */
  readonly choices: number[] = [];
  readonly intervals: Intervals;
  /** The steps that give a kink variables, and those that leave one as it is. */
  readonly kinks: Step[] = [];
  readonly left: Step[] = [];
  /** Whether anything changes at all, and whether a norm stays only because it cannot vanish. */
  changes = false;
  sparesNorms = false;
  private readonly squares: Squares;
  /** Magnitudes whose kink a power or a factor takes away. */
  private readonly rounded = new Set<number>();

  constructor(
    readonly problem: ExpressionProblem,
    private readonly traits: Uint8Array,
    private readonly purpose: Purpose,
  ) {
    const { graph, roots } = problem;
    this.intervals = new Intervals(problem, traits);
    this.squares = new Squares(graph, traits, this.intervals);
    const owners = (this.owners = new Int32Array(3 * traits.length));
    const hasLinearTerms = new Uint8Array(roots.length);
    for (const row of problem.linear.row) hasLinearTerms[row] = 1;
    this.sides = new Int8Array(roots.length);
    roots.forEach((root, i) => {
      if (!(traits[root] & Trait.Kinked)) return;
      const side = (this.sides[i] = this.sideOfRow(i, hasLinearTerms[i] === 1));
      this.choices.push(side);
      for (const each of side === BOTH ? [1, -1] : [side]) owners[useOf(root, each)] = i + 1;
    });
    for (let node = traits.length - 1; node >= 0; node--) {
      if (!(traits[node] & Trait.Kinked)) continue;
      for (let side = -1; side <= 1; side++) {
        const owner = owners[useOf(node, side)];
        if (owner === 0) continue;
        const kink = this.kinkAt(node, side);
        const step = kink ?? this.smoothAt(node, side) ?? this.sameAt(node, side);
        if (kink) this.kinks.push(kink);
        else if (step.kind === "same" && this.isSharp(node)) this.left.push(step);
        this.steps.push(step);
        this.changes ||= step.kind !== "same";
        this.choices.push(Number(step.kind === "same"), step.parts.length);
        for (const part of step.parts) {
          this.choices.push(2 * useOf(part.node, part.side) + (part.negated ? 1 : 0));
          if (part.node >= 0) owners[useOf(part.node, part.side)] = owner;
        }
      }
    }
  }

  get hasNorms(): boolean {
    return this.kinks.some(({ kind }) => kind === "norm");
  }

  /** A bound that the row cannot pass, as in 0 ≤ |x| ≤ 1, does not count. */
  private sideOfRow(i: number, hasLinearTerms: boolean): number {
    const { roots, sense, constraintLower, constraintUpper } = this.problem;
    if (i === roots.length - 1) return sense === "maximize" ? -1 : 1;
    const [lower, upper] = [constraintLower[i], constraintUpper[i]];
    if (lower === -Infinity || upper === Infinity) return Number(upper < Infinity) - Number(lower > -Infinity);
    const [low, high] = hasLinearTerms ? [-Infinity, Infinity] : this.intervals.of(roots[i]);
    return lower <= low ? 1 : upper >= high ? -1 : lower < upper ? BOTH : 0;
  }

  private kinkAt(node: number, side: number): Step | undefined {
    const op = this.problem.graph.op[node];
    if (op === (side > 0 ? Op.Max : Op.Min) && side !== 0) return this.extremeAt(node, side);
    if (side <= 0) return undefined;
    if (isLongLogSumExp(this.problem.graph, node, this.problem.start.length))
      return { ...this.sameAt(node, side), kind: "logSumExp" };
    return op === Op.Abs ? { node, side, kind: "abs", parts: [this.inside(node, side)] } : this.normAt(node);
  }

  private isSharp(node: number): boolean {
    const op = this.problem.graph.op[node];
    if (op === Op.Abs) return !this.rounded.has(node);
    return op === Op.Min || op === Op.Max || this.squares.ofNorm(node) !== undefined;
  }

  /** A maximum takes in the maxima and magnitudes among its arguments, which then need no variables. */
  private extremeAt(node: number, side: number): Step | undefined {
    const { traits, intervals } = this;
    const { graph } = this.problem;
    const parts: Part[] = [];
    let most = -Infinity;
    for (let pending = [node], next; (next = pending.pop()) !== undefined;) {
      for (const each of argumentsOf(graph, next)) {
        if (!(traits[each] & (Trait.Varies | Trait.Parametric))) most = Math.max(most, side * intervals.valueOf(each));
        else if (graph.op[each] === graph.op[node] && !(traits[each] & Trait.Shared)) pending.push(each);
        else if (graph.op[each] === Op.Abs && side > 0) {
          const part = this.inside(each, side);
          // Where it may err, it has one sign.
          if (part.side >= 0) parts.push(part);
          if (part.side <= 0) parts.push({ ...part, negated: true });
        } else parts.push({ node: each, side });
      }
    }
    return most < Infinity ? { node, side, kind: side > 0 ? "max" : "min", parts, limit: side * most } : undefined;
  }

  private normAt(node: number): Step | undefined {
    const { intervals, traits } = this;
    const squares = this.squares.ofNorm(node);
    if (!squares) return undefined;
    const isPositive = (weight: Weight | undefined) => {
      while (weight && (weight.node === undefined || intervals.valueOf(weight.node) > 0)) weight = weight.rest;
      return !weight;
    };
    const keepsAway = squares.some(({ base, weight }) => {
      if (base >= 0 && (traits[base] & Trait.Varies || intervals.valueOf(base) === 0)) return false;
      return isPositive(weight);
    });
    if (keepsAway && this.purpose !== "conic") return void (this.sparesNorms = true);
    const parts = squares.map(({ base, weight }) => ({ node: base, side: this.outwards(base, 1), weight }));
    return { node, side: 1, kind: parts.length === 1 ? "abs" : "norm", parts };
  }

  /** Kinks that are none: |a|², ‖a‖², |a| where a has one sign, and 0·a. */
  private smoothAt(node: number, side: number): Step | undefined {
    const { intervals, traits, squares } = this;
    const { graph } = this.problem;
    const op = graph.op[node];
    if (op === Op.Abs) {
      const part = this.inside(node, side);
      const [low, high] = intervals.of(part.node);
      // A parameter that moves would bring the kink in, if it is at the interval's end.
      const clear = traits[part.node] & Trait.Parametric ? low > 0 || high < 0 : low >= 0 || high <= 0;
      return clear ? { node, side, kind: "sum", parts: [{ ...part, negated: low < 0 }] } : undefined;
    }
    if (op === Op.Multiply && this.purpose !== "derivatives") {
      if (argumentsOf(graph, node).some((each) => intervals.valueOf(each) === 0))
        return { node, side, kind: "sum", parts: [] };
    }
    const root = squares.rootOf(node);
    if (root < 0) return undefined;
    if (graph.op[root] === Op.Abs) return { node, side, kind: "square", parts: [this.inside(root, side)] };
    if (squares.ofNorm(root)) return { node, side, kind: "sum", parts: [{ node: baseOf(graph, root, 0.5), side }] };
    return undefined;
  }

  private sameAt(node: number, side: number): Step {
    const { intervals, traits } = this;
    const { graph } = this.problem;
    const each = argumentsOf(graph, node);
    const rounded = this.squares.roundedBy(node);
    for (const magnitude of rounded) this.rounded.add(magnitude);
    const parts: Part[] = [];
    for (let k = 0; k < each.length; k++) {
      const free = side !== 0 && rounded.length === 0 && traits[each[k]] & Trait.Kinked;
      parts.push({ node: each[k], side: free ? intervals.sideOf(node, k, side) : 0 });
    }
    return { node, side, kind: "same", parts };
  }

  /** The argument of a magnitude. */
  private inside(abs: number, side: number): Part {
    const { argument, argumentStart } = this.problem.graph;
    const node = argument[argumentStart[abs]];
    return { node, side: this.outwards(node, side) };
  }

  /** The side to which a node may err if its magnitude may err to `side`. */
  private outwards(node: number, side: number): number {
    return this.traits[node] & Trait.Kinked ? side * this.intervals.signOf(node) : 0;
  }
}

/** Undefined, at next to no cost, if the problem has no operation with a kink. */
export function planFor(
  problem: ExpressionProblem,
  purpose: Purpose,
  traits = traitsOf(problem.graph),
): Plan | undefined {
  return traits && new Plan(problem, traits, purpose);
}
