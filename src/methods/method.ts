import type { Nlp } from "../model/nlp.js";
import type { Structure } from "../model/structure.js";
import type { Monitor } from "../parts/monitor.js";
import type { Settings, SettingTable } from "../settings.js";

/** A row of the method table. */
export interface Method<Table extends SettingTable = SettingTable> {
  /** What to choose it for, as `karush methods` prints it. */
  readonly summary: string;
  /** Its own options, which users give beside the common ones. */
  readonly settings: Table;
  /** Why a problem is outside its class, as in "it has nonlinear constraints"; otherwise undefined. */
  refusal?(structure: Structure): string | undefined;
  /** Whether it forms the Hessian of a problem that has one. If not, nothing else in its solve does. */
  readonly formsHessian?: boolean;
  /** Whether it calls functions only where the linear constraints hold. Nothing else in its solve then leaves them. */
  readonly keepsLinearRows?: boolean;
  /** Whether these settings state a part of the problem in the user's units, so that it must not be scaled. */
  needsUsersUnits?(settings: Settings<Table>): boolean;
  /** The relative error that the user has declared for the values of functions. */
  noise?(settings: Settings<Table>): number;
  /** Runs inside the solve's arena until the monitor ends it, or it calls `monitor.stop`. Leaves `nlp` unchanged. */
  run(nlp: Nlp, monitor: Monitor, settings: Settings<Table>): void;
}

/** Infers the types of a method's options from its table. */
export function defineMethod<Table extends SettingTable>(method: Method<Table>): Method<Table> {
  return method;
}

/** Thrown by `run` for a refusal that takes computation to find, such as a nonconvex objective. It is no Error, as
 * `auto` meets many and a stack trace costs more than a small solve. */
export class Refusal {
  constructor(readonly message: string) {}
}
