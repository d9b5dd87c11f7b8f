// Our side of bench/factor.ts: one matrix, measured in a process that has run no kernel before.
import { existsSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { parseMatrixMarket } from "../../src/io/index.js";
import { dropUpper } from "../../src/linalg/sparse/csc-data.js";
import { SymmetricCsc, type CscData } from "../../src/linalg/sparse/csc.js";
import { Ldl, type Inertia } from "../../src/linalg/factor/ldl.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { scoped } from "../../src/wasm/arena.js";
import { kernels } from "../../src/wasm/kernels.js";
import { backwardError } from "../../test/support/backward-error.js";
import { cpuSeconds } from "../support/timing.js";

export const THRESHOLD = 1e-6;

/** Milliseconds. Repeated phases give their least processor time. */
export interface Timings {
  analyze: number;
  factor: number;
  solve: number;
  entries: number;
}

export interface OurRun extends Timings {
  /** By the clock, which includes compiling and page faults. */
  firstAnalyze: number;
  firstFactor: number;
  inertia: Inertia;
  backwardError: number;
  /** Bytes of WebAssembly memory that further factorizations and solves took. */
  growth: number;
  peakMegabytes: number;
}

export const readLower = (stem: string): CscData => dropUpper(parseMatrixMarket(readFileSync(`${stem}.mtx.gz`)));

function time(work: () => unknown, repeats = 1, now = () => 1000 * cpuSeconds()): number {
  let least = Infinity;
  for (let k = 0; k < repeats; k++) {
    const start = now();
    work();
    least = Math.min(least, now() - start);
  }
  return least;
}

/** The right-hand side that comes with the matrix, or else A times ones. */
function rightHandSide(stem: string, A: SymmetricCsc): Vector {
  const path = `${stem}.rhs.gz`;
  if (!existsSync(path)) return A.multiply(new Vector(A.rows).fill(1), new Vector(A.rows));
  return Vector.from(gunzipSync(readFileSync(path)).toString().trim().split(/\s+/).map(Number));
}

export function measureOurs(stem: string, repeats: number): OurRun {
  const lower = readLower(stem);
  return scoped(() => {
    const A = SymmetricCsc.from(lower);
    const create = () => new Ldl(A.pattern, { pivotThreshold: THRESHOLD });
    const ldl = create();
    const clock = () => performance.now();
    time(() => 0, 1, clock);
    const firstAnalyze = time(() => ldl.analyze(A), 1, clock);
    const firstFactor = time(() => ldl.factor(A), 1, clock);
    const [b, x] = [rightHandSide(stem, A), new Vector(A.rows)];
    ldl.solveRefined(A, b, x);
    ldl.factor(A);

    const bytes = kernels.bytesInUse();
    const factor = time(() => ldl.factor(A), repeats);
    const solve = time(() => ldl.solve(b, x), repeats);
    ldl.solveRefined(A, b, x);
    const growth = kernels.bytesInUse() - bytes;
    const peakMegabytes = process.resourceUsage().maxRSS / 1000;
    return {
      firstAnalyze,
      firstFactor,
      analyze: time(() => scoped(() => create().analyze(A)), repeats),
      factor,
      solve,
      entries: ldl.factorEntries,
      inertia: ldl.inertia,
      backwardError: backwardError(lower, b.toArray(), x.toArray()),
      growth,
      peakMegabytes,
    };
  });
}
