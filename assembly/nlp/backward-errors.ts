// Yardsticks for the residuals of the Karush–Kuhn–Tucker conditions, and the residuals measured against them.
// src/linalg/measures/error-sheet.ts says what each column and total of a sheet holds. NaN propagates.
import { F64s } from "../arrays";

/** A variable that vanishes is measured against this share of its size. */
const FLOOR: f64 = 1e-2;
/** By how much the rest of the objective may widen a slope's yardstick beyond that slope's own terms. */
const EXCUSE: f64 = 100;
/** Multipliers that dwarf the objective's terms by more than this excuse no further error. */
const LEVERAGE: f64 = 1e4;
/** Shares of the objective's yardstick below which nothing counts: for a variable in the objective, and for others. */
const LEAST_OWN: f64 = 1e-10;
const LEAST_OTHER: f64 = 1e-2;
/** Stands for a yardstick of 0. */
const TINY: f64 = 1e-290;

const enum Column {
  Start,
  Size,
  Largest,
  Value,
  Range,
  OwnTerms,
  RowTerms,
  Effect,
  Slope,
  Doubt,
  Totals,
}

const enum Total {
  Objective,
  Sum,
  Violation,
  Stationarity,
  Complementarity,
  Ambiguity,
  Gap,
  Drift,
  Onwards,
  Unbalanced,
}

function column(sheet: F64s, n: i32, which: Column): F64s {
  return sheet.from(which * n);
}

/** Sets the values and ranges at x, and returns the least value as a share of its variable's largest size. */
export function sheetRanges(n: i32, sheet: F64s, x: F64s): f64 {
  const start = column(sheet, n, Column.Start);
  const size = column(sheet, n, Column.Size);
  const largest = column(sheet, n, Column.Largest);
  const value = column(sheet, n, Column.Value);
  const range = column(sheet, n, Column.Range);
  let least: f64 = Infinity;
  for (let j = 0; j < n; j++) {
    value[j] = min(abs(x[j]), max(size[j], abs(x[j] - start[j])));
    range[j] = max(value[j], FLOOR * largest[j]);
    least = min(least, abs(x[j]) / largest[j]);
  }
  return least;
}

/** Sets the effects and slopes, and the objective's two yardsticks, from the ranges and terms. */
export function sheetSlopes(n: i32, sheet: F64s, lower: F64s, upper: F64s): void {
  const largest = column(sheet, n, Column.Largest);
  const value = column(sheet, n, Column.Value);
  const range = column(sheet, n, Column.Range);
  const own = column(sheet, n, Column.OwnTerms);
  const fromRows = column(sheet, n, Column.RowTerms);
  const effect = column(sheet, n, Column.Effect);
  const slope = column(sheet, n, Column.Slope);
  const totals = column(sheet, n, Column.Totals);
  let objective = TINY;
  let sum = TINY;
  for (let j = 0; j < n; j++) {
    // A floor counts for little here, or one wrong size would widen every yardstick.
    effect[j] = lower[j] == upper[j] ? 0 : own[j] * max(value[j], FLOOR * range[j]);
    objective = max(objective, effect[j]);
    sum += effect[j];
  }
  for (let j = 0; j < n; j++) {
    const general = objective / max(range[j], largest[j]);
    const terms = max(own[j], min(fromRows[j], (LEVERAGE * objective) / range[j]));
    const least = general * (own[j] > 0 ? LEAST_OWN : LEAST_OTHER);
    slope[j] = max(max(terms, min(general, EXCUSE * terms)), max(least, TINY));
  }
  totals[Total.Objective] = objective;
  totals[Total.Sum] = sum;
}

/** Takes in a multiplier at `room` from its bound. `share` is its effect on the gradient, against the yardstick. */
function addPair(totals: F64s, push: f64, share: f64, room: f64, size: f64, weight: f64): void {
  const distance = min(1, room / size);
  totals[Total.Complementarity] = max(totals[Total.Complementarity], min(1, push * weight) * distance);
  totals[Total.Ambiguity] = max(totals[Total.Ambiguity], min(share, distance));
  totals[Total.Gap] += push * distance * size;
}

/**
 * z holds ∇f + Jᵀy, and keeps the entries that a bound within reach takes up. Sets all totals but the first two.
 * `rounding` is the share of x by which a distance to a bound may be off.
 */
export function sheetErrors(n: i32, sheet: F64s, x: F64s, lower: F64s, upper: F64s, rounding: f64, z: F64s): void {
  const start = column(sheet, n, Column.Start);
  const range = column(sheet, n, Column.Range);
  const own = column(sheet, n, Column.OwnTerms);
  const slope = column(sheet, n, Column.Slope);
  const doubt = column(sheet, n, Column.Doubt);
  const totals = column(sheet, n, Column.Totals);
  totals.from(Total.Violation).clear(Total.Unbalanced - Total.Violation + 1);
  for (let j = 0; j < n; j++) {
    const gradient = z[j];
    // No condition holds the slope of a fixed variable, which may even be infinite.
    if (lower[j] == upper[j]) z[j] = isFinite(gradient) ? gradient : 0;
    if (lower[j] == upper[j] || gradient == 0) continue;
    const push = max(0, abs(gradient) - doubt[j]);
    const room = (gradient > 0 ? x[j] - lower[j] : upper[j] - x[j]) - rounding * abs(x[j]);
    if (room < range[j] && isFinite(gradient)) {
      const weight = 1 / max(slope[j], totals[Total.Objective] / range[j]);
      if (room > 0) addPair(totals, push, push / slope[j], room, range[j], weight);
      continue;
    }
    z[j] = 0;
    totals[Total.Stationarity] = max(totals[Total.Stationarity], push / slope[j]);
    totals[Total.Drift] = max(totals[Total.Drift], push * range[j]);
    totals[Total.Onwards] -= copysign(push, gradient) * (x[j] - start[j]);
    if (push > 0.1 * own[j]) totals[Total.Unbalanced] += 1;
  }
}

/**
 * Adds m rows to the totals of `sheetErrors`. `size` holds their yardsticks, and `effect` what a multiplier of 1 does
 * to the gradient, against its yardsticks.
 */
export function sheetRowErrors(
  m: i32,
  totals: F64s,
  c: F64s,
  y: F64s,
  lower: F64s,
  upper: F64s,
  rounding: f64,
  size: F64s,
  effect: F64s,
): void {
  for (let i = 0; i < m; i++) {
    totals[Total.Violation] = max(totals[Total.Violation], max(lower[i] - c[i], c[i] - upper[i]) / size[i]);
    const room = (y[i] > 0 ? upper[i] - c[i] : c[i] - lower[i]) - rounding * abs(c[i]);
    if (y[i] == 0 || room <= 0 || lower[i] == upper[i]) continue;
    addPair(totals, abs(y[i]), abs(y[i]) * effect[i], room, size[i], size[i] / totals[Total.Objective]);
  }
}
