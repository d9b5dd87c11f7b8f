// Bundles src/ into dist/ as ES modules and into dist/cjs/ as CommonJS, each with its type declarations.
// Nothing but the command and the queue imports a package by name, so a page can load dist/ as it is.
import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { rolldown } from "rolldown";
import { breakLines } from "./package/break-lines.js";
import { writeDeclarations } from "./package/declarations.js";
import { shortenMembers } from "./package/shorten-members.js";
import { withoutIterators } from "./package/unpack-tuples.js";

const LIBRARY = {
  index: "src/index.ts",
  io: "src/io/index.ts",
  linalg: "src/linalg/index.ts",
  node: "src/node/index.ts",
  queue: "src/queue/index.ts",
  worker: "src/worker/index.ts",
};
const COMMANDS = { cli: "src/cli/main.ts", ipopt: "src/cli/ipopt/main.ts" };
const MINIMIZE = "src/minimize.ts";
const THREAD = "src/worker/thread.ts";
const JOB = {
  job: "src/cli/job-thread.ts",
  "job-start": "src/cli/job-start.ts",
  "cached-modules": "src/cli/cached-modules.ts",
};
const NOTICES = "THIRD-PARTY-NOTICES.txt";

/**
 * What `karush` needs goes into few chunks, as each further file slows the import and compresses worse. They tell apart
 * what builds, reads and sends problems, what karush/linalg needs too, and what `minimize` can do without.
 */
function chunkNamer() {
  const reached = {};
  return (id, context) => {
    const usedBy = (entry) => {
      if (!reached[entry]) {
        const modules = (reached[entry] = new Set([
          resolve({ ...LIBRARY, minimize: MINIMIZE, thread: THREAD }[entry]),
        ]));
        for (const from of modules) context.getModuleInfo(from)?.importedIds.forEach((to) => modules.add(to));
      }
      return reached[entry].has(id);
    };
    if (Object.values(LIBRARY).some((entry) => id === resolve(entry))) return null;
    // The command's main thread needs this beside the errors, and nothing larger.
    if (id === resolve("src/out-of-memory.ts")) return "base";
    if (!usedBy("index")) return usedBy("io") ? "readers" : usedBy("worker") && !usedBy("thread") ? "pool" : null;
    const light = usedBy("worker") || usedBy("io") || id.startsWith(resolve("src/model/builder"));
    if (!usedBy("minimize")) return light ? "model" : usedBy("linalg") ? "matrices" : "model-solvers";
    return light ? "base" : usedBy("linalg") ? "kernels" : "solvers";
  };
}

/** Gives the paths of the modules that it bundled. */
async function bundle(input, format, dir) {
  const build = await rolldown({
    input,
    external: [/^node:/, "commander", "bullmq", "ioredis"],
    platform: format === "cjs" ? "node" : "browser",
    preserveEntrySignatures: "allow-extension",
    transform: { target: "es2022" },
    plugins: [{ name: "unpack-tuples", load: withoutIterators }, shortenMembers, breakLines],
    checks: { pluginTimings: false },
    onwarn({ message }) {
      throw new Error(message);
    },
  });
  const keepNames = { class: true, function: false };
  const { output } = await build.write({
    dir,
    format,
    chunkFileNames: "[name]-[hash:6].js",
    codeSplitting: { includeDependenciesRecursively: false, groups: [{ name: chunkNamer(), debugName: "library" }] },
    minify: { compress: { keepNames }, mangle: { keepNames } },
  });
  await build.close();
  return output.flatMap((chunk) => chunk.moduleIds ?? []);
}

function writeNotices(modules) {
  const folders = new Set(
    modules.flatMap((path) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0] ?? []),
  );
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const texts = readdirSync(folder)
      .filter((file) => /^(licen[cs]e|notice)/i.test(file))
      .map((file) => readFileSync(`${folder}/${file}`, "utf8").trim());
    return `${[`${name} ${version} (${license})`, ...texts].join("\n\n")}\n`;
  });
  writeFileSync(
    `dist/${NOTICES}`,
    ["The files here include code from these packages.\n", ...notices].join(`\n${"=".repeat(80)}\n`),
  );
}

rmSync("dist", { recursive: true, force: true });
const modules = await bundle({ ...LIBRARY, minimize: MINIMIZE, thread: THREAD, ...COMMANDS }, "esm", "dist");
await bundle({ ...LIBRARY, minimize: MINIMIZE, thread: THREAD, ...JOB }, "cjs", "dist/cjs");
writeFileSync("dist/cjs/package.json", `${JSON.stringify({ type: "commonjs", sideEffects: false })}\n`);
const samples = readdirSync("scripts/package/samples").map((name) => `scripts/package/samples/${name}`);
execFileSync(process.execPath, ["scripts/package/keep-bytecode.js", "dist/cjs", ...samples], { stdio: "inherit" });
for (const name of Object.keys(COMMANDS)) chmodSync(`dist/${name}.js`, 0o755);
// The kernels hold functions from AssemblyScript's standard library.
writeNotices([...modules, resolve("node_modules/assemblyscript")]);
writeDeclarations(Object.values(LIBRARY), ["dist/types", "dist/cjs/types"]);
