// The covariance of a fit: the inverse of JᵀJ among the directions that keep what holds the solution in place.
import { LimitError } from "../../errors.js";
import { DenseMatrix } from "../../linalg/dense/matrix.js";
import { Qr } from "../../linalg/dense/qr.js";
import { lossCurvature } from "../../linalg/fit/loss.js";
import { DenseEquations } from "../../linalg/fit/normal-equations.js";
import { Csc, SymmetricCsc, type CscData } from "../../linalg/sparse/csc.js";
import { Stacked } from "../../linalg/vectors/stacked.js";
import { indicesWhere, Vector } from "../../linalg/vectors/vector.js";
import type { OriginalNlp } from "../../model/nlp.js";
import type { ProblemBase } from "../../model/problem.js";
import type { SumOfSquares } from "../../parts/fit/sum-of-squares.js";
import { scoped } from "../../wasm/arena.js";
import type { ResultData } from "../result.js";
import { ActiveSet } from "../sensitivity/active-set.js";
import { HeldSystem, kktMatrix, NOTHING } from "../sensitivity/held-system.js";

/** A constraint's normal with less than this share outside the span of the others adds nothing. */
const DEPENDENT = 1e-8;
const MOST_ENTRIES = 25_000_000;

/** A fit linearized at its solution, as plain data, in units in which each column of J has length 1. */
interface Linearized {
  readonly units: Float64Array;
  /** The triangle R of J = Q·R by columns, or for a large sparse J the lower triangle of JᵀJ. */
  readonly normal: Float64Array | CscData;
  /** The constraints' Jacobian, and 1 for each variable and then each constraint that is held. */
  readonly A: CscData;
  readonly held: Uint8Array;
  readonly accuracy: number;
}

/** The inverse, in the current arena. */
interface Inverse {
  /** The directions that the data determine. */
  readonly rank: number;
  /** 1 for each variable that can move without changing the fit. */
  readonly open: Uint8Array;
  column(j: number): Float64Array;
}

function heldAt(problem: ProblemBase, nlp: OriginalNlp, result: ResultData): Uint8Array {
  const { lower, upper } = problem;
  // Other methods end near their bounds, and only multipliers tell which of those hold.
  if (nlp.m > 0 || result.method !== "levenberg-marquardt") return new ActiveSet(problem, nlp, result).held;
  const { x, boundMultipliers: z } = result;
  return new Uint8Array(x.length).map((_, j) =>
    Number(x[j] <= lower[j] ? x[j] >= upper[j] || z[j] > 0 : x[j] >= upper[j] && z[j] < 0),
  );
}

function linearize(squares: SumOfSquares, nlp: OriginalNlp, x: Vector, held: Uint8Array): Linearized {
  const { loss } = squares;
  const { raw, slopes } = loss ? squares.sample(x) : squares.base;
  // As in SciPy, a residual counts by the curvature that the loss has there.
  const weight = (r: number, i: number) =>
    Math.sqrt(Math.max(lossCurvature(loss!, r), Number.EPSILON)) / slopes!.data[i];
  const model = loss ? squares.reweighted(x, Vector.from(raw.toArray().map(weight))) : squares.model(x);
  const A = new Csc(nlp.jacobianPattern);
  if (nlp.m > 0) nlp.jacobian(x, A);
  const [units, rows] = [Vector.from(model.norms.data.map((norm) => (norm > 0 ? 1 / norm : 0))), new Vector(nlp.m)];
  // A variable that is in no residual takes its unit from the constraints.
  A.raiseToRowMaxima(rows, units).load(rows.data.map((size) => (size > 0 ? 1 / size : 1)));
  const inRows = A.raiseToColumnMaxima(new Vector(nlp.n), rows).data;
  units.load(units.data.map((unit, j) => unit || 1 / (inRows[j] || 1)));
  const normal =
    model instanceof DenseEquations
      ? new DenseMatrix(nlp.n, nlp.n).copy(model.R).scale(undefined, units).values.toArray()
      : new SymmetricCsc(model.pattern, model.entries(new Vector(model.pattern.entries))).scale(units, units).toData();
  return { units: units.toArray(), normal, A: A.scale(rows, units).toData(), held, accuracy: squares.accuracy };
}

/** By QR, which keeps the digits that forming JᵀJ would lose. With Z for the open directions, it is Z·(ZᵀRᵀRZ)⁻¹·Zᵀ. */
function denseInverse(triangle: Float64Array, { A, held, accuracy }: Linearized): Inverse {
  const { rows: m, columns: n } = A;
  const normals = new DenseMatrix(n, n + m);
  normals.block(0, n, n, m).loadTransposed(Csc.from(A));
  const holding = new Qr(n, n + m);
  const size = n - holding.factor(normals.addDiagonal(1).scale(undefined, Vector.from(held)), DEPENDENT);
  const Z = holding.formQ(new DenseMatrix(n, size), holding.rank);
  const qr = new Qr(n, size);
  qr.factor(new DenseMatrix(n, size).product(new DenseMatrix(n, n, Vector.from(triangle)), Z));
  let rank = 0;
  while (rank < size && Math.abs(qr.r.get(rank, rank)) > accuracy) rank++;

  // With Z's columns in the order of the pivots, Fᵀ = R₁₁⁻ᵀ·Z₁ᵀ has FFᵀ for the inverse, and Z₂ − F·R₁₂ changes nothing.
  const turned = new DenseMatrix(size, n);
  for (let k = 0; k < size; k++) for (let j = 0; j < n; j++) turned.set(k, j, Z.get(j, qr.permutation.data[k]));
  const [F, idle] = [qr.r.solveUpperTransposed(turned.block(0, 0, rank, n)), turned.block(rank, 0, size - rank, n)];
  idle.addProduct(-1, qr.r.block(0, rank, rank, size - rank), F, "AtB");
  // The errors of J reach each variable's entry of those directions through its row of F.
  const isOpen = (j: number) =>
    size > rank && idle.column(j).normInf() > accuracy * (1 + (rank && F.column(j).norm2()));
  const out = new Vector(n);
  return {
    rank,
    open: new Uint8Array(n).map((_, j) => Number(isOpen(j))),
    column: (j) => (rank > 0 ? F.transposeMultiply(F.column(j), out) : out).toArray(),
  };
}

/** By the factorization that gives sensitivities. */
function sparseInverse(normal: CscData, { A, held }: Linearized): Inverse {
  const { rows: m, columns: n } = A;
  const ones = new Stacked(n, m);
  ones.all.fill(1);
  const system = new HeldSystem(
    kktMatrix(SymmetricCsc.from(normal), Csc.from(A)),
    { lengths: ones, forces: ones },
    held,
  );
  const open = Uint8Array.from(system.slack().slice(0, n).data, (share) => Number(Math.abs(share) > NOTHING));
  const push = new Vector(n + m);
  const column = (j: number) => {
    push.fill(0).data[j] = -1;
    return system.respond(push)?.slice(0, n).toArray() ?? new Float64Array(n).fill(Infinity);
  };
  return { rank: system.directions, open, column: (j) => scoped(() => column(j)) };
}

export class Covariance {
  /** The variables that the data do not determine. */
  readonly undetermined: Int32Array;
  private readonly linearized: Linearized;
  private readonly variance: number;

  /** Takes what it needs from the functions at once, as they may have changed by the time that it is asked. */
  constructor(problem: ProblemBase, nlp: OriginalNlp, squares: SumOfSquares, result: ResultData, absolute: boolean) {
    this.linearized = linearize(squares, nlp, Vector.from(result.x), heldAt(problem, nlp, result));
    const { rank, open } = this.invert();
    this.undetermined = indicesWhere(nlp.n, (j) => open[j] === 1);
    this.variance = absolute ? 1 : squares.count > rank ? result.objective / (squares.count - rank) : Infinity;
  }

  standardErrors(): number[] {
    return this.fromColumns((entry, j) => Math.sqrt(Math.max(0, entry(j))));
  }

  matrix(): number[][] {
    const { length } = this.linearized.units;
    if (length ** 2 > MOST_ENTRIES)
      throw new LimitError(`a covariance of order ${length} is too large; use standardErrors`);
    const rows = this.fromColumns((entry) => Array.from({ length }, (_, i) => entry(i)));
    rows.forEach((row, j) => rows.forEach((other, i) => i < j && (other[j] = row[i])));
    return rows;
  }

  private invert(): Inverse {
    const { linearized } = this;
    const { normal } = linearized;
    return "rows" in normal ? sparseInverse(normal, linearized) : denseInverse(normal, linearized);
  }

  private fromColumns<T>(take: (entry: (i: number) => number, j: number) => T): T[] {
    const { units, held } = this.linearized;
    return scoped(() => {
      const { open, column } = this.invert();
      return Array.from(units, (unit, j) => {
        const values = held[j] || open[j] ? undefined : column(j);
        const entry = (i: number) => {
          if (held[i] || held[j]) return 0;
          if (!values || open[i]) return i === j ? Infinity : NaN;
          return values[i] && values[i] * units[i] * unit * this.variance;
        };
        return take(entry, j);
      });
    });
  }
}
