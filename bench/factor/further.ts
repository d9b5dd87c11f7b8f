// KKT matrices [P + D, Aᵀ; A, −C] of Maros–Mészáros problems that are not in the `kkt` set, as an interior-point method
// would meet them: a seeded barrier diagonal over four decades, and a small regularization on the rows of equations.
import { mkdirSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import type { CscData } from "../../src/linalg/sparse/csc.js";
import type { QuadraticProblem } from "../../src/model/problem.js";
import { readProblem } from "../../src/node/index.js";
import { seededRandom } from "../../test/support/random.js";
import { PROBLEMS, readTestSet } from "../support/test-set.js";

const FOLDER = "build/further-kkt";
const LEAST_ORDER = 1000;
const REGULARIZATION = 1e-8;

const familyOf = (name: string) => name.slice(0, 5);

function matrixMarket({ P, A, constraintLower, constraintUpper }: QuadraticProblem): string {
  const [n, order, random] = [A.columns, A.columns + A.rows, seededRandom(1)];
  const diagonal = Array.from({ length: order }, (_, i) => {
    const barrier = 10 ** (4 * random() - 2);
    return i < n ? barrier : constraintLower[i - n] === constraintUpper[i - n] ? -REGULARIZATION : -barrier;
  });
  const lines: string[] = [];
  const list = ({ columnStarts, rowIndices, values }: CscData, down: number) => {
    for (let j = 0; j < n; j++) {
      for (let k = columnStarts[j]; k < columnStarts[j + 1]; k++) {
        if (down + rowIndices[k] === j) diagonal[j] += values[k];
        else lines.push(`${down + rowIndices[k] + 1} ${j + 1} ${values[k]}`);
      }
    }
  };
  list(P, 0);
  list(A, n);
  diagonal.forEach((value, i) => lines.push(`${i + 1} ${i + 1} ${value}`));
  return `%%MatrixMarket matrix coordinate real symmetric\n${order} ${order} ${lines.length}\n${lines.join("\n")}\n`;
}

/** Writes the matrix of the first large problem of each family that has no member in `known`. */
export async function furtherMatrices(known: string[], filter: string) {
  const families = new Set(known.map(familyOf));
  const matrices = [];
  mkdirSync(FOLDER, { recursive: true });
  for (const { name, path, n, m } of readTestSet(`${PROBLEMS}/maros-meszaros`)) {
    if (Number(n) + Number(m) < LEAST_ORDER || families.has(familyOf(name))) continue;
    families.add(familyOf(name));
    if (!new RegExp(filter).test(name)) continue;
    const problem = (await readProblem(path)) as QuadraticProblem;
    writeFileSync(`${FOLDER}/${name}.mtx.gz`, gzipSync(matrixMarket(problem)));
    matrices.push({ name, stem: `${FOLDER}/${name}`, inertia: [problem.A.columns, problem.A.rows, 0] });
  }
  return matrices;
}
