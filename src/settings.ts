// Options described once: the same table gives their types, their defaults and their checks.
import { checkFunction, checkKeys, describe, suggestion } from "./arguments.js";
import { InputError } from "./errors.js";

export interface Setting<T> {
  readonly fallback: T;
  /** Returns the value, or throws an InputError that names the field. */
  read(field: string, value: unknown): T;
}

export type SettingTable = Record<string, Setting<unknown>>;

/** The values of a table, with defaults filled in. */
export type Settings<Table extends SettingTable> = { -readonly [Key in keyof Table]: Table[Key]["fallback"] };

interface Range {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
  integer?: boolean;
}

export function numeric(fallback: number, range?: Range): Setting<number>;
export function numeric(fallback: undefined, range?: Range): Setting<number | undefined>;
export function numeric(fallback: number | undefined, range: Range = {}): Setting<number | undefined> {
  const { min, max, above, below, integer } = range;
  const fits = (x: number) =>
    x >= (min ?? -Infinity) &&
    x <= (max ?? Infinity) &&
    (above === undefined || x > above) &&
    (below === undefined || x < below) &&
    (!integer || Math.floor(x) === x);
  return {
    fallback,
    read(field, value) {
      if (typeof value === "number" && fits(value)) return value;
      const limits = Object.entries({ "≥": min, ">": above, "≤": max, "<": below })
        .filter(([, limit]) => limit !== undefined)
        .map(([sign, limit]) => ` ${sign} ${limit}`);
      throw new InputError(
        field,
        `expected ${integer ? "an integer" : "a number"}${limits.join(" and")}, got ${describe(value)}`,
      );
    },
  };
}

export function flag(fallback: boolean): Setting<boolean> {
  return {
    fallback,
    read(field, value) {
      if (typeof value !== "boolean") throw new InputError(field, `expected true or false, got ${describe(value)}`);
      return value;
    },
  };
}

/** One of some words. The first is the default. */
export function choice<const Word extends string>(...words: [Word, ...Word[]]): Setting<Word> {
  return {
    fallback: words[0],
    read(field, value) {
      const word = words.find((known) => known === value);
      if (word === undefined) throw new InputError(field, `${describe(value)} is unknown; ${suggestion(value, words)}`);
      return word;
    },
  };
}

/** An option that is absent by default. */
export function optional<T>(read: (field: string, value: unknown) => T): Setting<T | undefined> {
  return { fallback: undefined, read };
}

/** The errors that have come out of a user's callback. Nothing may take one for Karush's own, and recover from it. */
export const thrownByUser = /* @__PURE__ */ new WeakSet<Error>();

function marking(field: string, given: unknown): (argument?: unknown) => unknown {
  checkFunction(field, given);
  return (...parameters) => {
    try {
      return (given as (argument?: unknown) => unknown)(...parameters);
    } catch (error) {
      if (error instanceof Error) thrownByUser.add(error);
      throw error;
    }
  };
}

/** An optional function of the user's. */
export function callback<F extends (...parameters: never[]) => unknown>(): Setting<F | undefined> {
  return optional((field, value) => marking(field, value) as unknown as F);
}

/** An optional function that may return `false` to stop the work. A promise of that would come too late. */
export function observer<Progress>(): Setting<((progress: Progress) => unknown) | undefined> {
  return optional((field, value) => {
    const given = marking(field, value);
    return (progress) => {
      const answer = given(progress);
      if (answer instanceof Promise) throw new InputError(field, "returned a promise, but must be synchronous");
      return answer;
    };
  });
}

/** Checks the options in `given`, which errors call `field`, and fills in the defaults. */
export function readSettings<Table extends SettingTable>(
  field: string,
  table: Table,
  given: unknown = {},
): Settings<Table> {
  checkKeys(field, given, Object.keys(table));
  return readKnown(field, table, given as object);
}

/** Like `readSettings`, for an object that may have other keys too. */
export function readKnown<Table extends SettingTable>(field: string, table: Table, given: object): Settings<Table> {
  const settings: Record<string, unknown> = {};
  for (const key in table) settings[key] = readOne(field, key, table[key], (given as Record<string, unknown>)[key]);
  return settings as Settings<Table>;
}

export function readOne<T>(field: string, key: string, setting: Setting<T>, value: unknown): T {
  return value === undefined ? setting.fallback : setting.read(`${field}.${key}`, value);
}
