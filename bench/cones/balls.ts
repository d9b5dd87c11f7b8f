// The random ball problems of Lu and Yuan's Tables 1 to 4. The paper gives no seed, so only ranges can match.
import { solveTrustRegion, type TrustRegionOptions } from "../../src/index.js";
import { leastEigenpair } from "../../src/linalg/index.js";
import { seededRandom } from "../../test/support/random.js";
import type { Session } from "../support/paper.js";
import type { Target } from "../support/report.js";

/** The order, the density or the band's width, and the paper's iterations and steps of conjugate gradients. */
type Row = [n: number, density: number, paper: string];

// prettier-ignore
const TABLES: Record<number, Row[]> = {
  1: [[2500, 1, "10/66"], [5000, 0.5, "28/156"], [1e4, 0.05, "12/42"], [2e4, 0.01, "9/19"], [1e5, 1e-4, "8/15"], [2e5, 101, "7/11"]],
  2: [[4000, 0.03, "10/31"], [8000, 0.03, "22/53"], [12000, 0.03, "21/53"], [16000, 0.03, "21/54"], [2e4, 0.03, "20/48"]],
  3: [[1000, 1, "15/144"], [2000, 1, "22/141"], [3000, 1, "20/154"]],
  4: [[3000, 1, "5/10"], [1e4, 0.03, "3/6"], [1e5, 1e-4, "3/4"]],
};
const SHARES: Record<number, number> = { 3000: 0.9, 1e4: 0.95, 1e5: 0.99 };

/** The lower triangle of a matrix with entries uniform on (0, 1), bordered by `padding` zero rows and columns. */
export function randomSymmetric(n: number, density: number, padding = 0) {
  const random = seededRandom(n);
  const room = Math.ceil(density > 1 ? (n * (density + 1)) / 2 : 0.51 * density * n * n + 2 * n);
  const [columnStarts, rowIndices, values] = [
    new Int32Array(n + padding + 1),
    new Int32Array(room),
    new Float64Array(room),
  ];
  const skip = () => (density < 1 ? 1 + Math.floor(Math.log(1 - random()) / Math.log(1 - density)) : 1);
  let size = 0;
  for (let j = 0; j < n; j++) {
    const end = density > 1 ? Math.min(n, j + (density + 1) / 2) : n;
    for (let i = j; i < end; i += skip())
      [rowIndices[size], values[size++]] = [i, i > j || random() < density ? random() : 0];
    columnStarts.fill(size, j + 1, j + 2 + padding);
  }
  const order = n + padding;
  return {
    rows: order,
    columns: order,
    columnStarts,
    rowIndices: rowIndices.subarray(0, size),
    values: values.subarray(0, size),
  };
}

/** Shifts the first n diagonal entries so that the least eigenvalue becomes `least`. */
export function shiftTo(P: ReturnType<typeof randomSymmetric>, n: number, least: number): void {
  const { value, residual } = leastEigenpair(P, { triangle: "lower", tolerance: 1e-4 });
  for (let j = 0; j < n; j++) P.values[P.columnStarts[j]] += least - value + residual;
}

function run(table: number, [n, density, paper]: Row) {
  const padding = Number(table === 1 || table === 4);
  const P = randomSymmetric(n, density, padding);
  if (table === 1) shiftTo(P, n, 0);
  const random = seededRandom(n + 1);
  const problem = { P, q: Float64Array.from({ length: n + padding }, random), radius: 1, triangle: "lower" } as const;
  const solve = (options: TrustRegionOptions) => solveTrustRegion(problem, { tolerance: 1e-6, ...options });
  const goal = table === 4 ? SHARES[n] * solve({}).objective : 0;
  const result = solve({
    global: table === 2 || table === 3,
    tolerance: table === 1 ? 1e-9 : 1e-7,
    onIteration: ({ gap, objective }) => (table === 4 ? objective > goal : gap > 1e-4),
  });
  const { iterations, innerIterations, gap } = result;
  return { n, density: density > 1 ? `band ${density}` : density, iterations, "CG steps": innerIterations, paper, gap };
}

export function raceBalls(session: Session, tables: number[]): Target[] {
  const targets = tables.map((table): Target => {
    const rows = TABLES[table].filter(([n]) => session.includes(`ball${table}-${n}`)).map((row) => run(table, row));
    session.print(`Table ${table}`, rows);
    const most = Math.max(...rows.map(({ iterations, gap }) => (table === 4 || gap <= 1.1e-4 ? iterations : Infinity)));
    const paper = Math.max(...TABLES[table].map((row) => parseInt(row[2])));
    return { measure: `Table ${table}, most iterations`, ours: most, paper, goal: "≤ 40", met: most <= 40 };
  });
  const megabytes = Math.round((process.resourceUsage().maxRSS * 1024) / 1e6);
  return [
    ...targets,
    { measure: "peak memory of the process, MB", ours: megabytes, goal: "< 1000", met: megabytes < 1000 },
  ];
}
