// Robust losses. Each replaces a square r² by scale²·ρ(z), for z = (r/scale)².
import { extension } from "../../wasm/extension.js";
import type { Vector } from "../vectors/vector.js";

export const LOSSES = ["linear", "huber", "soft-l1", "cauchy"] as const;

export interface Loss {
  readonly name: (typeof LOSSES)[number];
  readonly scale: number;
}

/** out ← residuals whose squares are the loss of `raw`, and slopes ← their derivatives by `raw`. */
export function applyLoss({ name, scale }: Loss, raw: Vector, out: Vector, slopes: Vector): void {
  extension().applyLoss(raw.length, LOSSES.indexOf(name), scale, raw.pointer, out.pointer, slopes.pointer);
}

/** The loss's second derivative at a residual, as a share of the square's: ρ′ + 2zρ″. */
export function lossCurvature({ name, scale }: Loss, residual: number): number {
  const z = (residual / scale) ** 2;
  return name === "huber" ? Number(z <= 1) : name === "soft-l1" ? (1 + z) ** -1.5 : (1 - z) / (1 + z) ** 2;
}
