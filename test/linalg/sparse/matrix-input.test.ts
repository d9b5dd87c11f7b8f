import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError, LimitError } from "../../../src/errors.js";
import { readMatrix, readSymmetric } from "../../../src/linalg/sparse/matrix-input.js";
import { rowsOf, tabulate } from "../../support/plain-matrix.js";

const triplets = { rows: 2, columns: 3, rowIndices: [1, 0, 0], columnIndices: [2, 0, 2], values: [3, 1, 2] };
const compressed = { rows: 2, columns: 3, columnStarts: [0, 1, 1, 3], rowIndices: [0, 0, 1], values: [1, 2, 3] };

test.each([
  ["rows", [[1, 0, 2], Float32Array.of(0, 0, 3)]],
  ["triplets", triplets],
  ["compressed columns", compressed],
  [
    "unsorted columns with repeats",
    { ...compressed, columnStarts: [0, 1, 1, 4], rowIndices: [0, 1, 0, 1], values: [1, 1, 2, 2] },
  ],
])("reads %s", (_, input) => {
  const before = structuredClone(input);
  const { columnStarts, rowIndices, values } = readMatrix("A", input, { rows: 2, columns: 3 });
  expect([[...columnStarts], [...rowIndices], [...values]]).toEqual([
    [0, 1, 1, 3],
    [0, 0, 1],
    [1, 2, 3],
  ]);
  expect(input).toEqual(before);
});

test("no rows take the expected number of columns", () => {
  expect(readMatrix("A", [], { columns: 3 })).toMatchObject({ rows: 0, columns: 3 });
});

test("any triplets are summed into ascending columns", () => {
  const entries = fc.array(fc.tuple(fc.nat(4), fc.nat(5), fc.integer({ min: -9, max: 9 })), { maxLength: 60 });
  const property = fc.property(entries, (list) => {
    const [rowIndices, columnIndices, values] = [0, 1, 2].map((part) => list.map((entry) => entry[part]));
    const matrix = readMatrix("A", { rows: 5, columns: 6, rowIndices, columnIndices, values });
    const expected = tabulate(5, 6, () => 0);
    for (const [i, j, value] of list) expected[i][j] += value;
    expect(rowsOf(matrix)).toEqual(expected);
    const positions = [...new Set(list.map(([i, j]) => i + 5 * j))].sort((a, b) => a - b);
    expect([...matrix.rowIndices]).toEqual(positions.map((position) => position % 5));
  });
  fc.assert(property, { seed: 1 });
});

test.each<[unknown, string]>([
  [null, "A: expected an array of rows"],
  [Float64Array.of(1, 2), "A: expected an array of rows"],
  [[1, 2], "A[0]: expected a row of numbers, got 1"],
  [[[1, 2], [3]], "A[1]: expected 2 entries, got 1"],
  [[[1, NaN]], "A[0][1]: expected a finite number, got NaN"],
  [[["1"]], 'A[0][0]: expected a finite number, got "1"'],
  [{ ...triplets, values: [1, Infinity, 2] }, "A.values[1]: expected a finite number"],
  [{ ...triplets, rowIndices: [0, 2, 0] }, "A.rowIndices[1]: expected a whole number in [0, 2), got 2"],
  [{ ...triplets, columnIndices: [0, 1, 0.5] }, "A.columnIndices[2]"],
  [{ ...triplets, columnIndices: [-1, 1, 0] }, "A.columnIndices[0]"],
  [{ ...triplets, rowIndices: [0] }, "A.rowIndices: expected 3 entries, got 1"],
  [{ ...triplets, rows: undefined }, "A.rows: expected a whole number"],
  [{ ...triplets, colums: 3 }, 'A.colums: unknown name; did you mean "columns"?'],
  [{ ...triplets, ...compressed }, "A: expected either"],
  [{ ...triplets, rowIndices: [0, 0, 0], values: [1e308, 1, 1e308] }, "A[0][2]: the entries given for it overflow"],
  [{ ...compressed, columnStarts: [1, 1, 1, 3] }, "A.columnStarts[0]: expected 0"],
  [{ ...compressed, columnStarts: [0, 2, 1, 3] }, "A.columnStarts[2]"],
  [{ ...compressed, columnStarts: [0, 1, 1, 2] }, "A.columnStarts[3]: expected 3"],
])("names the fault in %j", (input, message) => {
  expect(() => readMatrix("A", input)).toThrow(InputError);
  expect(() => readMatrix("A", input)).toThrow(message);
});

test("checks the shape and the size limit", () => {
  expect(() => readMatrix("A", triplets, { columns: 4 })).toThrow("A: expected 4 columns, got 3");
  expect(() => readMatrix("A", [[1]], { rows: 2 })).toThrow("A: expected 2 rows, got 1");
  expect(() => readMatrix("A", { ...triplets, columns: 1e12 })).toThrow(LimitError);
  expect(() => readSymmetric("P", triplets)).toThrow("P: expected a square matrix, got 2 × 3");
});

const lower = [
  [2, 0],
  [1, 3],
];
const upper = [
  [2, 1],
  [0, 3],
];

test("a symmetric matrix is given whole, or as the triangle that is named", () => {
  expect(
    rowsOf(
      readSymmetric("P", [
        [2, 1 + 1e-15],
        [1, 3],
      ]),
    ),
  ).toEqual(lower);
  expect(rowsOf(readSymmetric("P", lower, { triangle: "lower" }))).toEqual(lower);
  expect(rowsOf(readSymmetric("P", upper, { triangle: "upper" }))).toEqual(lower);
  expect(
    rowsOf(
      readSymmetric("P", [
        [2, 1e-17],
        [0, 3],
      ]),
    ),
  ).toEqual([
    [2, 0],
    [0, 3],
  ]);
});

test("an unsymmetric matrix or an unnamed triangle is refused", () => {
  expect(() =>
    readSymmetric("P", [
      [2, 4],
      [1, 3],
    ]),
  ).toThrow(/P\[1\]\[0\]: .* this is 1 and P\[0\]\[1\] is 4$/);
  expect(() => readSymmetric("P", upper)).toThrow('say triangle: "upper"');
  expect(() => readSymmetric("P", lower)).toThrow('say triangle: "lower"');
  expect(() => readSymmetric("P", lower, { triangle: "upper" })).toThrow("P[1][0]: lies outside the upper triangle");
});
