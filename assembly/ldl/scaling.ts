// Symmetric equilibration by powers of two, which adds no rounding error.
import { F64s, I32s } from "../arrays";

/** A power of two within a factor of 2 of 1/x, or 1 for x = 0. The product of any two is finite. */
function inversePower(x: f64): f64 {
  const exponent = reinterpret<i64>(x) >> 52;
  return exponent == 0 ? 1 : reinterpret<f64>(min<i64>(max<i64>(2046 - exponent, 512), 1534) << 52);
}

/** A power of two within a factor of 2 of √x, or 0 for x = 0. */
function rootPower(x: f64): f64 {
  const exponent = reinterpret<i64>(x) >> 52;
  return exponent == 0 ? 0 : reinterpret<f64>(((exponent + 1023) >> 1) << 52);
}

/**
 * Finds S so that every nonzero row of S·A·S has its largest entry near 1, and writes those entries to `scaled`.
 * One step of Ruiz's iteration brings all entries below 1 or so; one Gauss–Seidel sweep then raises each row as far
 * as it can go. A tiny diagonal beside ordinary entries thus stays tiny, and is not mistaken for a good pivot.
 * With longRow > 0, rows of that many entries or more give way: they do not hold back the scale of earlier rows.
 * Returns false if an entry is not finite. `largest` is workspace of n.
 */
export function equilibrate(
  n: i32,
  start: I32s,
  row: I32s,
  value: F64s,
  longRow: i32,
  scale: F64s,
  largest: F64s,
  scaled: F64s,
): bool {
  // Magnitudes order as their bit patterns do, with NaN on top.
  let overall: i64 = 0;
  largest.clear(n);
  for (let j = 0, k = 0; j < n; j++) {
    let column = load<i64>(largest.at(j));
    for (const end = start[j + 1]; k < end; k++) {
      const size = load<i64>(value.at(k)) & i64.MAX_VALUE;
      const at = largest.at(row[k]);
      column = max(column, size);
      store<i64>(at, max(load<i64>(at), size));
    }
    overall = max(overall, column);
    scale[j] = inline.always(inversePower(inline.always(rootPower(reinterpret<f64>(column)))));
    largest[j] = 0;
  }
  if (longRow > 0) {
    for (let k = 0; k < start[n]; k++) largest[row[k]] += 1;
    for (let j = 0; j < n; j++) if (largest[j] >= longRow) scale[j] = 0;
    largest.clear(n);
  }
  for (let j = 0, k = 0; j < n; j++) {
    const end = start[j + 1];
    let column = load<i64>(largest.at(j));
    if (k < end && row[k] == j) column = max(column, reinterpret<i64>(inline.always(rootPower(abs(value[k++])))));
    for (let t = k; t < end; t++) column = max(column, reinterpret<i64>(abs(value[t]) * scale[row[t]]));
    const own = inline.always(inversePower(reinterpret<f64>(column)));
    scale[j] = own;
    for (; k < end; k++) {
      const at = largest.at(row[k]);
      store<i64>(at, max(load<i64>(at), reinterpret<i64>(abs(value[k]) * own)));
    }
  }
  for (let j = 0, k = 0; j < n; j++) {
    const own = scale[j];
    for (const end = start[j + 1]; k < end; k++) scaled[k] = value[k] * own * scale[row[k]];
  }
  return isFinite(reinterpret<f64>(overall));
}
