// What `-=` lists.

export type Keywords = Readonly<Record<string, string>>;

export const WANTSOL =
  "without -AMPL, a sum of 1 (write STUB.sol), 2 (print the variables), 4 (print the duals) and 8 (print no message)";

export const KARUSH_KEYWORDS: Keywords = {
  max_iterations: "stop after so many iterations (default: 3000); also max_iter, maxit",
  method: 'one that "karush methods" lists, whose own options are then keys too (default: auto)',
  outlev: "0 prints nothing (default: 1); also print_level",
  relax_integers: "1 treats integer variables as continuous (default: 0)",
  time_limit: "stop after so many seconds; also max_cpu_time, max_wall_time",
  tolerance: "the largest relative residual of an optimal point (default: 1e-8); also tol",
  wantsol: WANTSOL,
  warm_start: "0 passes over the file's duals and bound multipliers (default: 1); also warm_start_init_point",
};

/** A line for each key, in the order of the alphabet. */
export function describeKeywords(keywords: Keywords): string {
  const keys = Object.keys(keywords).sort();
  const width = Math.max(...keys.map((key) => key.length)) + 2;
  return keys.map((key) => `${key.padEnd(width)}${keywords[key]}\n`).join("");
}
