import { poll } from "../../wasm/host.js";
import { kernels } from "../../wasm/kernels.js";
import type { Csc, SymmetricCsc } from "../sparse/csc.js";
import { Stacked } from "../vectors/stacked.js";
import { Vector, type Indices } from "../vectors/vector.js";
import { WorkingSet, type RangeData } from "./working-set.js";

const DIRECTIONS = ["none", "newton", "ray", "curved-ray"] as const;

/** The steps of the primal active-set method, on updated dense factors. assembly/qp/primal.ts gives their contracts. */
export class PrimalActiveSet {
  readonly x: Vector;
  readonly p: Vector;
  /** ∇q + Σ multipliersₖ·aₖ = 0 at a solution. */
  readonly multipliers: Stacked;
  readonly set: WorkingSet;
  private readonly state: number;

  constructor(
    G: SymmetricCsc,
    private readonly A: Csc,
  ) {
    const { start, row } = G.pattern;
    this.set = new WorkingSet(A.pattern);
    this.x = new Vector(A.columns);
    this.p = new Vector(A.columns);
    this.multipliers = new Stacked(A.columns, A.rows);
    this.state = kernels.newPrimalMethod(
      this.set.pointer,
      start.pointer,
      row.pointer,
      G.values.pointer,
      this.x.pointer,
      this.p.pointer,
    );
  }

  /** Empties the working set, and reads the values of G and A anew. */
  reset(ranges: RangeData): void {
    this.set.setRows(this.A);
    this.set.setRanges(ranges);
    kernels.primalMethodReset(this.state);
  }

  add(constraint: number, side: number): void {
    kernels.primalMethodAdd(this.state, constraint, side);
    poll();
  }

  drop(constraint: number): void {
    kernels.primalMethodDrop(this.state, constraint);
  }

  factorReducedHessian(): void {
    kernels.primalMethodFactor(this.state);
  }

  moveOntoWorkingSet(): void {
    kernels.primalMethodRestore(this.state);
  }

  estimateMultipliers(gradient: Vector, terms: number): number {
    return kernels.primalMethodMeasure(this.state, gradient.pointer, terms, this.multipliers.all.pointer);
  }

  findDirection(gradient: Vector, stationary: boolean, nonconvex: boolean): (typeof DIRECTIONS)[number] {
    return DIRECTIONS[kernels.primalMethodDirection(this.state, gradient.pointer, stationary, nonconvex)];
  }

  step(cap: number, leastIndex: boolean): number {
    return kernels.primalMethodStep(this.state, cap, leastIndex);
  }

  findLeaving(leastIndex: boolean, tried?: Indices): number {
    return kernels.primalMethodLeaving(this.state, leastIndex, tried?.pointer ?? 0);
  }
}
