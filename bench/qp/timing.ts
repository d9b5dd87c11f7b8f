/** The result of `work`, and its least time in seconds over as many runs as fit in `budget`. */
export function fastest<T>(work: () => T, budget: number): { result: T; seconds: number } {
  let seconds = Infinity;
  for (let spent = 0; ;) {
    const [cpu, started] = [process.cpuUsage(), performance.now()];
    const result = work();
    const wall = (performance.now() - started) / 1000;
    const { user, system } = process.cpuUsage(cpu);
    // On a busy machine the wall time of a long run includes waiting. CPU time is too coarse for a short one.
    const taken = wall > 0.005 ? Math.min(wall, Math.max((user + system) / 1e6, 0.005)) : wall;
    seconds = Math.min(seconds, taken);
    spent += taken;
    if (spent >= budget) return { result, seconds };
  }
}
