// The same bits wherever the memory lies and whatever was in it, and a typed error wherever it runs out.
import { expect, test } from "vitest";
import { LimitError, QpSolver } from "../../src/index.js";
import { cholesky, ldl, lu, qr } from "../../src/linalg/index.js";
import { Resident, scoped } from "../../src/wasm/arena.js";
import { CHECKED } from "../../src/wasm/generated/binary.js";
import { kernels } from "../../src/wasm/kernels.js";
import { CALLS, fingerprint, matrices, methodCalls, using } from "./calls.js";

const calls = [...CALLS, ...methodCalls()];

/** Runs `work` inside a long-lived object, so that calls and other objects all use the memory that it prepares. */
function inOneMemory<T>(work: () => T): T {
  return using(new Resident("ballast"), (resident) => resident.run(work));
}

/** Takes all memory but about `bytes` while `work` runs. The pages are never touched, except by the checked kernels. */
function leaving<T>(bytes: number, work: () => T): T {
  return scoped(() => {
    const beyondAnyGap = kernels.bytesInUse();
    const end = (kernels.allocate(beyondAnyGap) >>> 0) + beyondAnyGap;
    kernels.allocate(2 ** 32 - 2 ** 16 - end - 32 - bytes);
    return work();
  });
}

function unlessOutOfMemory<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

test.each(calls)("$name gives the same bits whatever the memory held", ({ given, run }) => {
  const answers = [0, 0xff, 0x7f, 0x3f, 0x80].map((byte) =>
    inOneMemory(() => {
      scoped(() => {
        const block = kernels.allocate(2 ** 21) >>> 0;
        new Uint8Array(kernels.memory.buffer, block, 2 ** 21).fill(byte);
      });
      return fingerprint(run(given()));
    }),
  );
  expect(new Set(answers).size).toBe(1);
});

test.skipIf(CHECKED)("every call works at the far end of 4 GiB, and leaves nothing behind if memory runs out", () => {
  inOneMemory(() => {
    for (const { name, given, run } of calls) {
      const answer = fingerprint(run(given()));
      const before = kernels.bytesInUse();
      let tight: unknown;
      for (let bytes = 0; !tight && bytes < 2 ** 24; bytes = 32 * Math.ceil((1.1 * bytes + 64) / 32)) {
        tight = leaving(bytes, () => unlessOutOfMemory(() => run(given())));
        expect(kernels.bytesInUse(), name).toBe(before);
      }
      // With little memory, `auto` may have turned to another method.
      if (tight?.["status"]) expect(tight["status"], name).toBe(JSON.parse(answer).status);
      expect(
        leaving(2 ** 24, () => fingerprint(run(given()))),
        name,
      ).toBe(answer);
    }
  });
});

const n = 40;
const b = Array.from({ length: n }, (_, i) => i);
/** With a tiny diagonal, pivoting makes its factors larger. */
const square = (diagonal: number) =>
  b.map((i) => b.map((j) => (i === j ? diagonal : [1, 7].includes(Math.abs(i - j)) ? 2 + Math.sin(i * j) : 0)));

const CHANGES = [
  { name: "ldl", make: () => ldl(square(20)), change: (f) => f.refactor(square(1e-9)), use: (f) => f.solve(b) },
  { name: "lu", make: () => lu(square(20)), change: (f) => f.refactor(square(1e-9)), use: (f) => f.solve(b) },
  { name: "cholesky", make: () => cholesky(square(20)), change: (f) => f.update(b), use: (f) => f.solve(b) },
  { name: "qr", make: () => qr(square(20)), change: (f) => f.update(b, b), use: (f) => f.solve(b) },
  {
    name: "qr",
    make: () => qr(square(20).map((row) => row.slice(1))),
    change: (f) => f.insertColumn(b),
    use: (f) => f.solve(b),
  },
  ...["auto", "qp-active-set", "qp-interior-point"].map((method) => ({
    name: `QpSolver by ${method}`,
    make: () => new QpSolver(matrices(), { method }),
    change: (solver) => solver.solve(),
    use: (solver) => solver.solve().x,
  })),
];

test.skipIf(CHECKED).each(CHANGES)("$name is right after it has run out of memory", ({ make, change, use }) => {
  const rounded = (held) => Array.from(use(held), (entry: number) => Math.round(1e5 * entry) + 0).join();
  inOneMemory(() => {
    const answers = [using(make(), rounded), using(make(), (held) => (change(held), rounded(held)))];
    for (let bytes = 0, done = false; !done; bytes = 32 * Math.ceil((1.2 * bytes + 32) / 32)) {
      using(make(), (held) => {
        done = leaving(bytes, () => unlessOutOfMemory(() => (change(held), use(held)))) !== undefined;
        expect(answers, `with ${bytes} bytes`).toContain(rounded(held));
      });
    }
  });
});
