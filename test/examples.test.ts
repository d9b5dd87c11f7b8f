import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/built.js";

const examples = readdirSync(join(ROOT, "examples")).filter((name) => name.endsWith(".js"));

/** What an example must print, where its answer is known. */
const ANSWERS: Record<string, RegExp> = {
  "curve-fit.js": /optimal[^]*fastRate +2\.0\d\d[^]*slowRate +0\.(29|30)\d[^]*baseline +0\.000 +held by its bound/,
  "hanging-chain.js": /^optimal: /m,
  "max-cut.js": /optimal: no cut has more than 12\.5000[^]*cuts 12/,
  "nearest-correlation.js": /^optimal/,
  "optimal-control.js": /cold: optimal[^]*warm: optimal/,
};

test.each(examples)("examples/%s runs", (name) => {
  const { status, stdout, stderr } = spawnSync(process.execPath, [join("examples", name)], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(ANSWERS[name] ?? /\d/);
  expect(stdout).not.toMatch(/NaN|undefined|stalled|failed|evaluation-error/);
});
