// The experiments of the three saddle-point papers, on the QPs that we have and on staggered grids.
import { staggeredGrid } from "../../examples/support/staggered-grid.js";
import { solveSaddlePoint, type SaddlePointOptions, type SaddlePointSystem } from "../../src/linalg/index.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { readProblem } from "../../src/node/index.js";
import { fomIterates, reduced, saddleResidual, systemOfQp } from "../../test/support/saddle.js";
import { readPaperTable, type Session } from "./paper.js";
import { ratioTarget, shareTarget, type Cell, type Target } from "./report.js";
import { total } from "./statistics.js";
import { PROBLEMS, readTestSet } from "./test-set.js";
import { cpuSeconds } from "./timing.js";

type Report = Pick<Session, "includes" | "print">;

/** The iterations, or NaN unless the residual, recomputed here, is within the tolerance. */
export function stepsOf(system: SaddlePointSystem, options: SaddlePointOptions & { tolerance: number }): number {
  const result = solveSaddlePoint(system, options);
  return saddleResidual(system, result) <= 1.01 * options.tolerance ? result.iterations : NaN;
}

export const NULL_SPACE_LIMITS = { tolerance: 1e-8, maxIterations: 1000 };

/** The QPs of one of the tables of Pestana and Rees that we have, as saddle-point systems. */
export async function listedQps(table: string, { includes }: Report) {
  const entries = new Map(readTestSet(`${PROBLEMS}/maros-meszaros`).map((entry) => [entry.name, entry]));
  const listed = [];
  for (const paper of readPaperTable("pestana-rees-null-space-preconditioners")) {
    const entry = entries.get(paper.problem.toLowerCase());
    if (paper.table !== table || !entry || !includes(entry.name)) continue;
    listed.push({ name: entry.name, paper, system: systemOfQp((await readProblem(entry.path)) as QuadraticProblem) });
  }
  return listed;
}

export async function lowerNullTargets(report: Report): Promise<Target[]> {
  const rows = (await listedQps("4.3", report)).map(({ name, paper, system }) => ({
    problem: name,
    ours: stepsOf(system, NULL_SPACE_LIMITS),
    paper: Number(paper.ln),
  }));
  report.print("GMRES steps with the lower-null preconditioner and the identity", rows);
  const [ours, theirs] = [total(rows.map((row) => row.ours)), total(rows.map((row) => row.paper))];
  return [
    shareTarget("lower-null: solved", rows.filter((row) => row.ours >= 0).length, rows.length, 100, rows.length),
    ratioTarget(`lower-null: ${ours} iterations / paper's ${theirs}`, ours / theirs, 1.5),
  ];
}

/** GMRES with the preconditioner diag(A, I) of (30). */
const BLOCK_DIAGONAL = { method: "schur-complement", preconditioner: "central-schur" } as const;

export function golubKahanTargets(report: Report): Target[] {
  const limits = { tolerance: 1e-3, maxIterations: 5000 };
  const flows = [
    ["cavity", 16],
    ["cavity", 32],
    ["step", 16],
  ] as const;
  const rows = flows.map(([domain, cells]) => {
    const system = reduced(staggeredGrid({ cells, viscosity: 0.01, domain }).system);
    const [n, m] = [system.f.length, system.g!.length];
    const steps = stepsOf(system, { method: "golub-kahan", ...limits });
    const counts = [1, 10, 50, steps >> 1, steps];
    const gaps = fomIterates(system, counts).map((expected, k) => {
      const { y } = solveSaddlePoint(system, { method: "golub-kahan", ...limits, maxIterations: counts[k] });
      return Math.hypot(...y.map((entry, i) => entry - expected[i])) / Math.hypot(...expected);
    });
    const gmres = (restart: number) => solveSaddlePoint(system, { ...BLOCK_DIAGONAL, ...limits, restart }).iterations;
    const full = gmres(Infinity);
    return {
      flow: `${domain} ${cells}`,
      "golub-kahan": steps,
      "full GMRES": full,
      "GMRES in equal memory": gmres(Math.floor((steps * m) / (n + m))), // (27)
      "memory of full GMRES / ours": +(((n + m) * (full + 1)) / (n + m * (steps + 1))).toFixed(1), // (28), (29)
      "distance from FOM": Math.max(...gaps),
    };
  });
  report.print("Steps on Oseen flows at viscosity 0.01, to 1e-3", rows);
  const gap = Math.max(...rows.map((row) => row["distance from FOM"]));
  const ratios = rows
    .filter(({ flow }) => flow.startsWith("cavity"))
    .map((row) => row["golub-kahan"] / row["full GMRES"]);
  return [
    { measure: "golub-kahan: distance from FOM's iterates", ours: gap, goal: "≤ 1e-8", met: gap <= 1e-8 },
    ratioTarget("golub-kahan: steps / full GMRES's on the cavity", Math.max(...ratios), 0.6),
  ];
}

export const SPAL_LIMITS = { tolerance: 1e-6, maxIterations: 1e5 };

export function spalbbTargets(report: Report): Target[] {
  const rows = [
    [16, 0.05],
    [32, 0.05],
    [32, 0.01],
    [64, 0.01],
    [64, 0.005],
    [128, 0.01],
  ].map(([cells, viscosity]): Record<string, Cell> => {
    const { system } = staggeredGrid({ cells, viscosity });
    const start = cpuSeconds();
    const result = solveSaddlePoint(system, { method: "spalbb", ...SPAL_LIMITS });
    const seconds = +(cpuSeconds() - start).toFixed(2);
    const { iterations, outerIterations: outer } = result;
    return { cells, viscosity, iterations, outer, residual: saddleResidual(system, result), seconds };
  });
  report.print("spalbb on the singular cavity, with its default ω", rows);
  const solved = rows.filter(({ residual }) => Number(residual) <= SPAL_LIMITS.tolerance).length;
  return [shareTarget("spalbb: singular cavities solved to 1e-6", solved, rows.length, 100)];
}
