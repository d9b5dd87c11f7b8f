import { describe, expect, it } from "vitest";
import { entriesOf, type Cone } from "../../../src/linalg/cones/cone-data.js";
import { Cones } from "../../../src/linalg/cones/cones.js";
import { Vector } from "../../../src/linalg/vectors/vector.js";
import { plainCones } from "../../../kernel-cases/support/plain-cones.js";
import { expectNear, inArena, randomEntries } from "../../support/plain-matrix.js";
import { seededRandom } from "../../support/random.js";

describe.each(["nonnegative", "second-order", "semidefinite"] as const)("the %s cone", (type) => {
  const plain = plainCones[type];
  describe.each([2, 3, 8, 21])("of size %i", (size) => {
    const cone: Cone = type === "semidefinite" ? { type, order: size } : { type, size };
    const n = entriesOf(cone);
    const prepare = () => {
      const cones = new Cones([cone]);
      const [x, u] = [1, 2].map((seed) => Vector.from(randomEntries(seededRandom(seed + size), n)));
      expect(cones.moveTo(x.axpy(size, cones.identity))).toBe(true);
      return { cones, x, u };
    };

    it(
      "agrees with the plain formulas",
      inArena(() => {
        const { cones, x, u } = prepare();
        const found = {
          barrier: [cones.barrier()],
          gradient: cones.gradient(u.clone()).toArray(),
          scaling: cones.scale(u.clone()).toArray(),
          "step to the boundary": [1 / cones.stepToBoundary(u, new Vector(cones.degree))],
          projection: cones.project(u.clone()).toArray(),
        };
        for (const [name, values] of Object.entries(found)) {
          const expected = plain[name as keyof typeof plain](x.toArray(), u.toArray(), new Float64Array(n));
          expectNear(
            values,
            typeof expected !== "number" ? expected : [name === "barrier" ? expected : 1 / expected],
            1e-10,
          );
        }
      }),
    );

    it(
      "is scaled by the inverse root of the barrier's Hessian",
      inArena(() => {
        const { cones, x, u } = prepare();
        expectNear(cones.scale(cones.gradient(u.clone()), true).scale(-1).toArray(), cones.identity.toArray());
        const step = cones.scale(u.clone());
        const [ahead, behind] = [1e-5, -1e-5].map(
          (t) => (cones.moveTo(x.clone().axpy(t, step)), cones.gradient(u.clone())),
        );
        cones.moveTo(x);
        expectNear(cones.scale(ahead.combine(5e4, ahead, -5e4, behind), true).toArray(), u.toArray(), 1e-6);
      }),
    );

    it.each([false, true])("is scaled between two points so that both become λ, aligned %s", (aligned) =>
      inArena(() => {
        const { cones, x, u } = prepare();
        const z = u.clone().axpy(2 * size, cones.identity);
        expect([z.clone().scale(-1), z].map((dual) => cones.moveBetween(x, dual))).toEqual([false, true]);
        if (aligned && type === "semidefinite") cones.align(0, u.clone());
        const lambda = cones.scale(z.clone(), true);
        expectNear(cones.scale(lambda.clone()).toArray(), x.toArray(), 1e-10);
        expectNear(cones.multiply(cones.divide(u.clone(), lambda), lambda).toArray(), u.toArray(), 1e-10);
        const t = cones.stepFrom(lambda, u.axpy(-1, cones.identity).clone());
        expect(cones.spectrum(lambda.axpy(t, u)).min()).toBeCloseTo(0, 8);
      })(),
    );

    it(
      "is left just at the step to the boundary",
      inArena(() => {
        const { cones, x, u } = prepare();
        const t = cones.stepToBoundary(u.axpy(-1, cones.identity), new Vector(cones.degree));
        cones.scale(u);
        expect([0.999, 1.001, NaN].map((share) => cones.moveTo(x.clone().axpy(share * t, u)))).toEqual([
          true,
          false,
          false,
        ]);
      }),
    );
  });
});
