// From options as they are typed to options as `solve` takes them.
import { suggestion } from "../arguments.js";
import { InputError } from "../errors.js";
import { quoted } from "../io/text/encoding.js";
import { choice, type Setting, type SettingTable } from "../settings.js";
import { methods } from "../solve/iterate/method-table.js";
import { commonSettings } from "../solve/options.js";
import type { TypedOption } from "./job.js";

const TRUTH = new Map(Object.entries({ true: true, yes: true, 1: true, false: false, no: false, 0: false }));

/** maxIterations, max-iterations and max_iterations are one key. */
export const plainKey = (key: string): string => key.replace(/[-_]/g, "").toLowerCase();

/** The options of every method that can be written as text. */
export function textSettings(): SettingTable {
  const { tolerance, maxIterations, timeLimit } = commonSettings;
  return { tolerance, maxIterations, timeLimit };
}

/** The text as a number, a truth value or a word: whichever the setting takes. */
export function readTyped<T>(key: string, setting: Setting<T>, text: string): T {
  if (/^[+-]?\d+,\d+(e[+-]?\d+)?$/i.test(text)) throw new InputError(key, `write ${quoted(text)} with no comma`);
  const number =
    text.trim() === "" ? NaN : Number(text.replace(/^inf(inity)?$/i, "Infinity").replace(/^([\d.+-]+)d/i, "$1e"));
  const readings = [Number.isNaN(number) ? undefined : number, TRUTH.get(text.toLowerCase()), text];
  let complaint: unknown;
  for (const reading of readings.filter((each) => each !== undefined)) {
    try {
      return setting.read(key, reading);
    } catch (error) {
      complaint ??= error;
    }
  }
  throw complaint;
}

/** Checks all options before any file is read. Of a repeated key, the last counts. */
export function readTypedOptions(typed: readonly TypedOption[]): Record<string, unknown> {
  const named = typed.findLast(([key]) => plainKey(key) === "method")?.[1];
  const method = choice("auto", ...Object.keys(methods)).read("method", named ?? "auto");
  const table = { ...textSettings(), ...(method === "auto" ? {} : methods[method].settings) };
  const keys = Object.keys(table);
  const options: Record<string, unknown> = { method };
  for (const [written, text] of typed) {
    if (plainKey(written) === "method") continue;
    const key = keys.find((known) => plainKey(known) === plainKey(written));
    if (key === undefined) throw new InputError(written, `not an option of ${method}; ${suggestion(written, keys)}`);
    options[key] = readTyped(written, table[key], text);
  }
  return options;
}
