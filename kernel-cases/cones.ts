import { entriesOf, type Cone } from "../src/linalg/cones/cone-data.js";
import { Cones } from "../src/linalg/cones/cones.js";
import { Vector } from "../src/linalg/vectors/vector.js";
import { plainCones } from "./support/plain-cones.js";
import { sampleEntries, type KernelCase } from "./support/kernel-case.js";

type Operation = keyof (typeof plainCones)["nonnegative"];

function coneCase(type: keyof typeof plainCones, operation: Operation): KernelCase {
  return {
    name: `${type} cone: ${operation}`,
    unit: "Gentry/s",
    sizes: [type === "semidefinite" ? 60 : 10_000],
    prepare(size) {
      const cone: Cone = type === "semidefinite" ? { type, order: size } : { type, size };
      const cones = new Cones([cone]);
      const n = entriesOf(cone);
      const [x, u] = [1, 2].map((seed) => Vector.from(sampleEntries(n, seed)));
      cones.moveTo(x.axpy(type === "nonnegative" ? 2 : size, cones.identity));
      const [out, values] = [new Vector(n), new Vector(cones.degree)];
      const simd = {
        barrier: () => (cones.moveTo(x) ? cones.barrier() : Infinity),
        gradient: () => (cones.moveTo(x), cones.gradient(out)),
        scaling: () => (cones.moveTo(x), cones.scale(out.copy(u))),
        "step to the boundary": () => cones.stepToBoundary(u, values),
        projection: () => cones.project(out.copy(u)),
      }[operation];
      const [plainX, plainU, plainOut] = [x, u, out].map((vector) => vector.toArray());
      return { work: n, simd, plain: () => plainCones[type][operation](plainX, plainU, plainOut) };
    },
  };
}

// The barrier includes the interior test. The plain eigenvalues come from Jacobi's method, which also does more work.
export default Object.entries(plainCones).flatMap(([type, operations]) =>
  Object.keys(operations).map((operation) => coneCase(type as keyof typeof plainCones, operation as Operation)),
) satisfies KernelCase[];
