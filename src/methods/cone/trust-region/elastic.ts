// The paper is given a strictly feasible start. Any program gets one from an artificial variable θ, which supplies what
// the start lacks: A·x + θ·(b − A·x₀) = b, with θ + θ′ = 2 and both at 1. A price on θ drives it to 0.
import type { Cone } from "../../../linalg/cones/cone-data.js";
import { Cones } from "../../../linalg/cones/cones.js";
import { operatorOf } from "../../../linalg/krylov/map.js";
import { Csc, SymmetricCsc } from "../../../linalg/sparse/csc.js";
import { padded, Pattern } from "../../../linalg/sparse/pattern.js";
import { Vector } from "../../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../../model/cone-program.js";

/** How far inside the cones a start is put, in units of its residuals, and the least such unit with a start given. */
const DEPTH = 5;
const WARM = 1e-3;

function followedBy(v: Vector, ...entries: number[]): Vector {
  const longer = new Vector(v.length + entries.length);
  longer.slice(v.length).load(entries);
  longer.slice(0, v.length).copy(v);
  return longer;
}

/** The program itself if its start is strictly feasible, or else one that ends in θ and θ′. Its cones are at the start. */
export function withInteriorStart(program: ConeProgram): ConeProgram {
  const { Q, c, A, b, cones, start } = program;
  const { rows: m, columns: n } = A;
  const lack = b.clone();
  const lackAt = (x: Vector) => A.multiplyAdd(-1, x, lack.copy(b)).normInf();
  if (lackAt(start) <= 1e-12 * b.normInf() && cones.moveTo(start)) return program;
  const x = cones.project(start.clone());
  let depth = DEPTH * Math.max(start.normInf() > 0 ? WARM : 1, lackAt(x));
  while (!cones.moveTo(x.axpy(depth, cones.identity)) && depth < Infinity) depth *= 10;
  if (lackAt(x) === 0) return program;

  const { pattern, slots } = Pattern.assemble(m + 1, n + 2, [
    { pattern: A.pattern },
    { pattern: Pattern.full(m + 1, 1), right: n },
    { pattern: Pattern.full(1, 1), down: m, right: n + 1 },
  ]);
  const values = new Vector(pattern.entries).fill(1).scatter(slots[0], A.values).scatter(slots[1], followedBy(lack, 1));
  const given = cones.blocks.map(({ type, order }) => ({ type, order, size: order }) as Cone);
  const wider = new Cones([...given, { type: "nonnegative", size: 2 }]);
  wider.moveTo(followedBy(x, 1, 1));
  return {
    ...program,
    Q:
      Q instanceof SymmetricCsc
        ? new SymmetricCsc(padded(Q.pattern, n + 2), Q.values)
        : Q && operatorOf((v, out) => Q.multiply(v.slice(0, n), out.fill(0).slice(0, n))),
    c: followedBy(c, 0, 0),
    A: new Csc(pattern, values),
    b: followedBy(b, 2),
    cones: wider,
  };
}
