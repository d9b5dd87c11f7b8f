import { projectedCg, type ProjectedCgOptions } from "../../src/linalg/index.js";
import { cvxeqp3 } from "../../test/support/saddle.js";
import type { Paper } from "../support/paper.js";

const VARIANTS: Record<string, ProjectedCgOptions> = {
  "II (stand)": { residualUpdate: "none", refinements: 0 },
  "II, refined (ir)": { residualUpdate: "none" },
  "II with gᵀg": { residualUpdate: "none", refinements: 0, projectedNorm: true },
  "II with gᵀg, refined": { residualUpdate: "none", projectedNorm: true },
  III: { residualUpdate: "two-solve", refinements: 0 },
  "section 6.1": { refinements: 0 },
  "IV (update)": {},
};

export default {
  citation: "Gould, Hribar and Nocedal (2001), Examples 2 to 5",
  run(session) {
    const problem = cvxeqp3(1000);
    const row = (algorithm: string, options: ProjectedCgOptions) => {
      const { status, iterations, solves, history, cosine } = projectedCg(problem, options);
      const { projection } = options;
      return { algorithm, projection, status, iterations, solves, "least residual": Math.min(...history), cosine };
    };
    const rows = (["augmented", "normal"] as const).flatMap((projection) =>
      Object.entries(VARIANTS).map(([algorithm, variant]) => row(algorithm, { ...variant, projection })),
    );
    session.print("CVXEQP3, n = 1000", [row("I", { projection: "basis" }), ...rows]);
    const of = (algorithm: string) => rows.filter((row) => row.algorithm === algorithm);
    const best = Math.max(...of("IV (update)").map((row) => row["least residual"]));
    const cosine = Math.max(...of("IV (update)").map((row) => row.cosine));
    const textbook = Math.min(...of("II (stand)").map((row) => row["least residual"]));
    return [
      { measure: "Algorithm IV: residual", ours: best, goal: "≤ 1e-12", met: best <= 1e-12 },
      { measure: "Algorithm IV: largest cosine", ours: cosine, goal: "≤ 1e-12", met: cosine <= 1e-12 },
      { measure: "Algorithm II: least residual", ours: textbook, goal: "> 1e-6", met: textbook > 1e-6 },
    ];
  },
} satisfies Paper;
