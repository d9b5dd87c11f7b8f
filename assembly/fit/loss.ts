import { F64s } from "../arrays";

/** The places in LOSSES of src/linalg/fit/loss.ts. */
const HUBER = 1;
const SOFT_L1 = 2;

/**
 * Rewrites m residuals so that their squares are the loss scale²·ρ(z), for z = (r/scale)², and gives the derivative of
 * each by the residual that it was. NaN stays NaN.
 */
export function applyLoss(m: i32, loss: i32, scale: f64, raw: F64s, out: F64s, slope: F64s): void {
  for (let i = 0; i < m; i++) {
    const size = abs(raw[i]) / scale;
    const z = size * size;
    // ρ′(z) and ρ(z)/z.
    let rate = 1.0;
    let share = 1.0;
    if (loss == SOFT_L1) {
      rate = 1 / sqrt(1 + z);
      share = (2 * rate) / (1 + rate);
    } else if (loss != HUBER) {
      rate = 1 / (1 + z);
      // Dividing by the z that 1 + z really holds undoes the rounding of that sum.
      if (rate < 1) share = Math.log(1 + z) / (1 + z - 1);
    } else if (size > 1) {
      rate = 1 / size;
      share = rate * (2 - rate);
    }
    const root = sqrt(share);
    out[i] = raw[i] * root;
    slope[i] = rate / root;
  }
}
