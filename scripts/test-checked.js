// Runs the tests on kernels with assertions and guard words, and then builds the usual ones again.
// usage: npm run test:checked -- [arguments of vitest]
import { spawnSync } from "node:child_process";

function run(kernels, ...command) {
  const env = { ...process.env, KARUSH_KERNELS: kernels };
  return spawnSync(process.execPath, command, { env, stdio: "inherit" }).status ?? 1;
}

const build = (kernels) => run(kernels, "scripts/build-kernels.js") || run(kernels, "scripts/build-package.js");
const vitest = ["node_modules/vitest/vitest.mjs", "run", "--testTimeout=300000", ...process.argv.slice(2)];
const status = build("checked") || run("checked", ...vitest);
process.exitCode = build("release") || status;
