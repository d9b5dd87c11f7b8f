import { checkKeys, describe, readNumbers } from "../arguments.js";
import { InputError } from "../errors.js";
import type { Vector } from "../linalg/vectors/vector.js";
import type { Reusables } from "../model/reusables.js";
import type { Progress } from "../parts/monitor.js";
import {
  callback,
  choice,
  flag,
  numeric,
  observer,
  readKnown,
  readOne,
  type Setting,
  type Settings,
} from "../settings.js";
import { methods, type Methods } from "./iterate/method-table.js";
import type { ResultData } from "./result.js";

/** What `warmStart` takes from an earlier result. */
export interface EarlierResult {
  readonly x: ArrayLike<number>;
  readonly multipliers?: ArrayLike<number>;
  readonly boundMultipliers?: ArrayLike<number>;
}

/** The options that every method takes. */
export interface CommonOptions {
  /** The largest relative residual of an `optimal` point. Default 1e-8. */
  tolerance?: number;
  /** Over all methods that run. Default 3000. */
  maxIterations?: number;
  /** In seconds. */
  timeLimit?: number;
  /** Called at the start and after each iteration. Return `false` to stop. */
  onIteration?: (progress: Progress) => unknown;
  /** An earlier result on a problem of the same size, to start from. */
  warmStart?: EarlierResult;
  /** `false` gives the methods the problem as it is written, with no presolve or scaling. The check stays the same. */
  scaling?: boolean;
  /** @internal Polled often, also inside long phases; `true` cancels the run. */
  interrupted?: () => boolean;
}

/** What the option `method` takes. */
export type MethodName = "auto" | keyof Methods;

/** The common options, and those of the method that `method` names. */
export type Options = (
  | { method?: "auto" }
  | { [Name in keyof Methods]: { method: Name } & Partial<Settings<Methods[Name]["settings"]>> }[keyof Methods]
) &
  CommonOptions;

export interface CheckedStart {
  readonly x: Float64Array;
  readonly y: Float64Array | undefined;
  readonly z: Float64Array | undefined;
}

const earlierResult: Setting<CheckedStart | undefined> = {
  fallback: undefined,
  read(field, value) {
    if (typeof value !== "object" || value === null || !("x" in value)) {
      throw new InputError(field, `expected an earlier result, got ${describe(value)}`);
    }
    const { x, multipliers: y, boundMultipliers: z } = value as EarlierResult;
    return {
      x: readNumbers(`${field}.x`, x),
      y: y === undefined ? y : readNumbers(`${field}.multipliers`, y),
      z: z === undefined ? z : readNumbers(`${field}.boundMultipliers`, z),
    };
  },
};

export const commonSettings = {
  tolerance: numeric(1e-8, { above: 0, below: 1 }),
  maxIterations: numeric(3000, { min: 0, integer: true }),
  timeLimit: numeric(Infinity, { min: 0 }),
  onIteration: observer<Progress>(),
  warmStart: earlierResult,
  scaling: flag(true),
  interrupted: callback<() => boolean>(),
};

export interface CheckedOptions extends Settings<typeof commonSettings> {
  readonly method: string;
  /** The named method's own options. */
  readonly settings: Record<string, unknown>;
  /** Told of each iterate before `onIteration` is, with the multipliers of the minimization and the totals so far. */
  readonly observe?: (progress: Progress, y: Vector, totals: Totals) => void;
  /** The largest residual of an `acceptable` point, in place of the check's own limits. */
  readonly acceptable?: number;
  /** What earlier solves of the same model have kept. */
  readonly reusables?: Reusables;
  /** A point that a cancelled run has left. It is verified, and no method runs. */
  readonly salvaged?: { readonly method: string; readonly x: Float64Array; readonly y: Float64Array };
}

export type Totals = Pick<ResultData, "methodsTried" | "iterations" | "evaluations">;

const methodChoice = choice("auto", ...Object.keys(methods));
const COMMON_KEYS = ["method", ...Object.keys(commonSettings)];

/** Checks the options and fills in the defaults. `otherKeys` are options that the caller has dealt with. */
export function readOptions(given: unknown = {}, otherKeys: readonly string[] = []): CheckedOptions {
  const method = readOne("options", "method", methodChoice, (given as { method?: unknown } | null)?.method);
  const table = method === "auto" ? {} : methods[method].settings;
  const plain = method === "auto" && otherKeys.length === 0;
  checkKeys("options", given, plain ? COMMON_KEYS : [...COMMON_KEYS, ...otherKeys, ...Object.keys(table)]);
  const options = given as CommonOptions;
  // Every field is spelt out, so that all solves see one shape of object.
  return {
    method,
    settings: readKnown("options", table, options),
    tolerance: readOne("options", "tolerance", commonSettings.tolerance, options.tolerance),
    maxIterations: readOne("options", "maxIterations", commonSettings.maxIterations, options.maxIterations),
    timeLimit: readOne("options", "timeLimit", commonSettings.timeLimit, options.timeLimit),
    onIteration: readOne("options", "onIteration", commonSettings.onIteration, options.onIteration),
    warmStart: readOne("options", "warmStart", commonSettings.warmStart, options.warmStart),
    scaling: readOne("options", "scaling", commonSettings.scaling, options.scaling),
    interrupted: readOne("options", "interrupted", commonSettings.interrupted, options.interrupted),
    reusables: undefined,
  };
}
