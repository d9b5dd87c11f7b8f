// A problem whose kinks have been rewritten, with the way there and the way back.
import { Evaluator } from "../../../model/builder/evaluator.js";
import type { Auxiliaries, OriginalNlp, Start, TypicalSizes } from "../../../model/nlp.js";
import { constraintName, variableName, type ExpressionProblem } from "../../../model/problem.js";
import type { CheckedStart } from "../../options.js";
import { liftMultipliers } from "./lift.js";
import type { Plan } from "./plan.js";
import { rewrite, type Kink, type NormForm, type Rewrite } from "./rewrite.js";
import { coverMultipliers, rootPlace, settle } from "./settle.js";

/** A run starts with a norm at no less than these shares of its size, as s = u = 0 is stationary whatever the rest. */
const OFF_TIP = { cold: 1e-1, warm: 1e-6 };
const ROUNDING = 1e-10;
/** So many rewrites of one model are kept, for parameters that change sign and back. */
const MOST_KEPT = 6;

interface Kept extends Pick<ExpressionProblem, "graph" | "linear"> {
  readonly choices: readonly number[];
  readonly rewrite: Rewrite;
}

/** By a model's `roots`. A rewrite that is found here again finds its tapes again too. */
const kept = /* @__PURE__ */ new WeakMap<Int32Array, Kept[]>();

function keptRewrite(plan: Plan, form: NormForm): Rewrite {
  const { roots, graph, linear, start } = plan.problem;
  const choices = [start.length].concat(plan.choices);
  const others = kept.get(roots) ?? [];
  const fits = (entry: Kept) =>
    entry.rewrite.form === form &&
    entry.graph === graph &&
    entry.linear === linear &&
    entry.choices.length === choices.length &&
    entry.choices.every((choice, k) => choice === choices[k]);
  const entry = others.find(fits) ?? { graph, linear, choices, rewrite: rewrite(plan, form) };
  kept.set(roots, [entry, ...others.filter((other) => other !== entry)].slice(0, MOST_KEPT));
  return entry.rewrite;
}

function padded(values: ArrayLike<number>, length: number, rest = 0): Float64Array {
  const longer = new Float64Array(length).fill(rest, values.length);
  longer.set(values);
  return longer;
}

/** The typical length of a norm in the product form. */
export function sizeOf({ row, parts }: Kink, { rows }: TypicalSizes): number {
  return rows.slice(row, row + parts.length).max();
}

export class Smoothed {
  readonly original: ExpressionProblem;
  readonly rewrite: Rewrite;
  /** The kinks' variables and rows have empty names, and messages pass over them. */
  readonly problem: ExpressionProblem;
  /** The first of the rows that hold the lower bounds of split ones. */
  readonly firstSplit: number;

  /** In the "cone" form the problem lacks the cones. The "rounded" form needs a radius for each norm. */
  constructor(
    plan: Plan,
    form: NormForm,
    private readonly radii?: readonly number[],
  ) {
    const original = (this.original = plan.problem);
    const { graph, roots, linear, variables: n, kinks, split } = (this.rewrite = keptRewrite(plan, form));
    const m = roots.length - 1;
    this.firstSplit = m - split.length;
    const [lower, upper] = [padded(original.lower, n, -Infinity), padded(original.upper, n, Infinity)];
    const [constraintLower, constraintUpper] = [
      padded(original.constraintLower, m),
      padded(original.constraintUpper, m),
    ];
    for (let i = 0; i < original.constraintLower.length; i++) {
      if (plan.sides[i] === 1) constraintLower[i] = -Infinity;
      if (plan.sides[i] === -1) constraintUpper[i] = Infinity;
    }
    split.forEach((i, k) => {
      [constraintLower[this.firstSplit + k], constraintUpper[this.firstSplit + k]] = [constraintLower[i], Infinity];
      constraintLower[i] = -Infinity;
    });
    for (const kink of kinks) {
      const { kind, node, variable: t, row, parts, limit } = kink;
      if (kind === "abs") lower.fill(0, t, t + 2);
      else if (kind === "max") [lower[t], upper[t]] = [limit, plan.intervals.of(node)[1]];
      else if (kind === "min") [lower[t], upper[t]] = [plan.intervals.of(node)[0], limit];
      else if (kind === "logSumExp") constraintLower[row] = -Infinity;
      else if (form === "polar") lower[t] = 0;
      else if (form === "product") lower[rootPlace(kink)] = 0;
      if (kind === "max") constraintLower.fill(-Infinity, row, row + parts.length);
      if (kind === "min") constraintUpper.fill(Infinity, row, row + parts.length);
    }
    if (radii) this.norms.forEach(({ variable }, k) => (lower[variable] = upper[variable] = radii[k]));

    const { sense, parameters, variableSizes, constraintSizes, objectiveSize } = original;
    const sourceOf = (i: number) => (i < original.constraintLower.length ? i : split[i - this.firstSplit]);
    let [variableNames, constraintNames]: (string[] | undefined)[] = [];
    // prettier-ignore
    this.problem = {
      kind: "expression", sense, graph, roots, linear, parameters, lower, upper, constraintLower, constraintUpper, objectiveSize,
      start: this.firstStart(),
      variableSizes: variableSizes && padded(variableSizes, n),
      constraintSizes: constraintSizes && constraintLower.map((_, i) => constraintSizes[sourceOf(i)] ?? 0),
      get variableNames() {
        return (variableNames ??= Array.from(lower, (_, j) => (j < original.start.length ? variableName(original, j) : "")));
      },
      get constraintNames() {
        return (constraintNames ??= Array.from(constraintLower, (_, i) => (sourceOf(i) >= 0 ? constraintName(original, sourceOf(i)) : "")));
      },
    };
  }

  get norms(): Kink[] {
    return this.rewrite.kinks.filter(({ kind }) => kind === "norm");
  }

  /** The user's x, within its bounds for the sake of the kinks, with their variables. */
  lifted(x: Float64Array): Float64Array {
    const { lower, upper, parameters } = this.original;
    const all = padded(x, this.rewrite.variables);
    for (let j = 0; j < x.length; j++) all[j] = Math.min(Math.max(x[j], lower[j]), upper[j]);
    const { radii } = this;
    if (radii) this.norms.forEach(({ variable }, k) => (all[variable] = radii[k]));
    settle(this.rewrite, parameters, all);
    all.set(x);
    return all;
  }

  /** Sizes are taken from the start, so a kink's variable that is mere rounding there begins at 0. */
  private firstStart(): Float64Array {
    const { start } = this.original;
    const all = this.lifted(start);
    if (start.every((value) => value === 0)) return all;
    const beside = this.lifted(start.map((value, j) => value * (1 + ROUNDING * Math.cos(j))));
    return all.map((value, j) => (j >= start.length && Math.abs(beside[j] - value) >= Math.abs(value) ? 0 : value));
  }

  /** The kinks' own multipliers are left at 0. `sign` is that of a multiplier at an upper bound. */
  liftedStart({ x, y, z }: CheckedStart, sign = this.original.sense === "maximize" ? -1 : 1): CheckedStart {
    const { variables, roots, split } = this.rewrite;
    const rows = y && padded(y, roots.length - 1);
    split.forEach((i, k) => {
      if (rows && sign * rows[i] < 0) [rows[i], rows[this.firstSplit + k]] = [0, rows[i]];
    });
    return { x: this.lifted(x), y: rows, z: z && padded(z, variables) };
  }

  usersMultipliers(y: Float64Array): Float64Array {
    const own = y.slice(0, this.original.constraintLower.length);
    this.rewrite.split.forEach((i, k) => (own[i] += y[this.firstSplit + k]));
    return own;
  }

  /** The user's variables within their bounds, and the user's objective there. */
  usersPoint(all: Float64Array, objective: number): { x: Float64Array; objective: number } {
    const { graph, roots, linear, parameters, lower, upper } = this.original;
    const x = lower.map((low, j) => Math.min(Math.max(all[j], low), upper[j]));
    const m = roots.length - 1;
    let value = roots[m] < 0 ? 0 : (new Evaluator(graph, x, parameters).valueOf(roots[m]) as number);
    linear.row.forEach((row, k) => (value += row === m ? linear.coefficient[k] * x[linear.variable[k]] : 0));
    // A term that is switched off by a factor of 0 need not be defined.
    return { x, objective: Number.isNaN(value + objective) ? objective : value };
  }

  /** Adds to the functions of `problem` what the solve must know about the kinks. */
  complete(nlp: OriginalNlp): OriginalNlp {
    const { rewrite, original, firstSplit } = this;
    const m = original.constraintLower.length;
    if (rewrite.kinks.length === 0) return nlp;
    const norms = rewrite.form === "product" ? this.norms : [];
    const auxiliaries: Auxiliaries = {
      settle({ data: x }, { data: y }, { rows: { data: size } }, tolerance, weight) {
        // A conflict of the rewritten rows is one of the user's, but its proof holds elsewhere only if they are linear.
        if (weight === 0 && nlp.linearRows.includes(0)) for (const norm of norms) coverMultipliers(norm, y);
        else settle(rewrite, original.parameters, x, { y, tolerance, negligible: (row) => tolerance * size[row] });
      },
      lift(start, sizes) {
        if (!start.y || !start.z) return start;
        const [x, y, z] = [start.x, start.y, start.z].map((values) => Float64Array.from(values));
        liftMultipliers(nlp, sizes, { x, y, z }, original.start.length, [m, firstSplit]);
        return { x, y, z };
      },
      loosen({ x: given, y }: Start, sizes) {
        const x = Float64Array.from(given);
        for (const norm of norms) {
          const size = sizeOf(norm, sizes);
          const least = (y ? OFF_TIP.warm : OFF_TIP.cold) * size;
          if (x[norm.variable] > OFF_TIP.warm * size) continue;
          [x[norm.variable], x[rootPlace(norm)]] = [least / 2, Math.sqrt(least)];
        }
        return x;
      },
    };
    const { findFault } = nlp;
    return Object.assign(nlp, {
      auxiliaries,
      findFault(x) {
        const fault = findFault?.(x);
        if (!fault || fault.row < m || fault.row >= firstSplit) return fault;
        const owner = rewrite.kinks.findLast(({ row }) => row <= fault.row)?.owner ?? m;
        return { ...fault, row: owner < m ? owner : nlp.m };
      },
    } satisfies Partial<OriginalNlp>);
  }
}
