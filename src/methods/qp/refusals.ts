import type { Structure } from "../../model/structure.js";

export function unlessQuadratic({ quadraticProgram, linearConstraints }: Structure): string | undefined {
  if (quadraticProgram) return undefined;
  return linearConstraints ? "its objective is not known to be quadratic" : "it has nonlinear constraints";
}
