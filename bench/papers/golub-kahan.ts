import type { Paper } from "../support/paper.js";
import { golubKahanTargets } from "../support/saddle-runs.js";

export default {
  citation: "Dumitras, Kruse and Rüde (2023), section 4, on a staggered grid",
  run: golubKahanTargets,
} satisfies Paper;
