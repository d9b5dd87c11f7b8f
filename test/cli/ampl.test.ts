// Both commands as AMPL solvers. test/pyomo drives them with a real client.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, it } from "vitest";
import { readAmplArguments } from "../../src/cli/ampl/arguments.js";
import { solveForAmpl } from "../../src/cli/ampl/solve.js";
import { readOptionFile } from "../../src/cli/ipopt/option-file.js";
import { normalizeText } from "../../src/io/text/encoding.js";
import { NL_SMALL, nlText } from "../support/sample-files.js";
import { scratchFolder } from "../support/scratch-folder.js";

const { folder, save } = scratchFolder();
const SOLUTION = join(folder, "problem.sol");

/** ±(exp a + (b − 3)⁴ − c) with a ≥ 1, b ≤ 2 and c² ≤ 4, each of which holds its variable back. */
const held = (sense: 0 | 1, more = "") =>
  nlText(
    { n: 3, m: 1, jacobian: 1 },
    `${more}C0|o5|v2|n2|O0 ${sense}|o2|n${1 - 2 * sense}|o54|3|o44|v0|o5|o0|v1|n-3|n4|o16|v2|r|1 4|b|2 1|1 2|3|k2|0|0|J0 1|2 0`,
  );

function answer(dialect: "karush" | "ipopt", text: string, ...args: string[]) {
  rmSync(SOLUTION, { force: true });
  let log = "";
  const warnings: string[] = [];
  const terminal = {
    print: (out: string) => void (log += out),
    warn: (warning: string) => void warnings.push(warning),
    limitReading() {},
    startSolving: () => () => false,
  };
  const job = readAmplArguments([save("problem.nl", text), ...args], "none", {});
  solveForAmpl({ kind: "ampl", dialect, version: "1.2.3", ...job }, terminal);
  const lines = existsSync(SOLUTION) ? readFileSync(SOLUTION, "utf8").split("\n") : [];
  const end = lines.findIndex((line) => line.startsWith("objno"));
  const suffix = (name: string) => Number(lines[lines.indexOf(name) + 1]?.split(" ")[1]);
  return {
    log,
    warnings,
    lines,
    values: lines.slice(12, end).map(Number),
    number: Number(lines[end]?.split(" ")[2]),
    pushes: [suffix("ipopt_zL_out"), suffix("ipopt_zU_out")],
    rows: log.match(/^ *\d/gm)?.length ?? 0,
  };
}

const close = (values: number[]) => values.map((value) => expect.closeTo(value, 6));
const ipopt = (text: string, ...args: string[]) => answer("ipopt", text, "-AMPL", ...args);

describe.each(["karush", "ipopt"] as const)("the dialect of %s", (dialect) => {
  it.each([0, 1] as const)("gives duals and bound multipliers, and starts from them, in sense %i", (sense) => {
    const s = 1 - 2 * sense;
    const cold = answer(dialect, held(sense), "-AMPL");
    expect([...cold.values, ...cold.pushes]).toEqual(close([-s / 4, 1, 2, 2, s * Math.E, -4 * s]));
    const suffixes = `S4 1 ipopt_zL_in|0 ${s * Math.E}|S4 1 ipopt_zU_in|1 ${-4 * s}|`;
    const file = held(sense, `${suffixes}d1|0 ${-s / 4}|x3|0 1|1 2|2 2|`);
    const [warm, passedOver] = ["yes", "no"].map((on) => answer(dialect, file, "-AMPL", `warm_start_init_point=${on}`));
    expect(warm.values).toEqual(close(cold.values));
    expect(warm.rows).toBeLessThan(passedOver.rows - 2);
  });

  it("writes the .sol file and prints what wantsol asks for", () => {
    const wanting = (bits: number) => answer(dialect, NL_SMALL, `wantsol=${bits}`, "outlev=0");
    expect(wanting(9)).toMatchObject({ log: "", values: close([-2, 0, 1]) });
    expect(wanting(6)).toMatchObject({
      log: expect.stringMatching(/Karush 1.2.3[^]*x\[1\] +1\n[^]*c\[0\] +-2\n/),
      lines: [],
    });
  });
});

describe("karush-ipopt", () => {
  it("names the options that it ignores in one line, and refuses those that Ipopt does not know", () => {
    const { warnings, number } = ipopt(NL_SMALL, "linear_solver=MA57", "tol=1e-6", "mu_strategy adaptive");
    expect([warnings, number]).toEqual([[expect.stringMatching(/^ignored.*: linear_solver, mu_strategy$/)], 0]);
    expect(() => ipopt(NL_SMALL, "max_itr=3")).toThrow(/max_itr: not an option of Ipopt; did you mean "max_iter"/);
    expect(() => ipopt(NL_SMALL, "constructor=3")).toThrow(/not an option of Ipopt/);
    expect(() => ipopt(NL_SMALL, "hessian_approximation=none")).toThrow(/limited-memory/);
  });

  it("lets the file of options overrule the arguments, and names its bad line", () => {
    const withFile = (text: string) => ipopt(held(0), "max_iter=5", `option_file_name=${save("my options", text)}`);
    expect(withFile("max_iter 2\nmax_iter 3\n")).toMatchObject({ number: 400, rows: 3 });
    expect(() => withFile("\nmax_iter many")).toThrow(/my options:2: max_iter: expected an integer/);
    expect(() => withFile("mu_strategy\ntol 1e-3")).toThrow(/my options:1: expected a name and a value/);
  });

  it("reads a file of options however it was saved", () => {
    const text = '# mine\r\ntol\t1d-3 # loose\r\n\r\noutput_file = "a #b"  sb\u00a0yes\r\n';
    for (const bytes of [Buffer.from(text), Buffer.from(`\ufeff${text}`, "utf16le"), Buffer.from(text, "latin1")]) {
      expect(readOptionFile(normalizeText(bytes, "f"), "f").map(Object.values)).toEqual([
        ["tol", "1d-3", 2],
        ["output_file", "a #b", 4],
        ["sb", "yes", 4],
      ]);
    }
  });

  it("accepts a point by acceptable_tol", () => {
    const numberAt = (level: number) => ipopt(held(0), "tol=1e-14", "max_iter=9", `acceptable_tol=${level}`).number;
    expect([1e-3, 1e-13].map(numberAt)).toEqual([1, 400]);
  });

  it("keeps the absolute violation within constr_viol_tol, with one row for each iteration", () => {
    const file = nlText(
      { n: 1, m: 1, jacobian: 1, gradient: 1 },
      "C0|o2|n1e9|o44|v0|O0 0|n0|r|4 2e9|b|3|k0|J0 1|0 0|G0 1|0 1",
    );
    const miss = ({ values }: { values: number[] }) => Math.abs(1e9 * Math.exp(values[1]) - 2e9);
    const [loose, tight] = [ipopt(file, "tol=1e-3", "constr_viol_tol=1e9"), ipopt(file, "tol=1e-3")];
    expect([miss(loose) > 1, miss(tight) <= 1e-4, tight.number]).toEqual([true, true, 0]);
    expect(tight.log).toContain(`Number of Iterations....: ${tight.rows - 1}\n`);
  });

  it("runs the barrier method with its options, and copies the log to output_file", () => {
    const path = join(folder, "copy.log");
    const { log } = ipopt(
      held(0),
      "hessian_approximation=limited-memory",
      "mu_init=1e-3",
      "print_level=0",
      `output_file=${path}`,
    );
    expect(log).toBe("");
    expect(readFileSync(path, "utf8")).toMatch(
      /\n +0( +\S+){3} +-3\.0 [^]*Hessian evaluations += [0-4]\n[^]*EXIT: Optimal/,
    );
  });
});

describe("the built commands", () => {
  const run = (command: string, args: string[], env = {}) => {
    const path = fileURLToPath(new URL(`../../dist/${command}.js`, import.meta.url));
    return spawnSync(process.execPath, [path, ...args], {
      cwd: folder,
      env: { ...process.env, ...env },
      encoding: "utf8",
    });
  };

  it("karush-ipopt says what it is, and reads ipopt_options and ipopt.opt", () => {
    expect(run("ipopt", ["--version"]).stdout).toMatch(/^Ipopt 3\.14\.\d+ .*Karush \d.*not Ipopt/);
    save("held.nl", held(0));
    save("ipopt.opt", "max_iter 1");
    const { stdout, status } = run("ipopt", ["-s", "held"], { ipopt_options: "print_level=0" });
    expect([stdout, status]).toEqual([
      expect.stringMatching(/^\nKarush .*\nMaximum Number of Iterations Exceeded.\n$/),
      0,
    ]);
    expect(readFileSync(join(folder, "held.sol"), "utf8")).toContain("objno 0 400");
  });

  it("karush tells a stub from a misspelt subcommand, and lists its keys", () => {
    save("stub.nl", NL_SMALL);
    expect([run("cli", ["stub", "wantsol=1"]).status, existsSync(join(folder, "stub.sol"))]).toEqual([0, true]);
    expect(run("cli", ["solv", "stub.nl"]).stderr).toMatch(/Did you mean solve/);
    expect(run("cli", ["-="]).stdout).toMatch(/^tolerance +the largest/m);
  });
});
