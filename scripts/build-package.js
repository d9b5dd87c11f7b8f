// Bundles src/ into dist/, one file per export path, and writes the type declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, rmSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: {
    index: "src/index.ts",
    io: "src/io/index.ts",
    linalg: "src/linalg/index.ts",
    node: "src/node/index.ts",
    worker: "src/worker/index.ts",
    thread: "src/worker/thread.ts",
    cli: "src/cli/main.ts",
  },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  target: "es2022",
  external: ["node:*", "commander"],
});
chmodSync("dist/cli.js", 0o755);
const declarations = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...declarations], { stdio: "inherit" });
