import type { Cone } from "../../linalg/cones/cone-data.js";
import { Cones } from "../../linalg/cones/cones.js";
import { compressTriplets } from "../../linalg/sparse/csc-data.js";
import { Csc, SymmetricCsc } from "../../linalg/sparse/csc.js";
import { Pattern } from "../../linalg/sparse/pattern.js";
import { Vector } from "../../linalg/vectors/vector.js";
import type { ConeProgram } from "../../model/cone-program.js";
import { objectiveOf, type Qp } from "../../model/qp.js";
import type { Reformulation } from "../monitor.js";
import { poll } from "../../wasm/host.js";

/**
 * An ordinary QP over the orthant. Each variable, and each inequality's value, becomes its distance from a bound. With
 * two bounds it gains a row, in which the two distances add up to the width.
 */
export function standardForm(qp: Qp): ConeProgram & Reformulation {
  const { n, m } = qp;
  const [origin, signs, point] = [new Vector(n), new Vector(n), { x: new Vector(n), y: new Vector(m) }];
  const values = qp.A.multiply(qp.start, new Vector(m)).toArray();
  const cones: Cone[] = [];
  const [start, b, rowIndices, columnIndices, entries]: number[][] = [[], Array(m).fill(0), [], [], []];
  const widths: [column: number, width: number][] = [];
  const enter = (i: number, j: number, value: number) => (
    rowIndices.push(i),
    columnIndices.push(j),
    entries.push(value)
  );
  const add = (lower: number, upper: number, value: number): [origin: number, sign: number] => {
    const bounded = lower < upper && (lower > -Infinity || upper < Infinity);
    const fromUpper = Math.abs(upper) < Math.abs(lower);
    const from = lower === upper || bounded ? (fromUpper ? upper : lower) : 0;
    const sign = lower === upper ? 0 : fromUpper ? -1 : 1;
    if (bounded && upper - lower < Infinity) widths.push([start.length, upper - lower]);
    cones.push({ type: bounded ? "nonnegative" : "free", size: 1 });
    start.push(sign * (value - from));
    return [from, sign];
  };

  for (let j = 0; j < n; j++)
    [origin.data[j], signs.data[j]] = add(qp.lower.data[j], qp.upper.data[j], qp.start.data[j]);
  for (let i = 0; i < m; i++) {
    const [lower, upper] = [qp.constraintLower.data[i], qp.constraintUpper.data[i]];
    const [from, sign] = lower === upper ? [lower, 0] : add(lower, upper, values[i]);
    if (sign) enter(i, start.length - 1, -sign);
    b[i] = from;
  }
  for (const [column, width] of widths) {
    enter(b.length, column, 1);
    enter(b.push(width) - 1, start.push(width - start[column]) - 1, 1);
  }
  cones.push({ type: "nonnegative", size: widths.length });
  poll();
  const given = qp.A.toData();
  for (let j = 0, sign = signs.data; j < n; j++) {
    for (let k = given.columnStarts[j]; k < given.columnStarts[j + 1]; k++)
      enter(given.rowIndices[k], j, sign[j] * given.values[k]);
  }

  poll();
  const size = start.length;
  const [c, right, y] = [new Vector(size), Vector.from(b), new Vector(b.length)];
  qp.P.multiplyAdd(1, origin, c.slice(0, n).copy(qp.q)).product(c, signs);
  qp.A.multiplyAdd(-1, origin, right.slice(0, m));
  const { pattern } = Pattern.assemble(size, size, [{ pattern: qp.P.pattern }]);
  if (qp.warmStart) y.slice(0, m).copy(qp.warmStart.y);
  return {
    Q: pattern.entries
      ? new SymmetricCsc(pattern, new SymmetricCsc(qp.P.pattern, qp.P.values.clone()).scale(signs, signs).values)
      : undefined,
    c,
    constant: objectiveOf(qp, origin, point.x),
    A: Csc.from(compressTriplets({ rows: b.length, columns: size, rowIndices, columnIndices, values: entries })),
    b: right,
    cones: new Cones(cones),
    start: qp.start.normInf() > 0 ? Vector.from(start) : new Vector(size),
    startMultipliers: qp.warmStart && y,
    recover: ({ x, y }) => (point.x.copy(origin).addProduct(1, signs, x), point.y.copy(y), point),
    recoverObjective: (objective) => objective,
  };
}
