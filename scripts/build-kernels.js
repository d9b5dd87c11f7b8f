// Compiles assembly/ and writes src/wasm/generated/: the embedded binary and the types of its exports.
// KARUSH_KERNELS picks the target of asconfig.json: release, profile (keeps names) or checked (assertions, guards).
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";

const OUTPUT = "src/wasm/generated";
const CACHE = "node_modules/.cache/karush";
const target = process.env.KARUSH_KERNELS ?? "release";
const read = (path) => readFileSync(path, "utf8");

const sources = readdirSync("assembly", { recursive: true })
  .filter((name) => name.endsWith(".ts"))
  .sort()
  .map((name) => read(`assembly/${name}`));

async function compile() {
  const inputs = [target, read("asconfig.json"), read("node_modules/assemblyscript/package.json"), ...sources];
  const cached = `${CACHE}/${createHash("sha256").update(inputs.join("\0")).digest("hex")}.wasm`;
  if (!existsSync(cached)) {
    const { main } = await import("assemblyscript/asc");
    const partial = `${cached}.${process.pid}.wasm`;
    const { error } = await main(["--target", target, "--outFile", partial], { stderr: process.stderr });
    if (error) process.exit(1);
    renameSync(partial, cached);
  }
  return readFileSync(cached);
}

/** Pointers and all numbers cross the boundary as numbers; a bool comes back as 0 or 1. */
function signatures(binary) {
  const exported = new Set(WebAssembly.Module.exports(new WebAssembly.Module(binary)).map(({ name }) => name));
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
  return `export const BYTE_OF_RANK: number[] = [${byRank}];\nexport const BINARY: string = ${JSON.stringify(text)};\n`;
}

const binary = await compile();
mkdirSync(OUTPUT, { recursive: true });
writeFileSync(`${OUTPUT}/binary.ts`, `${embedded(binary)}export const CHECKED: boolean = ${target === "checked"};\n`);
writeFileSync(
  `${OUTPUT}/exports.ts`,
  `export interface Kernels {\n  memory: { readonly buffer: ArrayBuffer };\n${signatures(binary)}\n}\n`,
);
