// Loads the package's CommonJS files with the bytecode that the build has kept for them, which saves a third of a small
// job's time. Where there is none for this Node, or V8 turns it down, the source is compiled as `require` would.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Script } from "node:vm";

export interface Loaded {
  readonly script: Script;
  readonly exports: object;
}

/** Bytecode from another platform can pass V8's own checks and then crash it. */
export const bytecodePath = (filename: string): string =>
  `${filename}.${process.platform}-${process.arch}-${process.versions.v8}.bytecode`;

function bytecodeOf(filename: string): Buffer | undefined {
  try {
    return readFileSync(bytecodePath(filename));
  } catch {
    return undefined;
  }
}

/** Runs the file `name` of `folder`, and those beside it that it requires. `loaded` gets them all, by their paths. */
export function loadCached(folder: string, name: string, loaded = new Map<string, Loaded>()): object {
  const filename = join(folder, name);
  const known = loaded.get(filename);
  if (known) return known.exports;
  const source = `(function (exports, require) {${readFileSync(filename, "utf8")}\n})`;
  const [script, exports] = [new Script(source, { filename, cachedData: bytecodeOf(filename) }), {}];
  loaded.set(filename, { script, exports });
  const require = (id: string) => (id.startsWith("./") ? loadCached(folder, id, loaded) : createRequire(filename)(id));
  script.runInThisContext()(exports, require);
  return exports;
}
