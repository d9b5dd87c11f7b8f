// Ipopt's options: gathered from where Ipopt looks for them, and checked.
import { existsSync } from "node:fs";
import { suggestion } from "../../arguments.js";
import { InputError } from "../../errors.js";
import { loadFile } from "../../node/files.js";
import { choice, flag, numeric, type Setting, type Settings } from "../../settings.js";
import type { TypedOption } from "../job.js";
import { readTyped } from "../typed-options.js";
import { HEEDED, IPOPT_KEYWORDS, isIpoptOption } from "./names.js";
import { readOptionFile } from "./option-file.js";

const DEFAULT_FILE = "ipopt.opt";
const SYNONYMS = new Map(Object.entries({ maxit: "max_iter", outlev: "print_level" }));

const positive = { above: 0 };
const level = numeric(5, { min: 0, max: 12, integer: true });

const SETTINGS = {
  tol: numeric(1e-8, positive),
  acceptable_tol: numeric(undefined, positive),
  constr_viol_tol: numeric(1e-4, positive),
  max_iter: numeric(3000, { min: 0, integer: true }),
  max_cpu_time: numeric(Infinity, { min: 0 }),
  max_wall_time: numeric(Infinity, { min: 0 }),
  hessian_approximation: choice("exact", "limited-memory"),
  mu_init: numeric(undefined, positive),
  bound_push: numeric(undefined, positive),
  warm_start_init_point: flag(false),
  nlp_scaling_method: choice("gradient-based", "none", "user-scaling", "equilibration-based"),
  obj_scaling_factor: numeric(1),
  nlp_lower_bound_inf: numeric(-1e19),
  nlp_upper_bound_inf: numeric(1e19),
  print_level: level,
  file_print_level: level,
  file_append: flag(false),
  suppress_all_output: flag(false),
  // It is ignored, but Pyomo asks which linear solvers there are by trying their names.
  linear_solver: choice("mumps", "ma27", "ma57", "ma77", "ma86", "ma97", "pardiso", "pardisomkl", "spral", "wsmp"),
};

export type IpoptOptions = Settings<typeof SETTINGS> & { readonly output_file: string | undefined };

/** By name, each value with what messages call its option. */
type Given = Map<string, { field: string; value: string }>;

function nameOf(field: string, written: string): string {
  const name = written.toLowerCase();
  if (isIpoptOption(name)) return SYNONYMS.get(name) ?? name;
  const hint = suggestion(name, Object.keys(IPOPT_KEYWORDS));
  throw new InputError(field, `not an option of Ipopt; ${hint.endsWith("?") ? hint : "karush-ipopt -= lists them"}`);
}

/** As in Ipopt, the file overrules the command line, and within the file the first value stands. */
function addOptionFile(given: Given, warn: (text: string) => void): void {
  const named = given.get("option_file_name")?.value;
  const path = named ?? DEFAULT_FILE;
  if (!existsSync(path)) return named ? warn(`${path}: there is no such file of options`) : undefined;
  const seen = new Set<string>();
  for (const { name: written, value, line } of readOptionFile(loadFile(path), path)) {
    const field = `${path}:${line}: ${written.slice(0, 60)}`;
    const name = nameOf(field, written);
    const earlier = given.get(name)?.value;
    const [kept, dropped] = seen.has(name) ? [earlier, value] : [value, earlier];
    if (earlier !== undefined && earlier !== value) warn(`${field} is set twice; ${kept} stands, not ${dropped}`);
    if (!seen.has(name)) given.set(name, { field, value });
    seen.add(name);
  }
}

export function readIpoptOptions(typed: readonly TypedOption[], warn: (text: string) => void): IpoptOptions {
  const given: Given = new Map(typed.map(([field, value]) => [nameOf(field, field), { field, value }]));
  addOptionFile(given, warn);
  const values = Object.entries<Setting<unknown>>(SETTINGS).map(([name, setting]) => {
    const option = given.get(name);
    return [name, option ? readTyped(option.field, setting, option.value.toLowerCase()) : setting.fallback];
  });
  const ignored = [...given.keys()].filter((name) => !Object.hasOwn(HEEDED, name));
  if (ignored.length > 0) warn(`ignored, as Karush has no such setting: ${ignored.join(", ")}`);
  return { ...Object.fromEntries(values), output_file: given.get("output_file")?.value || undefined };
}
