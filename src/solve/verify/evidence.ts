// Verifies claims that a problem has no solution, and says in the user's names what is at fault.
import { Ranges } from "../../linalg/bounds/ranges.js";
import { Vector } from "../../linalg/vectors/vector.js";
import { constraintName, variableName, type ProblemBase } from "../../model/problem.js";
import { isQuadratic } from "../../model/structure.js";
import { scoped } from "../../wasm/arena.js";
import type { Check } from "./check.js";
import { ConeCheck } from "./cone-check.js";

const MOST_NAMES = 8;
/** A certificate must rule out steps of this many times the size of x. Nonlinear rows allow a local statement only. */
const LOCAL_REACH = 1e2;
const LINEAR_REACH = 1e4;
/** A fall of this many times the objective's size, at a feasible point, bears out a claim that it has no lower bound. */
const BOTTOMLESS = 1e8;
const STEADY = 0.99;

/** The names of the entries of at least `least` in size, the largest first. An empty name is not the user's. */
export function leading(values: Float64Array, least: number, name: (i: number) => string): string {
  const found = [...values.keys()].filter((i) => values[i] !== 0 && Math.abs(values[i]) >= least && name(i));
  found.sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]));
  const names = found
    .slice(0, MOST_NAMES)
    .sort((i, j) => i - j)
    .map(name)
    .join(", ");
  return found.length > MOST_NAMES ? `${names} and ${found.length - MOST_NAMES} more` : names;
}

/** Describes the first variable or constraint whose bounds admit no value. */
export function crossedBounds(problem: ProblemBase): string | undefined {
  const search = (lower: Float64Array, upper: Float64Array, name: typeof variableName) => {
    for (let i = 0; i < lower.length; i++) {
      if (lower[i] > upper[i] || lower[i] === Infinity || upper[i] === -Infinity) {
        return `no value of ${name(problem, i)} lies between its lower bound ${lower[i]} and its upper bound ${upper[i]}`;
      }
    }
    return undefined;
  };
  return (
    search(problem.lower, problem.upper, variableName) ??
    search(problem.constraintLower, problem.constraintUpper, constraintName)
  );
}

/**
 * Names the constraints in conflict, if the multipliers just judged prove one: the violation that they weigh together
 * must exceed all that the linearized constraints can gain from any step within reach.
 */
export function conflict(problem: ProblemBase, check: Check): string | undefined {
  if (check instanceof ConeCheck) return check.conflict();
  const { nlp, at, y, rows, sizes, yardsticks, tolerance } = check;
  const variables = new Ranges(nlp.lower, nlp.upper);
  if (!(check.residuals.violation > Math.min(tolerance, 1e-6))) return undefined;
  return scoped(() => {
    const linear = !nlp.linearRows.includes(0);
    const weights = new Vector(nlp.m).absolute(y);
    const violation = -weights.dot(rows.room(y, at.constraints, new Vector(nlp.m)));
    const push = at.jacobian.transposeMultiplyAdd(-1, y, new Vector(nlp.n));
    const room = variables.room(push, at.x, new Vector(nlp.n));
    const size = new Vector(nlp.n).larger(yardsticks.ranges, sizes.variables);
    const step = size.clone().scale(linear ? LINEAR_REACH : LOCAL_REACH);
    const gain = step.smaller(step, room).dot(new Vector(nlp.n).absolute(push));
    if (!(violation - gain > 1e-10 * weights.dot(yardsticks.rows))) return undefined;

    const effects = at.jacobian.raiseToRowMaxima(yardsticks.rows.clone(), size);
    effects.product(effects, weights);
    const least = 1e-5 * effects.normInf();
    const bounds = leading(variables.dropDistant(push, room, size).product(push, size).data, least, (j) =>
      variableName(problem, j),
    );
    const names = leading(effects.data, least, (i) => constraintName(problem, i));
    return `${linear ? "no point" : "no point near this one"} satisfies ${names}${bounds && ` within the bounds on ${bounds}`}`;
  });
}

/** Names the variables that run away, if the point just judged is feasible with a bottomless objective. */
export function runaway(problem: ProblemBase, check: Check): string | undefined {
  if (check instanceof ConeCheck) return check.runaway();
  const { nlp, at, sizes, fall } = check;
  const moves = at.x.clone().axpy(-1, sizes.start.x);
  // A quadratic that has not begun to level out after so long a way never will.
  const steady = isQuadratic(nlp) && fall > 0 && -at.gradient.dot(moves) > STEADY * fall;
  const size = moves.quotient(moves, sizes.start.variables).normInf();
  if (
    !check.feasible ||
    !(fall >= BOTTOMLESS * Math.max(sizes.objective, sizes.start.objective) || (steady && size > LINEAR_REACH))
  )
    return undefined;
  const names = leading(moves.data, 1e-3 * size, (j) => variableName(problem, j));
  return `the objective improves without limit ${size > 1e2 ? `as these variables run away: ${names}` : "near this point"}`;
}

/** Names the function, and the operation where that is known, that is not finite at the point just judged. */
export function fault(problem: ProblemBase, check: Check): string | undefined {
  const { nlp, at } = check;
  const subject = (row: number) => (row === nlp.m ? "the objective" : `constraint ${constraintName(problem, row)}`);
  const found = nlp.findFault?.(at.x);
  if (found) return `${subject(found.row)} is not finite here, because of ${found.operation}`;
  const firstFault = (values: Vector) => values.data.findIndex((value) => !Number.isFinite(value));
  if (!Number.isFinite(at.objective)) return nlp.describeFault?.(at.x) ?? `the objective is ${at.objective} here`;
  const row = firstFault(at.constraints);
  if (row >= 0) return `${subject(row)} is ${at.constraints.data[row]} here`;
  const variable = firstFault(at.gradient);
  if (variable >= 0) return `the objective's derivative by ${variableName(problem, variable)} is not finite here`;
  const entry = firstFault(at.jacobian.values);
  return entry < 0 ? undefined : `a derivative of ${subject(nlp.jacobianPattern.row.data[entry])} is not finite here`;
}
