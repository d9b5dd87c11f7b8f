// The least that a model will cost, found without building it, so that absurd sizes are refused at once.
import { quotasOf, TooLarge, type Limits } from "./quotas.js";
import { Scope } from "./scope.js";
import type { Formula, Loops, Statement } from "./syntax.js";
import { ModelError } from "./tokens.js";

/** A parameter that takes no more steps than this is worked out, as later ranges may use it. */
const CHEAP = 10_000;
/** A fault costs a search of all names for a like one. */
const MAX_FAULTS = 20;

const boundsOf = ({ ranges }: Loops) => ranges.flatMap(({ first, last }) => [first, last]);

/** The parts that are always evaluated come first, and `sure` counts them. */
function partsOf(formula: Formula): { parts: readonly Formula[]; sure: number } {
  switch (formula.kind) {
    case "number":
      return { parts: [], sure: 0 };
    case "name":
      return { parts: formula.indices, sure: Infinity };
    case "negation":
      return { parts: [formula.operand], sure: 1 };
    case "choice":
      return { parts: [formula.condition, formula.yes, formula.no], sure: 1 };
    case "chain":
      return { parts: formula.operands, sure: ["and", "or"].includes(formula.operators[0]) ? 1 : Infinity };
    case "call": {
      const { condition } = formula.loops;
      return { parts: [...formula.operands, ...boundsOf(formula.loops), ...(condition ? [condition] : [])], sure: 0 };
    }
  }
}

function mentions(formula: Formula, name: string): boolean {
  return (
    (formula.kind === "name" && formula.name.text === name) ||
    partsOf(formula).parts.some((part) => mentions(part, name))
  );
}

/** Loops whose turns each take a fixed number of steps, and run further loops. */
interface Nest {
  readonly loops: Loops;
  steps: number;
  readonly inner: Nest[];
  /** For each range, whether the extent of a loop within it depends on its index. */
  shaping: readonly boolean[];
}

function boundsWithin({ loops, inner }: Nest, depth: number): Formula[] {
  return [...boundsOf(loops).slice(2 * depth), ...inner.flatMap((nest) => boundsWithin(nest, 0))];
}

/** What a condition may pass over is left out. */
function nestOf(loops: Loops, body: readonly Formula[]): Nest {
  const nest: Nest = { loops, steps: 0, inner: [], shaping: [] };
  const gather = (formula: Formula): void => {
    nest.steps++;
    if (formula.kind === "call") return void nest.inner.push(nestOf(formula.loops, formula.operands));
    const { parts, sure } = partsOf(formula);
    parts.slice(0, sure).forEach(gather);
  };
  (loops.condition ? [loops.condition] : body).forEach(gather);
  nest.shaping = loops.ranges.map(
    ({ name }, depth) => !!name && boundsWithin(nest, depth + 1).some((bound) => mentions(bound, name.text)),
  );
  return nest;
}

/** `turns` counts the runs of the body that no condition can prevent. Counting ends once the steps exceed `enough`. */
function leastCost(scope: Scope, whole: Nest, enough: number): { steps: number; turns: number } {
  let [steps, turns] = [0, 0];
  const count = (nest: Nest, depth: number, times: number): void => {
    const range = nest.loops.ranges[depth];
    if (!range) {
      steps += times * nest.steps;
      if (nest === whole && !nest.loops.condition) turns += times;
      for (const inner of nest.inner) count(inner, 0, times);
      return;
    }
    const [first, last] = scope.extent(range);
    if (last < first) return;
    steps += times * (last - first + 1);
    if (!range.name || !nest.shaping[depth]) return count(nest, depth + 1, times * (last - first + 1));
    for (let index = first; index <= last && steps <= enough; index++) {
      scope.bind(range.name.text, index);
      count(nest, depth + 1, times);
    }
    scope.bind(range.name.text);
  };
  count(whole, 0, 1);
  return { steps, turns };
}

function nestOfStatement(statement: Statement): Nest | undefined {
  switch (statement.kind) {
    case "var":
      return nestOf(statement.loops, Object.values(statement.settings));
    case "constraint":
      return nestOf(statement.loops, partsOf(statement.value).parts);
    case "param":
    case "let":
      return nestOf(statement.loops, [statement.value]);
    case "list":
      return nestOf({ ranges: [] }, statement.values);
    case "minimize":
    case "maximize":
      return nestOf({ ranges: [] }, [statement.value]);
  }
  return undefined;
}

/** Throws `TooLarge` for a model that is sure to exceed a limit. A statement whose ranges are unknown counts as free. */
export function checkSize(statements: readonly Statement[], limits: Limits): void {
  const { steps, entries, values } = quotasOf(limits);
  const scope = new Scope(quotasOf(limits));
  let faults = 0;
  for (const statement of statements) {
    const nest = nestOfStatement(statement);
    if (!nest) continue;
    try {
      const least = leastCost(scope, nest, steps.left);
      steps.spend(statement, least.steps);
      if (statement.kind === "var" || statement.kind === "constraint") entries.spend(statement, least.turns);
      else if (nest.loops.ranges.length > 0) values.spend(statement, least.turns);
      if (least.steps <= CHEAP) scope.declareNumbers(statement);
    } catch (error) {
      // The building meets a true fault again, in its turn.
      if (error instanceof TooLarge || !(error instanceof ModelError)) throw error;
      if (++faults === MAX_FAULTS) return;
    }
  }
}
