import { expect, test } from "vitest";
import { InputError, LimitError } from "../../src/errors.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { currentArena, currentArena, Resident, scoped } from "../../src/wasm/arena.js";
import { kernels } from "../../src/wasm/kernels.js";
import { inArena } from "../support/plain-matrix.js";
import { seededRandom } from "../support/random.js";

function allocateAndFail(): never {
  new Vector(1e5).fill(1);
  throw new RangeError("the caller's own");
}

test(
  "blocks stay apart and intact through random allocation, growth and release",
  inArena(() => {
    const random = seededRandom(7);
    const before = kernels.bytesInUse();
    const live: { vector: Vector; mark: number }[] = [];
    let intact = true;
    for (let mark = 1; mark <= 5000; mark++) {
      const length = Math.floor(random() ** 4 * 2000);
      if (live.length === 0 || random() < 0.52) {
        const vector = new Vector(length, kernels.allocateZeroed(8 * length));
        intact &&= vector.normInf() === 0 && vector.pointer % 32 === 0;
        live.push({ vector: vector.fill(mark), mark });
        continue;
      }
      const [old] = live.splice(Math.floor(random() * live.length), 1);
      const kept = old.vector.length;
      if (random() < 0.2) {
        const vector = new Vector(kept + length, kernels.reallocate(old.vector.pointer, 8 * (kept + length), 8 * kept));
        vector.slice(kept).fill(old.mark);
        live.push({ vector, mark: old.mark });
      } else {
        intact &&= old.vector.data.every((entry) => entry === old.mark);
        kernels.release(old.vector.pointer);
      }
    }
    expect(intact && live.every(({ vector, mark }) => vector.data.every((entry) => entry === mark))).toBe(true);
    for (const { vector } of live) kernels.release(vector.pointer);
    expect(kernels.bytesInUse()).toBe(before);
  }),
);

test(
  "short vectors start as zeros and stay apart, also when they go to an outer arena from an inner one",
  inArena(() => {
    const [random, inOuter, live] = [seededRandom(3), currentArena(), []];
    for (let mark = 1; mark <= 500; mark++) {
      scoped(() => {
        const make = () => new Vector(Math.floor(random() * 80));
        const [passing, kept] = [make(), inOuter(make)];
        expect([passing.normInf(), kept.normInf(), kept.pointer % 16]).toEqual([0, 0, 0]);
        live.push(kept.fill(mark));
        passing.fill(NaN);
      });
    }
    expect(live.every(({ data }, k) => data.every((entry) => entry === k + 1))).toBe(true);
  }),
);

test(
  "a scope frees its memory on return and on a throw, and leaves the outer one alone",
  inArena(() => {
    const outer = Vector.from([1, 2, 3]);
    const before = kernels.bytesInUse();
    expect(scoped(() => new Vector(3).fill(1).dot(outer))).toBe(6);
    expect(() => scoped(allocateAndFail)).toThrow(RangeError);
    expect(kernels.bytesInUse()).toBe(before);
    expect([...outer.data]).toEqual([1, 2, 3]);
  }),
);

test(
  "a lazy allocation outlives the scope in which it was asked for",
  inArena(() => {
    const inOuter = currentArena();
    const lazy = scoped(() => inOuter(() => Vector.from([4, 5])));
    new Vector(100).fill(NaN);
    expect([...lazy.data]).toEqual([4, 5]);
  }),
);

test(
  "data is read anew after the memory has grown",
  inArena(() => {
    const vector = Vector.from([1, 2]);
    const stale = vector.data;
    kernels.allocate(kernels.memory.buffer.byteLength);
    expect([stale.length, ...vector.data]).toEqual([0, 1, 2]);
  }),
);

test.each([2 ** 29, 1e12, -1, NaN])("a vector of %d entries is refused, and the next is right", (length) => {
  expect(() => scoped(() => new Vector(length))).toThrow(LimitError);
  expect(scoped(() => Vector.from([1, 2]).sum())).toBe(3);
});

test("addresses past 2 GiB work, and the large memory is then dropped", () => {
  const large = scoped(() => {
    // The checked build would write to every byte of the filler.
    const filler = process.env.KARUSH_KERNELS === "checked" ? 2 ** 27 : 2 ** 31;
    kernels.allocate(filler);
    const vector = scoped(() => Vector.from([1, 2, 3]).clone().toArray());
    expect(new Vector(1).pointer).toBeGreaterThan(filler);
    expect([...vector]).toEqual([1, 2, 3]);
    return kernels;
  });
  expect(scoped(() => kernels === large)).toBe(false);
});

test("a resident object keeps its memory between calls and inside other scopes, until disposed", () => {
  const resident = new Resident("factor");
  const vector = resident.build(() => Vector.from([1, 2]));
  scoped(() => {
    const own = Vector.from([10]);
    expect(resident.run(() => scoped(() => vector.clone().sum())) + own.sum()).toBe(13);
  });
  expect(() => resident.run(() => resident.dispose())).toThrow("inside its own callback");
  resident.dispose();
  resident.dispose();
  expect(() => resident.run(() => vector.sum())).toThrow(new InputError("factor", "used after dispose()"));
});

test("a failed constructor frees its arena", () => {
  const witness = new Resident("witness");
  const used = () => witness.run(() => kernels.bytesInUse());
  const before = used();
  expect(() => new Resident("factor").build(allocateAndFail)).toThrow(RangeError);
  expect(used()).toBe(before);
  witness.dispose();
});
