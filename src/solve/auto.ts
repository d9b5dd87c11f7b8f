// The `auto` choice.
import type { Structure } from "../model/structure.js";
import { readSettings } from "../settings.js";
import type { Attempts } from "./attempts.js";
import { runQpPlan } from "./auto-qp.js";
import { methods } from "./method-table.js";

export function runAuto(attempts: Attempts, structure: Structure): void {
  if (structure.quadraticProgram && runQpPlan(attempts, structure)) return;
  const method = methods["interior-point"];
  if (!method.refusal?.(structure))
    attempts.run("interior-point", (nlp, monitor) =>
      method.run(nlp, monitor, readSettings("options", method.settings)),
    );
}
