// Which variables a step of a fit may move.
import { F64s } from "../arrays";

export function markFree(n: i32, x: F64s, slope: F64s, lower: F64s, upper: F64s, free: F64s): void {
  for (let j = 0; j < n; j++) {
    const pressed = slope[j] > 0 ? x[j] <= lower[j] : slope[j] < 0 && x[j] >= upper[j];
    free[j] = lower[j] < upper[j] && !pressed ? 1 : 0;
  }
}
