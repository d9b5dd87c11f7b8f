import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { LimitError, ParseError } from "../../src/errors.js";
import { formatMatrixMarket, parseMatrixMarket } from "../../src/io/index.js";
import { readVector } from "../../src/io/matrix-market/vector.js";
import { rowsOf, tabulate } from "../support/plain-matrix.js";
import { mtx, SAMPLE_MATRICES } from "../support/sample-matrices.js";

const general = (body: string) => mtx("coordinate real general", body);

describe("parseMatrixMarket", () => {
  it.each(Object.entries(SAMPLE_MATRICES))("reads %s, in capitals or with tabs too", (_, [text, matrix]) => {
    for (const form of [text, text.toUpperCase(), text.toLowerCase(), text.replaceAll(" ", "\t")]) {
      expect(rowsOf(parseMatrixMarket(form))).toEqual(matrix);
    }
  });

  it.each(Object.entries(SAMPLE_MATRICES))("refuses %s cut off anywhere before its last number", (_, [text]) => {
    const last = text.search(/\S+\n$/);
    for (let end = 0; end <= last; end++) expect(() => parseMatrixMarket(text.slice(0, end))).toThrow(ParseError);
  });

  it.each(["unsigned-integer symmetric", "real hermitian"])("reads %s, as SciPy writes it", (kind) => {
    expect(rowsOf(parseMatrixMarket(mtx(`array ${kind}`, "%|2 2|5|2|7"))).flat()).toEqual([5, 2, 2, 7]);
  });

  it.each([
    ["", /a\.mtx:1: the file is empty/],
    ["2 2 1\n1 1 1\n", /:1: expected a first line such as "%%MatrixMarket/],
    ["%%MatrixMarket\u00a0matrix array real general\n1 1\n1\n", /:1: expected "%%MatrixMarket" and a plain space/],
    [mtx("coordinate complex general", "1 1 0"), /:1: complex matrices are not supported/],
    [mtx("coordinate complex hermitian", "1 1 0"), /:1: complex matrices are not supported/],
    [mtx("array unsigned-integer general", "1 1|-1"), /promises unsigned integers/],
    [mtx("array unsigned-integer skew-symmetric", "2 2|1"), /cannot be skew-symmetric/],
    [mtx("coordinate real symetric", "1 1 0"), /did you mean "symmetric"/],
    [mtx("coordinate real", "1 1 0"), /expected general or symmetric/],
    [mtx("array pattern general", "1 1"), /coordinate format/],
    [mtx("coordinate real symmetric", "2 3 0"), /:3: a matrix of 2 × 3 cannot have a symmetry/],
    [mtx("coordinate real symmetric", "2 2 2|2 1 1|1 2 1"), /:5: there are entries on both sides/],
    [mtx("coordinate real skew-symmetric", "2 2 1|1 1 1"), /:4: .*zeros on its diagonal/],
    [mtx("coordinate integer general", "1 1 1|1 1 0.5"), /:4: the header promises integers/],
    [mtx("array real general", "2 2|1 2|3 4"), /:4: expected the end of the line/],
    [general("2 2 1|0 1 1"), /:4: row 0 is out of range: they are counted from 1/],
    [general("2 2 1|1 3 1"), /:4: column 3 is out of range/],
    [general("2 2 1|1 1 NaN"), /:4: expected a number, found "NaN"/],
    [general("2 2 1|1 1 1e999"), /:4: expected a finite number/],
    [general("2 2 1|1 1 1,5"), /:4: .*decimal comma/],
    [general("2 2 1|1 1 1|2 2 1"), /:5: there is more than the 1 entries/],
    [general("2 2 2|2 1 1e308|2 1 1e308"), /row 2, column 1 overflow/],
    [general("2 2 1000000000000|1 1 1"), /cut off: it has 1 of 1000000000000 entries/],
    [mtx("array real general", "40000000 40000000|1"), /cut off/],
  ])("says what is wrong with %j", (text, message) => {
    expect(() => parseMatrixMarket(text, { name: "a.mtx" })).toThrow(message);
  });

  it("refuses a size beyond the limit", () => {
    expect(() => parseMatrixMarket(general("1000000000000 1 0"))).toThrow(LimitError);
  });
});

describe("formatMatrixMarket", () => {
  it("writes what reads back to the same values", () => {
    const entry = fc.oneof(
      fc.constant(0),
      fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    );
    const format = fc.constantFrom("coordinate" as const, "array" as const);
    const property = fc.property(
      fc.array(entry, { minLength: 12, maxLength: 12 }),
      format,
      fc.boolean(),
      (list, format, symmetric) => {
        const A = symmetric ? tabulate(3, 3, (i, j) => list[i * j + i + j]) : tabulate(3, 4, (i, j) => list[i + 3 * j]);
        expect(rowsOf(parseMatrixMarket(formatMatrixMarket(A, { format, symmetric })))).toEqual(A);
      },
    );
    fc.assert(property, { seed: 1 });
  });

  it("writes the lower triangle of a symmetric matrix, and only of that", () => {
    expect(
      formatMatrixMarket(
        [
          [2, 1],
          [1, 0],
        ],
        { symmetric: true },
      ),
    ).toBe("%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 2\n2 1 1\n");
    expect(() =>
      formatMatrixMarket(
        [
          [2, 1],
          [3, 0],
        ],
        { symmetric: true },
      ),
    ).toThrow("must be symmetric");
  });
});

describe("readVector", () => {
  const read = (text: string) => [...readVector(new TextEncoder().encode(text), "b", 3)];

  it.each([
    "1\n0\n2.5",
    "# b\n% b\n1 0\t25D-1 # last\n",
    mtx("array real general", "3 1|1|0|2.5"),
    general("1 3 2|1 3 2.5|1 1 1"),
  ])("reads %j", (text) => expect(read(text)).toEqual([1, 0, 2.5]));

  it.each([
    ["1\n2\n", /b:2: expected 3 numbers, found 2/],
    ["1\n2\n3\n4\n", /b:4: expected the end of the file after 3 numbers/],
    ["1\n2,5\n3\n", /b:2: .*decimal comma/],
    [general("3 2 0"), /expected a vector of 3 entries, found 3 × 2/],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));
});
