import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { operatorOf } from "../../linalg/krylov/map.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { Bounds } from "../../model/bounds.js";
import { assembleQp, type Qp, type Workspaces } from "../../model/qp.js";
import { areAlike, blankBounds, loadBoundsIn, type Units } from "./units.js";

/** A QP's matrices and vectors in other units. One that is kept between solves keeps the methods' workspaces too. */
export class QpCopy {
  private readonly qp: Qp;
  /** Those of the matrices. The objective's is 0 while they are out of date. */
  private readonly units: { -readonly [Key in keyof Units]: Units[Key] };
  private scaled = false;

  constructor(
    protected readonly source: Qp,
    workspaces?: Workspaces,
  ) {
    const { n, m, P, A, cones, product } = source;
    const units = (this.units = { origin: new Vector(n), unit: new Vector(n), rows: new Vector(m), objective: 0 });
    const work = product && new Vector(n);
    const scaledProduct =
      work &&
      operatorOf((v, out) =>
        product
          .multiply(work.product(v, units.unit), out)
          .product(out, units.unit)
          .scale(1 / units.objective),
      );
    this.qp = assembleQp(blankBounds(n, m), new SymmetricCsc(P.pattern), new Vector(n), 0, new Csc(A.pattern), {
      cones,
      product: scaledProduct,
      workspaces,
    });
  }

  matricesChanged(): void {
    this.units.objective = 0;
  }

  /** The units that the matrices are in, if those serve as well as the `wanted` ones, so that factors are kept. */
  nearestUnits(wanted: Units | undefined): Units | undefined {
    const present = this.scaled ? this.units : undefined;
    return this.units.objective > 0 && areAlike(present, wanted) ? present : wanted;
  }

  /** Reads the source again. A shift gains a QP no digits, so the origin of `units` must be 0. */
  load(bounds: Bounds, units: Units | undefined): Qp {
    const { qp, source, units: own } = this;
    if (units ? units !== own : this.scaled || own.objective === 0) {
      this.scaled = units !== undefined;
      own.objective = units?.objective ?? 1;
      qp.P.values.affine(1 / own.objective, source.P.values);
      qp.A.values.copy(source.A.values);
      if (units) {
        qp.P.scale(own.unit.copy(units.unit), own.unit);
        qp.A.scale(own.rows.reciprocal(1, units.rows), own.unit);
        own.rows.copy(units.rows);
      } else own.unit.fill(1);
      qp.workspaces?.matricesChanged();
    }
    qp.q.product(source.q, own.unit).scale(1 / own.objective);
    qp.constant = source.constant / own.objective;
    qp.convex = undefined;
    loadBoundsIn(units, bounds, qp);
    return qp;
  }
}
