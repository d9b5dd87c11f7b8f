import { describe, expect, it } from "vitest";
import { readAmplArguments } from "../../src/cli/ampl/arguments.js";
import { readTyped, readTypedOptions } from "../../src/cli/typed-options.js";
import { choice, flag, numeric } from "../../src/settings.js";

describe("options as they are typed", () => {
  it("become what their setting takes", () => {
    const values = [
      readTyped("k", flag(false), "1"),
      readTyped("k", flag(true), "No"),
      readTyped("k", choice("a", "1"), "1"),
    ];
    expect([...values, readTyped("k", numeric(0), "1d-3"), readTyped("k", numeric(0), "inf")]).toEqual([
      true,
      false,
      "1",
      1e-3,
      Infinity,
    ]);
  });

  it("match in any spelling, the last one counting", () => {
    const options = readTypedOptions(Object.entries({ "max-iterations": "1", MAX_ITERATIONS: "2", timeLimit: "3" }));
    expect(options).toEqual({ method: "auto", maxIterations: 2, timeLimit: 3 });
  });

  it.each([
    ["tolerance", "0,001", /no comma/],
    ["tolerance", "", /expected a number/],
    ["max-iterations", "1.5", /max-iterations: expected an integer/],
    ["__proto__", "1", /not an option of auto/],
  ])("refuse %s=%s", (key, value, message) => expect(() => readTypedOptions([[key, value]])).toThrow(message));

  it("are split as AMPL solvers split them", () => {
    const { stub, options } = readAmplArguments(["-s", "m.nl", "-AMPL", "d=4"], "o", { o: ` a=1 b = "x y"\nc 3` });
    expect([stub, Object.fromEntries(options)]).toEqual(["m.nl", { a: "1", b: "x y", c: "3", d: "4" }]);
    expect(() => readAmplArguments(["m", "-AMPL"], "karush_options", { karush_options: "alone b=1" })).toThrow(
      /karush_options: .*"alone"/,
    );
  });
});
