import { seededRandom } from "../../kernel-cases/support/random.js";

export { seededRandom };

/** Uniform on [−1, 1). */
export function seededUniform(seed: number): () => number {
  const random = seededRandom(seed);
  return () => 2 * random() - 1;
}
