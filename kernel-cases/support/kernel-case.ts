// What a file in kernel-cases/ exports by default, and how one case is timed, by bench:kernels or the playground.
import { Vector } from "../../src/linalg/vectors/vector.js";
import { Heap, scoped } from "../../src/wasm/arena.js";
import { instantiate } from "../../src/wasm/kernels.js";
import { seededRandom } from "./random.js";

type Answer = number | Float64Array | Vector;

/** Two ways to do the same work on equal inputs. Their first answers must agree. */
export interface Race {
  /** Operations, bytes or entries in one call, as the unit says. */
  work: number;
  simd(): Answer;
  plain(): Answer;
}

export interface KernelCase {
  name: string;
  unit: "GFLOP/s" | "GB/s" | "Gentry/s";
  sizes: readonly number[];
  /** The least speed-up that is wanted at one of the sizes. */
  target?: { size: number; speedup: number };
  /** A Python program that prints its own rate at the size of the target. The kernel must be no slower. */
  peer?: { name: string; python: string };
  /** Runs in an arena that lasts until both sides have been timed. */
  prepare(size: number): Race;
}

/** Rates are in the unit of the case. */
interface KernelRates {
  simd: number;
  plain: number;
}

const AGREEMENT = 1e-9;
/** The memory must never grow: that would slow the plain loops down, and flatter the kernels. */
const MEBIBYTES = 512;

let roomy: Heap | undefined;

function withoutGrowth<T>(work: () => T): T {
  const result = scoped(work, (roomy ??= new Heap(instantiate(MEBIBYTES))));
  if (roomy.floats.byteLength > MEBIBYTES * 2 ** 20) throw new Error(`a case needs over ${MEBIBYTES} MiB`);
  return result;
}

function entriesOf(answer: Answer): Float64Array {
  if (typeof answer === "number") return Float64Array.of(answer);
  return answer instanceof Vector ? answer.toArray() : answer;
}

function agree({ simd, plain }: Race): boolean {
  const [ours, expected] = [entriesOf(simd()), entriesOf(plain())];
  const size = expected.reduce((largest, entry) => Math.max(largest, Math.abs(entry)), 0);
  return ours.length === expected.length && ours.every((entry, i) => Math.abs(entry - expected[i]) <= AGREEMENT * size);
}

/** Times both sides with the caller's stopwatch, as Node and browsers have different clocks. */
export function measureKernel(
  kernel: KernelCase,
  size: number,
  secondsPerCall: (call: () => unknown) => number,
): KernelRates {
  return withoutGrowth(() => {
    const race = kernel.prepare(size);
    if (!agree(race)) throw new Error(`${kernel.name} at size ${size}: the kernel and the plain loop disagree`);
    const rate = (call: () => Answer) => race.work / secondsPerCall(call) / 1e9;
    return { simd: rate(race.simd), plain: rate(race.plain) };
  });
}

/** Repeatable entries spread over [low, high), different for each seed. */
export function sampleEntries(n: number, seed = 0, low = -1, high = 1): Float64Array {
  const random = seededRandom(seed);
  return new Float64Array(n).map(() => low + (high - low) * random());
}
