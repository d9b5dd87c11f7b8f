// The kernels that fit sizes, take the census of rows and measure errors, against plain formulas.
import { expect, test } from "vitest";
import { Csc } from "../../../src/linalg/sparse/csc.js";
import { ErrorSheet } from "../../../src/linalg/measures/error-sheet.js";
import { readMatrix } from "../../../src/linalg/sparse/matrix-input.js";
import { Ranges } from "../../../src/linalg/bounds/ranges.js";
import { RowCensus } from "../../../src/linalg/measures/row-census.js";
import { roundToPowersOfTwo, SizeHints, typicalSize, unevenness } from "../../../src/linalg/measures/size-hints.js";
import { extentsOf, rangesOfStart } from "../../../src/linalg/measures/start-ranges.js";
import { Indices, Vector } from "../../../src/linalg/vectors/vector.js";
import { inArena } from "../../support/plain-matrix.js";

const INF = Infinity;
const matrixOf = (rows) => Csc.from(readMatrix("A", rows));
const exponents = ({ data }) => [...data].map(Math.log2);

test(
  "a fit finds the sizes that make every entry alike, and leaves open what nothing speaks of",
  inArena(() => {
    const [columns, rows] = [
      [-20, 3, 11],
      [7, -9],
    ];
    const hints = new SizeHints(matrixOf(rows.map((row) => [...columns.map((column) => -(2 ** (row - column))), 0])));
    hints.sizes(Vector.from([0, 8, INF, NaN]), 0, 0.5);
    expect(exponents(hints.fit(new Vector(7)))).toEqual([...columns, -INF, ...rows, -INF]);
  }),
);

test(
  "a fit keeps given sizes, and follows a curvature to half its exponent",
  inArena(() => {
    const hints = new SizeHints(Csc.from(readMatrix("A", [], { columns: 2 })));
    hints.terms(Vector.from([2 ** 30, 0]), 2, 1);
    hints.terms(Vector.from([0, 2 ** 30]), 1, 1);
    expect(exponents(hints.fit(Vector.from([0, 0, 2 ** 10])))).toEqual([-10, -20, 10]);
  }),
);

test(
  "columns that follow a leader get one size, between those that their hints ask for",
  inArena(() => {
    const hints = new SizeHints(matrixOf([[2 ** -4, 2 ** -6, 2 ** 3]]));
    const fitted = hints.fit(Vector.from([0, 0, 0, 1, 0]), Indices.from([0, 0, 2]));
    expect(exponents(fitted)).toEqual([5, 5, -3, 0, -INF]);
  }),
);

test(
  "a start gives its variable's range, unless it is an offset or a bound has moved it",
  inArena(() => {
    const box = { lower: Vector.from([-INF, -INF, 1e6, 5, -INF]), upper: Vector.from([INF, INF, 1e6 + 2, INF, INF]) };
    const at = {
      x: Vector.from([3, 1e9, 1e6, 5, 0]),
      gradient: new Vector(5),
      curvatures: new Vector(5),
      jacobian: matrixOf([[1, 0.5, 0, 0, 1]]),
    };
    const ranges = rangesOfStart(Vector.from([3, 1e9, 1e6, 0, 0]), box, at, Vector.from([4]));
    expect([...ranges.data]).toEqual([3, 8, 2, 0, 0]);
    expect([...extentsOf(box).data]).toEqual([0, 0, 2, -5, 0]);
  }),
);

test(
  "powers of two, and the mean and spread of exponents",
  inArena(() => {
    expect([...roundToPowersOfTwo(Vector.from([1, 1.3, 1.6, 3e-9, 1000])).data]).toEqual([1, 1, 2, 2 ** -28, 1024]);
    const values = Vector.from([2 ** -4, 0, -(2 ** 8)]);
    expect([typicalSize(values), unevenness(values)].map(Math.log2)).toEqual([
      expect.closeTo(2, 0),
      expect.closeTo(6, 0),
    ]);
  }),
);

test(
  "a census passes over fixed variables, and finds each row's extremes and twin",
  inArena(() => {
    const A = matrixOf([
      [1, -2, 5],
      [0, 3, 1],
      [-2, 4, 7],
      [0, 0, 1],
      [1, 2, 0],
    ]);
    const { count, twin, least, most } = new RowCensus(A, Vector.from([0, -1, 2]), Vector.from([INF, 1, 2]));
    expect([...count.data]).toEqual([2, 1, 2, 0, 2]);
    expect([twin.data[0], twin.data[2], twin.data[4]]).toEqual([-1, 0, -1]);
    expect([...least.data]).toEqual([8, -1, -INF, 2, -2]);
    expect([...most.data]).toEqual([INF, 5, 18, 2, INF]);
  }),
);

test(
  "a step that would leave the box turns back",
  inArena(() => {
    const x = Vector.from([0, 0, 5]).reflect(Vector.from([1, -1, 1]), Vector.from([0, 0, 5]), Vector.from([3, 3, 5]));
    expect([...x.data]).toEqual([1, 1, 5]);
  }),
);

test.each([1, 1e-9])("errors are shares of their yardsticks, in a unit of %d too", (unit) =>
  inArena(() => {
    const [lengths, slopes] = [unit, 1 / unit].map((factor) => (values) => Vector.from(values).scale(factor));
    const sheet = new ErrorSheet(new Ranges(lengths([-INF, 1.9]), lengths([INF, INF])));
    const x = lengths([2, 2]);
    sheet.largest.copy(sheet.size.copy(x));
    sheet.measureRanges(x);
    sheet.ownTerms.copy(slopes([10, 10]));
    sheet.measureSlopes();
    const [z, one] = [slopes([0.1, 4]), (value) => Vector.from([value])];
    const errors = sheet.errors(x, z, new Ranges(one(-INF), one(3)), one(3.5), one(0), one(5), one(1), 0);
    expect([sheet.objective, sheet.total, z.data[0], z.data[1] * unit]).toEqual(
      [20, 40, 0, 4].map((value) => expect.closeTo(value, 9)),
    );
    const expected = {
      violation: 0.1,
      stationarity: 0.01,
      complementarity: 0.02,
      ambiguity: 0.05,
      gap: 0.4,
      drift: 0.2,
    };
    for (const [name, value] of Object.entries(expected)) expect(errors[name], name).toBeCloseTo(value, 9);
  })(),
);
