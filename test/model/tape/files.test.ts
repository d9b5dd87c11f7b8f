import { describe, expect, it } from "vitest";
import type { ExpressionProblem } from "../../../src/model/problem.js";
import { readProblem } from "../../../src/node/index.js";
import { hasShared, sharedPath } from "../../support/shared.js";
import { checkDerivatives } from "./support.js";

describe.skipIf(!hasShared)("derivatives of files as modelling tools write them", () => {
  it.each(["catenary", "hs070", "hs085", "hs105", "hubfit", "opf_014bus", "p2gon"])("%s", async (name) => {
    const problem = (await readProblem(sharedPath("problems", "as-written", `${name}.nl`))) as ExpressionProblem;
    const x = Array.from(problem.start, (value, j) => value + 0.01 * (1.5 + Math.sin(j)));
    expect(() => checkDerivatives(problem, x, [x.map((_, j) => Math.cos(3 * j))])).not.toThrow();
  });
});
