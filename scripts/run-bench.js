// Bundles bench/NAME.ts into build/ and runs it. Loaders that compile on the fly slow JavaScript down, ours and peers'.
// usage: node scripts/run-bench.js NAME [arguments]
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { build } from "esbuild";
import { withoutIterators } from "./package/unpack-tuples.js";

const [name, ...rest] = process.argv.slice(2);
await import("./build-kernels.js");
// bench/NAME/peer-process.ts is a child process of the benchmark.
const entryPoints = [`bench/${name}.ts`, `bench/${name}/peer-process.ts`].filter(
  (path, k) => k === 0 || existsSync(path),
);
// Benchmarks that import the package by name measure the built one, whatever tsconfig maps that name to.
const external = ["karush", "karush/*"];
const asBuilt = {
  name: "unpack-tuples",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: withoutIterators(path), loader: "ts" })),
};
await build({
  entryPoints,
  outdir: "build",
  bundle: true,
  format: "esm",
  packages: "external",
  external,
  plugins: [asBuilt],
});
// The independent check of answers recurses on the depth of expressions.
const { status } = spawnSync(process.execPath, ["--stack-size=7000", `build/${name}.js`, ...rest], {
  stdio: "inherit",
});
process.exitCode = status ?? 1;
