import { kernels } from "../../wasm/kernels.js";
import type { Operator } from "../sparse/csc.js";
import { Indices, Vector } from "../vectors/vector.js";
import { outcomeOf, type Control, type Outcome } from "./control.js";
import { withMap } from "./map.js";

export interface PlanarSetup {
  /** A step is planar when the cosine of the angle between p and A·p is less than this in size. */
  threshold: number;
  /** Whether to reverse the parts of s that have negative curvature, which makes it a direction of descent. */
  descent?: boolean;
  /** Where to keep the direction of negative curvature. */
  direction?: Vector;
  /** Where to keep the first normalized residuals, as many as fit. */
  basis?: Vector;
}

/** Plain steps raise the residual by at most the inverse of this, and so lose at most four digits. */
export const PLANAR_THRESHOLD = 1e-4;

// Positions in `PlanarState` of assembly/krylov/planar-cg.ts.
const SQUARES = 2;
const CURVATURE = 3;
const SCALARS = 6;

/** The planar conjugate gradient method FLR of Fasano and Roma, for symmetric systems of order n. */
export class PlanarCg {
  /** The search direction. After "singular", A maps it to zero. */
  readonly p: Vector;
  private readonly state = new Vector(SCALARS + 2);

  constructor(
    private readonly n: number,
    { threshold, descent, direction, basis }: PlanarSetup,
  ) {
    this.p = new Vector(4 * n).slice(0, n);
    const arrays = [this.p.pointer, direction?.pointer ?? 0, basis?.pointer ?? 0];
    this.state.load([threshold, descent ? 1 : 0]);
    new Indices(4, this.state.slice(SCALARS).pointer).data.set([...arrays, basis ? basis.length / n : 0]);
  }

  /** dᵀAd for the direction of negative curvature d, or 0 if there is none. */
  get curvature(): number {
    return this.state.data[CURVATURE];
  }

  /** Forgets the last system. */
  reset(): this {
    this.state.data[CURVATURE] = 0;
    return this.restart();
  }

  /** Makes the next `run` begin a new recurrence. The best direction so far stays. */
  restart(): this {
    this.state.data[SQUARES] = 0;
    return this;
  }

  /** Adds to s the solution of A·d = r, and updates r. A run that met its limit can be continued by another call. */
  run(A: Operator, r: Vector, s: Vector, control: Control): Outcome {
    const { pointer } = this.state;
    return outcomeOf(
      withMap(A, this.n, (map) => kernels.planarCgSteps(map, pointer, r.pointer, s.pointer, control.pointer)),
    );
  }
}
