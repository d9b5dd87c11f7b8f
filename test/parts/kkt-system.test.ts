import fc from "fast-check";
import { expect, test } from "vitest";
import { Csc, SymmetricCsc } from "../../src/linalg/sparse/csc.js";
import { Pattern, withUnitColumns } from "../../src/linalg/sparse/pattern.js";
import { Vector } from "../../src/linalg/vectors/vector.js";
import { DenseBfgs, LimitedBfgs } from "../../src/parts/bfgs.js";
import { InertiaCorrection } from "../../src/parts/inertia-correction.js";
import { KktSystem } from "../../src/parts/kkt-system.js";
import { scoped } from "../../src/wasm/arena.js";
import { seededRandom } from "../support/random.js";

const randomVector = (random, n, low = -1, high = 1) =>
  Vector.from(Array.from({ length: n }, () => low + (high - low) * random()));

/** Solves with `correction`, and returns the largest residual of the system as its documentation writes it. */
function residualOf(correction, jacobian, multiplyHessian, random) {
  const { rows: m, columns: n } = jacobian;
  const [rx, ry, dx, dy] = [randomVector(random, n), randomVector(random, m), new Vector(n), new Vector(m)];
  expect(correction.factor(jacobian, 1e-8) && correction.solve(rx, ry, dx, dy)).toBe(true);
  const { primalDiagonal, dualDiagonal } = correction.system;
  const top = multiplyHessian(dx, new Vector(n)).addProduct(1, primalDiagonal, dx).axpy(correction.shift, dx);
  const bottom = jacobian.multiply(dx, new Vector(m)).addProduct(-1, dualDiagonal, dy).axpy(-correction.dualShift, dy);
  const size = 1 + dx.normInf() + dy.normInf();
  return (
    Math.max(jacobian.transposeMultiplyAdd(1, dy, top).axpy(-1, rx).normInf(), bottom.axpy(-1, ry).normInf()) / size
  );
}

test("eliminating slacks and shifting an indefinite Hessian solves the whole system", () => {
  const shapes = fc.tuple(fc.nat(), fc.integer({ min: 1, max: 6 }), fc.nat(7), fc.nat(3));
  fc.assert(
    fc.property(shapes, ([seed, core, m, slacks]) =>
      scoped(() => {
        const random = seededRandom(seed);
        const slackRows = Array.from({ length: m ? slacks : 0 }, () => Math.floor(m * random()));
        const jacobianPattern = withUnitColumns(Pattern.full(m, core), slackRows);
        const jacobian = new Csc(jacobianPattern, randomVector(random, jacobianPattern.entries));
        const matrix = new SymmetricCsc(Pattern.full(core, core, true), randomVector(random, (core * (core + 1)) / 2));
        const kkt = new KktSystem({ jacobianPattern, slacks: slackRows.length }, { matrix });
        kkt.primalDiagonal.copy(randomVector(random, jacobian.columns, 0.01, 0.3));
        const multiply = (v, out) => matrix.multiplyAdd(1, v, out);
        expect(residualOf(new InertiaCorrection(kkt), jacobian, multiply, random)).toBeLessThan(1e-9);
      }),
    ),
    { seed: 3, numRuns: 200 },
  );
});

test("the bordered limited-memory matrix stands for B, which meets the secant equation", () =>
  scoped(() => {
    const [n, random] = [9, seededRandom(1)];
    const bfgs = new LimitedBfgs(n, 3);
    const jacobian = new Csc(Pattern.full(2, n), randomVector(random, 2 * n));
    const correction = new InertiaCorrection(
      new KktSystem({ jacobianPattern: jacobian.pattern }, { matrix: bfgs.sparse(), pairs: 3 }),
    );
    for (let k = 0; k < 5; k++) {
      const s = randomVector(random, n);
      const gamma = new Vector(n).product(s, randomVector(random, n, 1, 5));
      bfgs.update(s, gamma);
      bfgs.sparse();
      expect(bfgs.multiply(s, new Vector(n)).axpy(-1, gamma).normInf()).toBeLessThan(1e-12);
      expect(residualOf(correction, jacobian, (v, out) => bfgs.multiply(v, out), random)).toBeLessThan(1e-10);
      expect(correction.shift).toBe(0);
    }
  }));

test("damping keeps a fifth of the curvature when the gradient's change shows none", () =>
  scoped(() => {
    const bfgs = new DenseBfgs(2);
    const s = Vector.from([3, 4]);
    bfgs.update(s, Vector.from([-3, 1]));
    expect(s.dot(bfgs.matrix.multiply(s, new Vector(2)))).toBeCloseTo(5, 12);
  }));
