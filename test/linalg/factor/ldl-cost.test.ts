import { describe, expect, test } from "vitest";
import { LimitError } from "../../../src/errors.js";
import { dropUpper } from "../../../src/linalg/sparse/csc-data.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { withWatcher } from "../../../src/wasm/host.js";
import { kernels } from "../../../src/wasm/kernels.js";
import { inertia, prepare } from "../../support/ldl.js";
import { meshMatrix } from "../../../kernel-cases/support/meshes.js";
import { expectNear, inArena, randomEntries, randomRows } from "../../support/plain-matrix.js";
import { range } from "../../support/plain-vector.js";
import { seededRandom } from "../../support/random.js";
import { gridControl, independentRows, lowerOf, saddle, type Entry } from "../../support/symmetric.js";

describe("fill", () => {
  test(
    "an arrow has none",
    inArena(() => {
      const n = 3000;
      const entries = range(n).flatMap((i): Entry[] => [
        [i, i, 4],
        [i, 0, 0.01],
      ]);
      const { factor, ldl } = prepare(lowerOf(n, entries));
      expect(factor()).toEqual(inertia(n, 0));
      expect(ldl.factorEntries).toBe(2 * n - 1);
    }),
  );

  test.each([1, 0.9])("rows with a share %d of the same 150 columns do not each keep an update", (share) =>
    inArena(() => {
      const [n, m, random] = [150, 600, seededRandom(1)];
      // Each row has a variable of its own as well, and every fiftieth has few others.
      const entries = range(m).flatMap((i): Entry[] => [
        [n + i, n + i, 1],
        [n + m + i, n + i, -1],
        ...range(n).flatMap((j): Entry[] =>
          random() < (i % 50 ? share : 0.1) ? [[n + m + i, j, random() - 0.5]] : [],
        ),
      ]);
      const before = kernels.bytesInUse();
      const { factor, error } = prepare(lowerOf(n + 2 * m, entries));
      expect(factor()).toEqual(inertia(n + m, m));
      expect(error()).toBeLessThan(1e-14);
      expect(kernels.bytesInUse() - before).toBeLessThan(0.3 * m * 4 * n * n);
    })(),
  );

  test(
    "pairing leaves zero diagonals next to nothing to delay",
    inArena(() => {
      const { factor, error, ldl, A } = prepare(gridControl([30, 30], (node) => node % 2));
      ldl.analyze(A);
      const predicted = ldl.factorEntries;
      expect(factor()).toEqual(inertia(1800, 900));
      expect(ldl.factorEntries).toBeLessThan(1.1 * predicted);
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "a mesh in three dimensions takes a fraction of the work of its band",
    inArena(() => {
      const { factor, error, ldl } = prepare(gridControl([16, 16, 16], () => 1));
      expect(factor()).toEqual(inertia(8192, 4096));
      expect(ldl.factorWork).toBeLessThan(0.3 * 8192 * 512 ** 2);
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "tiny diagonals under a dense row do not make the factor dense",
    inArena(() => {
      const n = 2000;
      const draw = (size: number) =>
        saddle(
          range(n).map((j) => size * (1 + j / n)),
          [Array(n).fill(1)],
        );
      const { factor, error, ldl } = prepare(draw(1));
      factor();
      expect(factor(draw(1e-12))).toEqual(inertia(n, 1));
      expect(ldl.factorEntries).toBeLessThan(3 * n);
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "huge entries in a few dense columns do not make the factor dense",
    inArena(() => {
      const [random, m] = [seededRandom(5), 1500];
      const J = randomRows(random, m, 4).map((row) => row.map((entry) => 1e10 * entry));
      const { factor, error, ldl } = prepare(saddle([1, 1, 1, 1], J, 1));
      expect(factor()).toEqual(inertia(4, m));
      expect(ldl.factorEntries).toBeLessThan(6 * m);
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "an order that causes heavy delays is replaced",
    inArena(() => {
      const lower = gridControl([30, 30], () => 0);
      const { factor, error, ldl } = prepare(lower, { ordering: Int32Array.from(range(2700)) });
      const fresh = prepare(lower);
      fresh.factor();
      for (let k = 0; k < 12; k++) expect(factor()).toEqual(inertia(1800, 900));
      expect(ldl.factorWork).toBeLessThan(2 * fresh.ldl.factorWork);
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "a long run of factorizations earns a better order",
    inArena(() => {
      const random = seededRandom(2);
      const lower = saddle(
        range(300).map(() => 1 + random()),
        independentRows(random, 200, 300, 0.01),
      );
      const { factor, error, ldl } = prepare(lower, { ordering: Int32Array.from(range(500)) });
      factor();
      const before = ldl.factorWork;
      for (let k = 0; k < 150; k++) expect(factor()).toEqual(inertia(300, 200));
      expect(ldl.factorWork).toBeLessThan(0.8 * before);
      expect(error()).toBeLessThan(1e-14);
    }),
  );

  test(
    "an ordering handed to another factorization gives the same bits",
    inArena(() => {
      const lower = gridControl([12, 12], () => 1);
      const first = prepare(lower);
      first.factor();
      const ordering = first.ldl.ordering()!;
      expect([...ordering].sort((a, b) => a - b)).toEqual(range(lower.rows));
      const second = prepare(lower, { ordering });
      expect(second.factor()).toEqual(first.ldl.inertia);
      const [x, y] = [first, second].map(({ ldl }) => {
        const b = new Vector(lower.rows).fill(1);
        ldl.solve(b, b);
        return b.toArray();
      });
      expect(y).toEqual(x);
      expect(second.ldl.ordering()).toEqual(ordering);
    }),
  );
});

describe("resources", () => {
  test.each([[[300]], [[15, 15]]])(
    "refactorizing and solving on a grid of %j allocate nothing",
    inArena((sides: number[]) => {
      const { factor, error } = prepare(gridControl(sides, () => 1));
      const bytesAfter = (round: number) => {
        factor(gridControl(sides, (node) => 1 + ((node + round) % 7)));
        expect(error()).toBeLessThan(1e-14);
        return kernels.bytesInUse();
      };
      expect(new Set(range(8).map(bytesAfter).slice(1)).size).toBe(1);
    }),
  );

  test(
    "orderings are given up beyond the limit on entries, and never within it",
    inArena(() => {
      const { ldl, A } = prepare(gridControl([10, 10, 10], () => 1));
      ldl.analyze(A);
      const entries = ldl.factorEntries;
      const analyze = (limit: number) => kernels.ldlAnalyze(ldl["state"], 0, 0, false, Infinity, limit);
      expect([analyze(entries / 3), ldl.factorEntries]).toEqual([0, Infinity]);
      expect([analyze(entries + 1), ldl.factorEntries]).toEqual([1, entries]);
    }),
  );

  test(
    "a factorization without delays takes all its memory before its first front",
    inArena(() => {
      const seen: number[] = [];
      const { ldl, A } = prepare(gridControl([16, 16, 16], () => 1));
      ldl.analyze(A);
      withWatcher(
        () => void seen.push(kernels.bytesInUse()),
        () => ldl.factor(A),
      );
      expect([seen.length > 1, new Set(seen).size]).toEqual([true, 1]);
    }),
  );

  test(
    "a factor beyond 4 GiB is refused after the analysis",
    inArena(() => {
      const n = 40_000;
      const arrow = lowerOf(
        n,
        range(n).flatMap((i): Entry[] => [
          [i, i, 4],
          [i, 0, 1],
        ]),
      );
      const { factor } = prepare(arrow, { ordering: Int32Array.from(range(n)) });
      expect(factor).toThrow(LimitError);
      expect(factor).toThrow("the factor needs more than the 4 GiB");
      expect(kernels.bytesInUse()).toBeLessThan(1e8);
    }),
  );

  test(
    "a factorization that was interrupted can be repeated",
    inArena(() => {
      const { factor, error, ldl, A } = prepare(dropUpper(meshMatrix(100)));
      const interrupt = () => {
        throw new Error("stop");
      };
      expect(() => withWatcher(interrupt, () => ldl.analyze(A))).toThrow("stop");
      ldl.analyze(A);
      expect(() => withWatcher(interrupt, factor)).toThrow("stop");
      expect(factor()).toEqual(inertia(10_000, 0));
      expect(error(false)).toBeLessThan(1e-15);
    }),
  );
});

test.each([0, 1, 2, 3, 4, 5, 8, 11, 390])(
  "the dense update of order %i agrees with its formula",
  inArena((n: number) => {
    const random = seededRandom(n);
    for (const depth of [1, 2, 7]) {
      const [a, b, c] = [n * depth, n * depth, (n * (n + 1)) / 2 + 1].map((length) => randomEntries(random, length));
      const [va, vb, vc] = [a, b, c].map((entries) => Vector.from(entries));
      kernels.updateTriangle(
        n,
        n,
        depth,
        va.pointer,
        n,
        0,
        vb.pointer,
        n,
        vc.pointer,
        new Vector(2 * (n + 3) * depth).pointer,
      );
      for (let j = 0, at = 0; j < n; j++) {
        for (let i = j; i < n; i++, at++) for (let p = 0; p < depth; p++) c[at] -= a[i + p * n] * b[j + p * n];
      }
      expectNear(vc.toArray(), c, 1e-14);
    }
  }),
);
