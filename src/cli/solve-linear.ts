// Reads, solves, checks and reports for `karush linsolve`.
import { InputError, LimitError } from "../errors.js";
import { readMatrixMarket } from "../io/matrix-market/read.js";
import { readVector } from "../io/matrix-market/vector.js";
import { findAsymmetry } from "../linalg/sparse/csc-data.js";
import { Csc, type CscData } from "../linalg/sparse/csc.js";
import { Vector } from "../linalg/vectors/vector.js";
import { loadFile, loadStandardInput } from "../node/files.js";
import type { Status } from "../parts/monitor.js";
import { choice } from "../settings.js";
import { scoped } from "../wasm/arena.js";
import { keepOneCore } from "./engine.js";
import { LINEAR_METHODS } from "./linear-methods.js";
import type { LinearFindings, LinearTask, LinsolveFlags } from "./linear-task.js";
import { labelledLines, listing } from "./report.js";

interface Verdict {
  status: Status;
  message: string;
  /** ‖b − A·x‖∞ / (‖A‖∞·‖x‖∞ + ‖b‖∞) */
  residual: number;
}

interface LinearResult extends Verdict, Omit<LinearFindings, "tolerance" | "ending"> {
  method: string;
  rows: number;
  columns: number;
  x: Float64Array;
  seconds: { analyze: number; factor: number; solve: number };
}

/** Backward errors. */
const OPTIMAL = 1e-10;
const ACCEPTABLE = 1e-8;
/** An x so huge that its backward error is tiny solves nothing if it leaves more than this share of b. */
const MOST_LEFT = 0.01;
/** Rows or columns with no entry. */
const MOST_EMPTY = 2_000_000;

function judge({ A, b, x }: LinearTask, { rank = A.rows, tolerance = 0, ending }: LinearFindings): Verdict {
  const left = A.multiplyAdd(-1, x, b.clone()).normInf();
  const residual = left === 0 ? 0 : left / (A.normInf() * x.normInf() + b.normInf());
  const verdict = (status: Status, message: string) => ({ status, message, residual });
  const finite = x.isFinite() && Number.isFinite(left);
  const hiddenByRounding = Number.EPSILON * A.magnitudes().multiply(x.clone().absolute(x), b.clone()).normInf();
  if (finite && residual <= Math.max(ACCEPTABLE, tolerance) && left + hiddenByRounding <= MOST_LEFT * b.normInf()) {
    const many = rank < A.columns ? `; with rank ${rank}, it is one of many` : "";
    if (residual <= Math.max(OPTIMAL, tolerance)) return verdict("optimal", `a solution was found${many}`);
    return verdict("acceptable", `a solution was found, but with a backward error above ${OPTIMAL}${many}`);
  }
  if (!finite) return verdict("stalled", "the solution overflows");
  if (rank < A.rows)
    return verdict("infeasible", `the matrix has rank ${rank}, and the equations contradict each other`);
  if (ending === "inconsistent") return verdict("infeasible", "the equations contradict each other");
  if (ending === "indefinite")
    return verdict("stalled", "this method needs a positive definite matrix or leading block");
  if (ending === "breakdown") return verdict("stalled", "the iteration broke down");
  if (ending === "iteration-limit") return verdict("iteration-limit", "the iteration limit was reached");
  return verdict("stalled", "no accurate solution was found; the matrix may be singular to working precision");
}

function open(path: string): [bytes: Uint8Array, file: string] {
  return path === "-" ? [loadStandardInput("standard input"), "standard input"] : [loadFile(path), path];
}

/** A few bytes can declare a matrix whose empty rows and columns alone would fill the memory. */
function readSystemMatrix(bytes: Uint8Array, file: string): CscData {
  return readMatrixMarket(bytes, file, (rows, columns, entries) => {
    const empty = Math.max(rows, columns) - entries;
    if (empty <= MOST_EMPTY) return;
    const lines = `${empty} of its ${Math.max(rows, columns)} ${rows >= columns ? "rows" : "columns"}`;
    const verdict = rows === columns ? "singular" : "nearly empty";
    throw new LimitError(
      `${file}: the matrix is ${verdict}: at least ${lines} have no entry, and the limit is ${MOST_EMPTY}`,
    );
  });
}

export function solveLinearFiles(matrixPath: string, rhsPath: string | undefined, flags: LinsolveFlags): LinearResult {
  if (flags.method !== undefined) choice(...(Object.keys(LINEAR_METHODS) as [string])).read("--method", flags.method);
  if (matrixPath === "-" && rhsPath === "-") throw new InputError("rhs", "standard input already holds the matrix");
  keepOneCore();
  const matrix = readSystemMatrix(...open(matrixPath));
  const { rows, columns } = matrix;
  const given = rhsPath === undefined ? undefined : readVector(...open(rhsPath), rows);
  const method = flags.method ?? (rows === columns && !findAsymmetry(matrix, 0) ? "ldl" : "lu");

  return scoped(() => {
    const A = Csc.from(matrix);
    const b = given ? Vector.from(given) : A.multiply(new Vector(columns).fill(1), new Vector(rows));
    const booked = { prepare: 0, analyze: 0, factor: 0, solve: 0 };
    let since = performance.now();
    const finished: LinearTask["finished"] = (phase) => {
      const now = performance.now();
      booked[phase] += (now - since) / 1000;
      since = now;
    };
    const task = { A, b, x: new Vector(columns), flags, finished };
    const findings = LINEAR_METHODS[method](task);
    finished("solve");
    const { rank, inertia, factorEntries, iterations } = findings;
    const seconds = { analyze: booked.analyze, factor: booked.factor, solve: booked.solve };
    const facts = { method, rows, columns, rank, inertia, factorEntries, iterations, seconds };
    return { ...judge(task, findings), ...facts, x: task.x.toArray() };
  });
}

export function describeLinearResult(result: LinearResult, { json, all = false }: LinsolveFlags): string {
  if (json) return `${JSON.stringify({ ...result, x: Array.from(result.x) })}\n`;
  const { rows, columns, rank, inertia, factorEntries, iterations } = result;
  const joined = (...parts: (string | false)[]) => parts.filter(Boolean).join(", ");
  const times = Object.entries(result.seconds).map(([phase, seconds]) => `${phase} ${seconds.toFixed(3)} s`);
  return (
    labelledLines([
      ["Status", `${result.status}: ${result.message}`],
      ["Matrix", joined(`${rows} × ${columns}`, rank !== undefined && `rank ${rank}`)],
      ["Inertia", inertia ? `${inertia.positive} positive, ${inertia.negative} negative, ${inertia.zero} zero` : ""],
      ["Residual", `${result.residual.toExponential(1)} (normwise backward error)`],
      [
        "Method",
        joined(
          result.method,
          factorEntries !== undefined && `${factorEntries} factor entries`,
          iterations !== undefined && `${iterations} iterations`,
        ),
      ],
      ["Time", joined(...times)],
    ]) + listing(["Unknown", "Value"], (j) => String(j + 1), [result.x], all)
  );
}
