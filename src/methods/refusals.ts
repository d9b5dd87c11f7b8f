// Reasons for which several methods refuse a problem.
import type { Structure } from "../model/structure.js";

const MOST_VARIABLES = 2500;
const MOST_JACOBIAN_ENTRIES = 25_000_000;

/** The refusal of a method that holds dense matrices. With `slacks`, each inequality adds a variable. */
export function tooLargeForDense({ n, equalities, inequalities }: Structure, slacks = false): string | undefined {
  const variables = n + (slacks ? inequalities : 0);
  const rows = equalities + inequalities;
  if (variables > MOST_VARIABLES) {
    const counted = variables > n ? "variables and inequalities" : "variables";
    return `it has ${variables} ${counted}, and the method's dense matrices allow ${MOST_VARIABLES}`;
  }
  if (variables * rows <= MOST_JACOBIAN_ENTRIES) return undefined;
  return `its Jacobian is ${rows} × ${variables}, and the method's dense matrices allow ${MOST_JACOBIAN_ENTRIES} entries`;
}

export function unlessEqualities({ inequalities, bounded }: Structure): string | undefined {
  if (inequalities > 0) return "it has inequality constraints";
  return bounded > 0 ? "it has bounds on its variables" : undefined;
}

export function unlessDenseEqualities(structure: Structure): string | undefined {
  return unlessEqualities(structure) ?? tooLargeForDense(structure);
}

export function unlessUnconstrained(structure: Structure): string | undefined {
  return structure.equalities + structure.inequalities > 0 ? "it has constraints" : unlessEqualities(structure);
}

export function unlessQuadratic({ quadraticProgram, linearConstraints }: Structure): string | undefined {
  if (quadraticProgram) return undefined;
  return linearConstraints ? "its objective is not known to be quadratic" : "it has nonlinear constraints";
}

export function unlessEqualityQp(structure: Structure): string | undefined {
  const { inequalities, bounded } = structure;
  return unlessQuadratic(structure) ?? (inequalities + bounded > 0 ? "it has inequalities or bounds" : undefined);
}
