// Compiled against the installed package, as an ES module and as CommonJS.
import { InputError, Model, expr, minimize, solve, solveQP, type Options, type Status } from "karush";
import { parseProblem } from "karush/io";
import { ldl } from "karush/linalg";
import { readProblem } from "karush/node";
import { multistart, solveAsync, solveMany } from "karush/worker";

export async function use(): Promise<unknown[]> {
  const model = new Model();
  const x = model.variables("x", 2, { lower: 0 });
  model.minimize(expr`${x[0]}^2 + ${x[1]}`);
  const options: Options = { method: "interior-point", hessian: "bfgs" };
  const point: number[] = solve(model, options).value(x);
  const status: Status = minimize({ objective: (v) => v[0] ** 2, start: [1] }).status;
  const named: number = solve(await readProblem("a.nl")).value("x");
  const solution: Float64Array = ldl([[1]]).solve([1]);
  const later: number[] = (await solveAsync(model, { ...options, signal: AbortSignal.timeout(1) })).value(x);
  const names: readonly string[] = (await solveAsync({ contents: "" })).variableNames;
  const many = await solveMany([model, model], { workers: 2, onResult: (result, index) => [result.status, index] });
  const values: number[] = many.map((result) => (result.status === "failed" ? NaN : result.value(x[0])));
  const best: number = (await multistart(parseProblem(""), { seed: 2 })).value("x");

  // @ts-expect-error: that method has no such option
  solveQP({ q: [1] }, { method: "qp-active-set", hessian: "bfgs" });
  // @ts-expect-error: functions cannot cross to a worker
  await solveAsync({ objective: () => 0, start: [0] });
  // @ts-expect-error: internals are stripped
  solve(model, { interrupted: () => true });
  // @ts-expect-error: internals are stripped
  void model.store;

  return [point, status, named, solution, later, names, values, best, new InputError("a", "b").field];
}
