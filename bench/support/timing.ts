/** A run shorter than this many seconds is made at least twice, as the first may include compiling. */
const LONG = 0.2;

/** The processor time of all threads so far. */
export function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** The result of `work`, and its least time in seconds over as many runs as fit in `budget`. */
export function fastest<T>(work: () => T, budget: number): { result: T; seconds: number } {
  let seconds = Infinity;
  for (let spent = 0, runs = 1; ; runs++) {
    const [cpu, started] = [cpuSeconds(), performance.now()];
    const result = work();
    const wall = (performance.now() - started) / 1000;
    // Wall time includes waiting for a busy machine, and CPU time the engine's other threads.
    const taken = wall > 0.001 ? Math.min(wall, cpuSeconds() - cpu) || wall : wall;
    seconds = Math.min(seconds, taken);
    spent += taken;
    if (spent >= budget && (runs > 1 || taken > LONG)) return { result, seconds };
  }
}
