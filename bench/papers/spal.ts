import { staggeredGrid } from "../../examples/support/staggered-grid.js";
import { solveSaddlePoint } from "../../src/linalg/index.js";
import { plainBaseline } from "../../test/support/saddle.js";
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

export default {
  citation: "Huang, Dai, Orban and Saunders (2024), Examples 1 to 4, on a staggered grid",
  run(session) {
    const [exact, inexact]: Record<string, Cell>[][] = [[], []];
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
      inexact.push({
        flow,
        ...byOmega((omega) => {
          const { status, iterations, outerIterations } = solveSaddlePoint(system, {
            method: "spalbb",
            omega,
            ...SPAL_LIMITS,
          });
          return status === "converged" ? `${iterations} (${outerIterations})` : "-";
        }),
        BiCGSTAB: baseline("bicgstab"),
        "GMRES(20)": baseline(20),
        "GMRES(50)": baseline(50),
      });
    }
    session.print("Iterations of spal", exact);
    session.print("Iterations of spalbb, with the outer ones in brackets", inexact);
    return spalbbTargets(session);
  },
} satisfies Paper;
