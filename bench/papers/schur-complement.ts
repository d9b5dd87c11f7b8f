import type { SaddlePointOptions } from "../../src/linalg/index.js";
import { blockTables } from "../support/block-tables.js";
import type { Paper } from "../support/paper.js";

const method = "schur-complement";
/** The paper's columns. */
const VARIANTS: Record<string, SaddlePointOptions> = {
  ls: { method, preconditioner: "lower-schur" },
  cs: { method, preconditioner: "central-schur" },
  cons: { method, preconditioner: "constraint" },
  ls_nscg: { method, iteration: "nonstandard-cg" },
};
/** Beyond this many variables, a thousand steps of full GMRES take too long to wait for. */
const LARGEST = 5000;

export default {
  citation: "Pestana and Rees (2016), Tables 4.2 to 4.4",
  run: (session) => blockTables(session, VARIANTS, (n) => n <= LARGEST),
} satisfies Paper;
