// Turns what users give into plain data, at the time of the call, and answers in their terms.
import { checkKeys, describe } from "../arguments.js";
import { InputError } from "../errors.js";
import { modelAccessors } from "../model/builder/accessors.js";
import { readConeQp, type ConeQpInput } from "../model/cone-input.js";
import { Model } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import { checkProblem } from "../model/problem-check.js";
import { readQp, type QpInput } from "../model/qp-input.js";
import type { EarlierResult } from "../solve/options.js";
import { namedAccessors, storable, withAccessors, type ResultData } from "../solve/result.js";
import { readSettings, type Setting, type Settings, type SettingTable } from "../settings.js";
import type { Answer, ProblemFile, SentOptions } from "./protocol.js";

export interface Prepared {
  readonly source: Problem | ProblemFile;
  finish(answer: Answer): ResultData;
}

const NO_FUNCTIONS = "functions cannot cross to a worker";

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

function copied<T>(field: string, value: T): T {
  try {
    return structuredClone(value);
  } catch {
    throw new InputError(field, `${NO_FUNCTIONS}; give plain data, or call solve in a worker of your own`);
  }
}

/** The vectors of a result lose only their `toJSON` on the way. */
const restored = ({ result }: Answer) => storable({ ...result });

function prepareFile(field: string, file: ProblemFile): Prepared {
  checkKeys(field, file, ["contents", "name", "relaxIntegers", "col", "row"]);
  const name = file.name ?? (file.contents as Partial<File> | undefined)?.name;
  return {
    source: copied(field, { ...file, name }),
    finish(answer) {
      const result = Object.assign(restored(answer), answer.details);
      return withAccessors(result, namedAccessors(answer.details ?? {})(result));
    },
  };
}

function prepareProblem(problem: Problem, accessorsOf: (result: ResultData) => object): Prepared {
  return { source: problem, finish: (answer) => withAccessors(restored(answer), accessorsOf(answer.result)) };
}

/** A caller may change a problem's start or bounds while its job waits. Its matrices and graph are shared. */
function withOwnVectors(problem: object): Problem {
  const fields = Object.entries(problem).map(([key, value]) => [
    key,
    value instanceof Float64Array ? value.slice() : value,
  ]);
  return Object.fromEntries(fields) as Problem;
}

export function prepare(field: string, given: unknown): Prepared {
  if (given instanceof Model) return prepareProblem(given.toProblem(), modelAccessors(given));
  if (given instanceof Blob) return prepareFile(field, { contents: given });
  if (typeof given === "function" || (isRecord(given) && "objective" in given)) {
    const advice = "write the problem as a Model, or call minimize in a worker of your own";
    throw new InputError(field, `${NO_FUNCTIONS}; ${advice}`);
  }
  if (!isRecord(given) || given instanceof Promise || given instanceof ArrayBuffer || ArrayBuffer.isView(given)) {
    const hint = given instanceof Promise ? "await it first" : "a file's text or bytes go in { contents }";
    throw new InputError(field, `expected a Model, a problem, matrices or a file, got ${describe(given)}; ${hint}`);
  }
  if ("contents" in given) return prepareFile(field, given as unknown as ProblemFile);
  if ("kind" in given) return prepareProblem(withOwnVectors(checkProblem(given)), namedAccessors(given));
  if ("cones" in given) {
    const { problem, product } = readConeQp(given as unknown as ConeQpInput);
    if (product)
      throw new InputError("P", `${NO_FUNCTIONS}; give a matrix, or call solveConeQP in a worker of your own`);
    return { source: problem, finish: restored };
  }
  return { source: readQp(given as QpInput), finish: restored };
}

export const abortSignal: Setting<AbortSignal | undefined> = {
  fallback: undefined,
  read(field, value) {
    if (value instanceof AbortSignal) return value;
    throw new InputError(field, `expected an AbortSignal, got ${describe(value)}`);
  },
};

/** Checks the options of `table`, which stay with the caller, and copies the others for a worker to check. */
export function splitOptions<Table extends SettingTable>(
  table: Table,
  given: unknown = {},
): { own: Settings<Table>; sent: SentOptions } {
  if (!isRecord(given)) throw new InputError("options", `expected an object, got ${describe(given)}`);
  const own: [string, unknown][] = [];
  const sent: [string, unknown][] = [];
  for (const [key, value] of Object.entries(given)) {
    if (Object.hasOwn(table, key)) own.push([key, value]);
    else if (key === "warmStart" && isRecord(value) && "x" in value) {
      const { x, multipliers, boundMultipliers } = value as unknown as EarlierResult;
      sent.push([key, copied("options.warmStart", { x, multipliers, boundMultipliers })]);
    } else sent.push([key, copied(`options.${key}`, value)]);
  }
  const ownKeys = Object.keys(table);
  return {
    own: readSettings("options", table, Object.fromEntries(own)),
    sent: { options: Object.fromEntries(sent), ownKeys },
  };
}
