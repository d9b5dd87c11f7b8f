import { staggeredGrid } from "../../examples/support/staggered-grid.js";
import { solveSaddlePoint, sparseMatrix, type SaddlePointSystem, type SpalbbOptions } from "../../src/linalg/index.js";
import { plainBaseline, saddleResidual, sparseOf } from "../../test/support/saddle.js";
import type { Paper } from "../support/paper.js";
import type { Cell } from "../support/report.js";
import { SPAL_LIMITS, spalbbTargets, stepsOf } from "../support/saddle-runs.js";

const OMEGAS = [1e-1, 1e-2, 1e-3, 1e-4, 1e-5];
const FLOWS = [
  ["cavity", 16, 0.05],
  ["cavity", 32, 0.01],
  ["obstacle", 16, 0.05],
  ["step", 16, 0.05],
  ["porous", 16, 0.05],
] as const;
const STEPS = ["bb2", "bb1", "minimal-gradient"] as const;

/** I + BBᵀ/max|Bᵢⱼ|²: a matrix with the pattern of the pressure's Laplacian. */
function pressureWeight({ B }: SaddlePointSystem) {
  const { rows, columns, columnStarts: start, rowIndices, values } = sparseMatrix(B);
  const largest = values.reduce((most, value) => Math.max(most, value ** 2), 0);
  return sparseOf(rows, rows, (add) => {
    for (let i = 0; i < rows; i++) add(i, i, 1);
    for (let j = 0; j < columns; j++) {
      for (let a = start[j]; a < start[j + 1]; a++) {
        for (let b = start[j]; b < start[j + 1]; b++)
          add(rowIndices[a], rowIndices[b], (values[a] * values[b]) / largest);
      }
    }
  });
}

export default {
  citation: "Huang, Dai, Orban and Saunders (2024), Examples 1 to 4, on a staggered grid",
  run(session) {
    const [exact, inexact, variants]: Record<string, Cell>[][] = [[], [], []];
    for (const [domain, cells, viscosity] of FLOWS.filter(([domain]) => session.includes(domain))) {
      const { system } = staggeredGrid({ domain, cells, viscosity });
      const flow = `${domain} ${cells}, ν = ${viscosity}`;
      const byOmega = (cell: (omega: number) => Cell) =>
        Object.fromEntries(OMEGAS.map((omega) => [`ω = ${omega.toExponential()}`, cell(omega)]));
      const baseline = (restart: number | "bicgstab") => {
        const { status, iterations } = plainBaseline(system, restart, SPAL_LIMITS);
        return status === "converged" ? iterations : "-";
      };
      exact.push({ flow, ...byOmega((omega) => stepsOf(system, { method: "spal", omega, ...SPAL_LIMITS })) });
      const spalbb = (options: SpalbbOptions | { omega: number; Q: ReturnType<typeof pressureWeight> }) => {
        const result = solveSaddlePoint(system, { method: "spalbb", ...options, ...SPAL_LIMITS });
        const solved = saddleResidual(system, result) <= 1.01 * SPAL_LIMITS.tolerance;
        return solved ? `${result.iterations} (${result.outerIterations})` : "-";
      };
      const [omega, Q] = [1e-3, pressureWeight(system)];
      variants.push({
        flow,
        ...Object.fromEntries(STEPS.map((step) => [step, spalbb({ omega, step })])),
        "bb2, Q not diagonal": spalbb({ omega, Q }),
        "spal, that Q": stepsOf(system, { method: "spal", omega, Q, ...SPAL_LIMITS }),
      });
      inexact.push({
        flow,
        ...byOmega((omega) => spalbb({ omega })),
        BiCGSTAB: baseline("bicgstab"),
        "GMRES(20)": baseline(20),
        "GMRES(50)": baseline(50),
      });
    }
    session.print("Iterations of spal", exact);
    session.print("Iterations of spalbb, with the outer ones in brackets", inexact);
    session.print("Other step lengths and a Q that is not diagonal, at ω = 1e-3", variants);
    return spalbbTargets(session);
  },
} satisfies Paper;
