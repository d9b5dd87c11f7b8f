// Times the kernel cases off the main thread.
import { expose } from "comlink";
import { measureKernel, type KernelCase } from "../../../kernel-cases/support/kernel-case.js";

const files = import.meta.glob<KernelCase[]>("../../../kernel-cases/*.ts", { import: "default", eager: true });
const cases = Object.entries(files).flatMap(([path, kernels]) => {
  const group = path.replace(/^.*\/|\.ts$/g, "");
  return kernels.flatMap((kernel) => kernel.sizes.map((size) => ({ group, kernel, size })));
});

/** Browsers blur their clocks by up to a millisecond, so a sample lasts at least this long. */
const SAMPLE_MILLISECONDS = 20;
const SAMPLES = 4;

/** The best sample counts, since interference only ever adds time. */
function secondsPerCall(call: () => unknown): number {
  let best = Infinity;
  for (let calls = 1, taken = 0; taken < SAMPLES;) {
    const start = performance.now();
    for (let k = 0; k < calls; k++) call();
    const elapsed = performance.now() - start;
    if (elapsed < SAMPLE_MILLISECONDS) calls *= 2;
    else [best, taken] = [Math.min(best, elapsed / calls / 1000), taken + 1];
  }
  return best;
}

const stopwatch = {
  list: () => cases.map(({ group, kernel: { name, unit }, size }, index) => ({ index, group, name, unit, size })),
  measure: (index: number) => measureKernel(cases[index].kernel, cases[index].size, secondsPerCall),
};
export type Stopwatch = typeof stopwatch;
expose(stopwatch);
