// These run the built command, which `npm test` builds first.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { methods } from "../../src/solve/iterate/method-table.js";
import { NL_SMALL, nlText } from "../support/sample-files.js";
import { scratchFolder } from "../support/scratch-folder.js";

const COMMAND = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const { folder, save } = scratchFolder();
const small = save("small.nl", NL_SMALL);
save("small.col", "width\n\u001b]0;title\u0007\u009b2J\n");
save("small.row", "budget\ncost\n");

function karush(args: string[], { input = "", options = "" } = {}) {
  const env = { ...process.env, karush_options: options };
  return spawnSync(process.execPath, [COMMAND, ...args], { cwd: folder, input, env, encoding: "utf8" });
}

const CONTROL_CHARACTER = /(?!\n)\p{Cc}/u;

describe("karush solve", () => {
  it("prints the table, the status, the objective and the named solution, with names as plain text", () => {
    const { stdout, status } = karush(["solve", small]);
    expect(stdout).toMatch(
      /iter +objective[^]*Status +optimal: a solution was found[^]*Objective +(2|1\.99999)[^]*width[^]*budget/,
    );
    expect(stdout).toContain("\\u001b]0;title");
    expect(stdout).not.toMatch(CONTROL_CHARACTER);
    expect(status).toBe(0);
  });

  it("prints one JSON object and nothing else", () => {
    const { stdout, stderr } = karush([
      "solve",
      small,
      "--json",
      "--method",
      "interior-point",
      "--option",
      "tolerance=1e-10",
    ]);
    const result = JSON.parse(stdout);
    expect(result).toMatchObject({ status: "optimal", method: "interior-point", constraintNames: ["budget"] });
    expect([...result.x, ...result.multipliers]).toEqual([0, 1, 2].map((value) => expect.closeTo(value, 8)));
    expect(stdout).not.toMatch(CONTROL_CHARACTER);
    expect(stderr).toBe("");
  });

  it("reads standard input, and exits with 1 on any other status", () => {
    const { stdout, status } = karush(["solve", "-", "--quiet"], { input: NL_SMALL.replace("b\n3\n3", "b\n2 1\n2 1") });
    expect(stdout).toMatch(/^Status +infeasible/);
    expect(status).toBe(1);
  });

  it.each([
    [["solve", "absent.nl", "--json"], /absent\.nl: there is no such file/],
    [["solve", save("cut.nl", NL_SMALL.slice(0, -4))], /cut\.nl:\d+: the file is cut off/],
    [["solve", small, "--method", "interior-pint"], /did you mean "interior-point"/],
    [["solve", small, "--tolerence", "1"], /--tolerance/],
  ])("exits with 2 on bad input %#", (args, message) => {
    const { stdout, stderr, status } = karush(args);
    expect(stderr).toMatch(message);
    expect([stdout, status]).toEqual(["", 2]);
  });

  it.skipIf(process.platform === "win32")("prints the best point so far on Ctrl-C", async () => {
    // A chained Rosenbrock function, which takes more iterations than it has variables.
    const n = 5000;
    const links = Array.from(
      { length: n - 1 },
      (_, j) => `o0|o2|n100|o5|o1|v${j + 1}|o5|v${j}|n2|n2|o5|o1|n1|v${j}|n2`,
    );
    const file = save("long.nl", nlText({ n }, `O0 0|o54|${n - 1}|${links.join("|")}|b${"|3".repeat(n)}`));
    const child = spawn(process.execPath, [COMMAND, "solve", file, "--max-iterations", "1000000"]);
    let stdout = "";
    child.stdout.setEncoding("utf8").on("data", (text) => {
      stdout += text;
      if (!child.killed && /\n +2 /.test(stdout)) child.kill("SIGINT");
    });
    expect((await once(child, "close"))[0]).toBe(1);
    expect(stdout).toMatch(/Status +cancelled[^]*x\[0\][^]*4980 more/);
    expect(Number(/Objective +(\S+)/.exec(stdout)?.[1])).toBeLessThan(n - 1);
  });
});

describe("karush methods", () => {
  it("lists every method with its options", () => {
    const { stdout } = karush(["methods"]);
    for (const [name, { settings }] of Object.entries(methods)) {
      expect(stdout).toMatch(new RegExp(`^${name} [^]*${Object.keys(settings).join("=[^]*")}`, "m"));
    }
  });
});

describe("karush STUB -AMPL", () => {
  const solution = (stub: string) =>
    readFileSync(`${folder}/${stub}.sol`, "utf8").split("\n\nOptions\n")[1].split("\nsuffix")[0].split("\n");

  it.each([
    ["least", "least", 0, "2 1"],
    ["most", "most.nl", 1, "1 1"],
  ])("gives the dual value +1 for the %s a with a row at 1", (stub, argument, sense, range) => {
    save(
      `${stub}.nl`,
      nlText({ n: 1, m: 1, jacobian: 1, gradient: 1 }, `C0|n0|O0 ${sense}|n0|r|${range}|b|3|k0|J0 1|0 1|G0 1|0 1`),
    );
    expect(karush([argument, "-AMPL"]).status).toBe(0);
    const lines = solution(stub);
    expect(lines.slice(0, -1).map(Number)).toEqual([
      3,
      1,
      1,
      0,
      1,
      1,
      1,
      1,
      expect.closeTo(1, 6),
      expect.closeTo(1, 6),
    ]);
    expect(lines.at(-1)).toBe("objno 0 0");
  });

  it("takes options from the environment and the arguments, and reports a limit in the file", () => {
    const { stdout, status } = karush(["small", "-AMPL", "max_iter=0"], {
      options: "method interior-point outlev=0 maxit=9",
    });
    expect([stdout, status, solution("small").at(-1)]).toEqual(["", 0, "objno 0 400"]);
  });

  it("writes no file when an option is unknown", () => {
    const { stderr, status } = karush([save("fresh.nl", NL_SMALL), "-AMPL"], { options: "tolerence=1" });
    expect([stderr, status, existsSync(`${folder}/fresh.sol`)]).toEqual([
      expect.stringMatching(/"tolerance"/),
      2,
      false,
    ]);
  });

  it("answers -v with its version", () => expect(karush(["-v"]).stdout).toMatch(/^karush \d+\.\d+\.\d+/));
});
