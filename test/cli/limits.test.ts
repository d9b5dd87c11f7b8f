// The built command when memory or time is short.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { NL_SMALL } from "../support/sample-files.js";
import { scratchFolder } from "../support/scratch-folder.js";

const COMMAND = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const REMEDY = "--disable-wasm-trap-handler";
const { save } = scratchFolder();

describe.runIf(process.platform === "linux")("with 2 GB of addresses", () => {
  const limited = (flags: string, ...args: string[]) =>
    spawnSync("sh", ["-c", 'ulimit -v 2000000 && exec "$@"', "sh", process.execPath, COMMAND, "solve", ...args], {
      env: { ...process.env, NODE_OPTIONS: flags },
      encoding: "utf8",
    });

  it("names a remedy, which works", () => {
    const small = save("small.nl", NL_SMALL);
    expect(limited("", small)).toMatchObject({ status: 2, stderr: expect.stringContaining(REMEDY) });
    expect(limited(REMEDY, small)).toMatchObject({ status: 0, stdout: expect.stringMatching(/Status +optimal/) });
  });

  it("says that the process is out of memory, where WebAssembly has room", () => {
    const model = save("wide.model", "var x[1..19000]\nminimize sum(exp(x[i]) - 2 * x[i] for i in 1..19000)\n");
    const { status, stderr } = limited(REMEDY, model, "--method", "interior-point", "--option", "hessian=bfgs");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/^karush: out of memory: .* this process may have\n$/)]);
  });
});

it("ends at the time limit while its input is still coming", async () => {
  const child = spawn(process.execPath, [COMMAND, "solve", "--json", "--time-limit", "0.01"]);
  const [printed] = await once(child.stdout, "data");
  child.stdin.end(NL_SMALL);
  expect(JSON.parse(printed)).toMatchObject({ status: "time-limit", x: [], iterations: 0 });
  expect((await once(child, "close"))[0]).toBe(1);
});
