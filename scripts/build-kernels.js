// Compiles assembly/ and writes src/wasm/generated/: the embedded binaries and the types of their exports.
// KARUSH_KERNELS picks the target of asconfig.json: release, profile (keeps names) or checked (assertions, guards).
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";

const OUTPUT = "src/wasm/generated";
const CACHE = "node_modules/.cache/karush";
/** What these folders export is in the extension, which only models, files and fits load. */
const EXTENSION = ["tape", "fit"];
const target = process.env.KARUSH_KERNELS ?? "release";
const read = (path) => readFileSync(path, "utf8");

const sources = readdirSync("assembly", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .sort()
  .map((name) => read(`assembly/${name}`));

const exportsOf = (binary) => WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => name);

/** The core and the extension. */
async function compile() {
  const tools = ["asconfig.json", "node_modules/assemblyscript/package.json", "scripts/kernels/split.js"].map(read);
  const stem = `${CACHE}/${createHash("sha256")
    .update([target, EXTENSION, ...tools, ...sources].join("\0"))
    .digest("hex")}`;
  const cached = [`${stem}.core.wasm`, `${stem}.extension.wasm`];
  if (!cached.every(existsSync)) {
    const { main } = await import("assemblyscript/asc");
    const { split } = await import("./kernels/split.js");
    const partial = `${stem}.${process.pid}.wasm`;
    const { error } = await main(["--target", target, "--outFile", partial], { stderr: process.stderr });
    if (error) process.exit(1);
    const whole = readFileSync(partial);
    rmSync(partial);
    const words = EXTENSION.flatMap((folder) => read(`assembly/${folder}/index.ts`).match(/\w+(?=[^{}]*\})/g));
    const moved = exportsOf(whole).filter((name) => words.includes(name));
    for (const [k, binary] of split(whole, moved, target !== "release").entries()) {
      writeFileSync(partial, binary);
      renameSync(partial, cached[k]);
    }
  }
  return cached.map((path) => readFileSync(path));
}

/** Pointers and all numbers cross the boundary as numbers; a bool comes back as 0 or 1. */
function signatures(binary) {
  const exported = new Set(exportsOf(binary));
  const lines = [];
  for (const [, name, list, result] of sources.join("\n").matchAll(/^export function (\w+)\(([^)]*)\): (\w+)/gm)) {
    if (!exported.delete(name)) continue;
    const parameters = [...list.matchAll(/(\w+): (\w+)/g)].map(
      ([, parameter, type]) => `${parameter}: ${type === "bool" ? "boolean" : "number"}`,
    );
    lines.push(`  ${name}(${parameters.join(", ")}): ${result === "void" ? "void" : "number"};`);
  }
  return lines.join("\n");
}

/** The inverse of `decodeBinary` in src/wasm/decode.ts. */
function embedded(binary) {
  const counts = new Array(256).fill(0);
  for (const byte of binary) counts[byte]++;
  const byRank = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const codes = [];
  byRank.forEach(
    (byte, rank) => (codes[byte] = ["", "%", "&"][Math.floor(rank / 87)] + String.fromCharCode(40 + (rank % 87))),
  );
  const text = Array.from(binary, (byte) => codes[byte]).join("");
  return `export const BINARY: [number[], string] = [[${byRank}], ${JSON.stringify(text)}];\n`;
}

const [core, extension] = await compile();
mkdirSync(OUTPUT, { recursive: true });
writeFileSync(`${OUTPUT}/binary.ts`, `${embedded(core)}export const CHECKED: boolean = ${target === "checked"};\n`);
writeFileSync(`${OUTPUT}/extension.ts`, embedded(extension));
writeFileSync(
  `${OUTPUT}/exports.ts`,
  `export interface Kernels {\n  memory: { readonly buffer: ArrayBuffer };\n${signatures(core)}\n}\n` +
    `export interface Extension {\n${signatures(extension)}\n}\n`,
);
