// `karush methods`.
import { choice, type SettingTable } from "../settings.js";
import { AUTO_SUMMARY, methods } from "../solve/iterate/method-table.js";
import { textSettings } from "./typed-options.js";

const WIDTH = 100;

/** Lines of at most WIDTH columns where the words allow, all but the first indented as far as `label` is long. */
function wrapped(label: string, words: string[]): string {
  const lines = [label + (words[0] ?? "")];
  for (const word of words.slice(1)) {
    if (lines[lines.length - 1].length + word.length < WIDTH) lines[lines.length - 1] += ` ${word}`;
    else lines.push(" ".repeat(label.length) + word);
  }
  return `${lines.join("\n")}\n`;
}

function defaults(table: SettingTable): string[] {
  return Object.entries(table).map(([key, { fallback }]) => {
    const shown = typeof fallback === "number" ? Number(fallback.toPrecision(6)) : (fallback ?? "…");
    return `${key}=${typeof shown === "number" && shown !== 0 && Math.abs(shown) < 1e-3 ? shown.toExponential() : shown}`;
  });
}

/** Every method or the named one, with its options and their defaults. */
export function describeMethods(name?: string): string {
  const all: Record<string, { summary: string; settings: SettingTable }> = {
    auto: { summary: AUTO_SUMMARY, settings: {} },
    ...methods,
  };
  const names = name === undefined ? Object.keys(all) : [choice("auto", ...Object.keys(methods)).read("method", name)];
  const width = Math.max(...names.map((each) => each.length)) + 2;
  const entries = names.map((each) => {
    const own = defaults(all[each].settings);
    const options = own.length > 0 ? wrapped(`${" ".repeat(width)}  options: `, own) : "";
    return wrapped(each.padEnd(width), all[each].summary.split(" ")) + options;
  });
  const common = wrapped("Every method also takes: ", defaults(textSettings()));
  return `${entries.join("")}\n${common}Set one with --option KEY=VALUE. Where the default is …, the method chooses.\n`;
}
