import type { SaddlePointOptions } from "../../src/linalg/index.js";
import { blockTables } from "../support/block-tables.js";
import type { Paper } from "../support/paper.js";
import { lowerNullTargets } from "../support/saddle-runs.js";

/** The paper's columns. */
const VARIANTS: Record<string, SaddlePointOptions> = {
  ln: { preconditioner: "lower-null" },
  cn: { preconditioner: "central-null" },
  con: { preconditioner: "constraint" },
  ln_nscg: { iteration: "nonstandard-cg" },
};
/** Beyond this many variables, forming N takes too long to wait for. */
const LARGEST_FORMED = 5000;

export default {
  citation: "Pestana and Rees (2016), Tables 4.2 to 4.4",
  async run(session) {
    const targets = await lowerNullTargets({ includes: session.includes, print() {} });
    const runs = (n: number, approximation: string) => approximation === "identity" || n <= LARGEST_FORMED;
    return [...targets, ...(await blockTables(session, VARIANTS, runs))];
  },
} satisfies Paper;
