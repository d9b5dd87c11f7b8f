// A model that is solved from warm starts again and again, as in a control loop, keeps its set-up in WebAssembly memory.
// That changes roundings and pivots, so it is never done for a cold solve or in a worker, whose results must not depend
// on what was solved before.
import type { Problem } from "../model/problem.js";
import { Reusables } from "../model/reusables.js";
import { Resident } from "../wasm/arena.js";
import type { CheckedOptions } from "./options.js";
import { isSolved, type ResultData } from "./result.js";

/** Memory that is kept never shrinks, so only so many models keep any, each of at most so many nodes and terms. */
const MOST_LOOPS = 8;
const LARGEST = 2_000_000;

interface Loop {
  /** Warm solves in a row. */
  solves: number;
  busy: boolean;
  kept?: { readonly resident: Resident; readonly reusables: Reusables };
}

/** By a model's `roots`, which stay the same object until its functions change. */
const loops = /* @__PURE__ */ new WeakMap<Int32Array, Loop>();
/** Those that keep something, the latest last. Finalizers do not run inside a synchronous loop over many models. */
const keeping: WeakRef<Loop>[] = [];

function forget(loop: Loop): void {
  if (loop.busy) return;
  loop.kept?.resident.dispose();
  loop.kept = undefined;
  loop.solves = 0;
}

function keep(loop: Loop): NonNullable<Loop["kept"]> {
  const others = keeping.splice(0).filter((other) => other.deref()?.kept);
  for (const oldest of others.splice(0, others.length + 1 - MOST_LOOPS)) forget(oldest.deref()!);
  keeping.push(...others, new WeakRef(loop));
  const resident = new Resident("solve");
  return { resident, reusables: resident.build(() => new Reusables()) };
}

/** The second warm solve in a row sets up what later ones reuse, until one is cold or fails. */
export function solveInLoop(
  problem: Problem,
  options: CheckedOptions,
  solve: (problem: Problem, options: CheckedOptions) => ResultData,
): ResultData {
  if (problem.kind !== "expression" || problem.graph.argument.length + problem.linear.row.length > LARGEST)
    return solve(problem, options);
  let loop = loops.get(problem.roots);
  if (!options.warmStart && loop) forget(loop);
  if (!options.warmStart || loop?.busy) return solve(problem, options);
  if (!loop) loops.set(problem.roots, (loop = { solves: 0, busy: false }));
  if (++loop.solves < 2) return solve(problem, options);

  const { resident, reusables } = (loop.kept ??= keep(loop));
  let result: ResultData | undefined;
  loop.busy = true;
  try {
    return (result = resident.run(() => solve(problem, { ...options, reusables })));
  } finally {
    loop.busy = false;
    reusables.giveBack();
    if (!result || !isSolved(result) || reusables.outdated) forget(loop);
  }
}
