/**
 * Places `count` points on the unit sphere so that the two closest are as far apart as possible: minimizes s, a bound
 * on the inner product of any two. `karush` is the library, and `random` gives the numbers in [0, 1) of the start.
 */
export function hardSpheres({ Model, dot, expr }, dimension, count, random) {
  const model = new Model();
  const points = model.variables("w", [count, dimension], { start: () => 2 * random() - 1 });
  const s = model.variable("s");
  model.minimize(s);
  model.constraints("unit", count, (i) => expr`${dot(points[i], points[i])} == 1`);
  model.constraints(
    "apart",
    points.flatMap((a, i) => points.slice(0, i).map((b) => expr`${dot(a, b)} <= ${s}`)),
  );

  /** The way back to feasibility: scales each point onto the sphere, and sets s to the largest inner product. */
  function restore(x) {
    const unit = Array.from({ length: count }, (_, i) => {
      const point = Array.from(x.subarray(i * dimension, (i + 1) * dimension));
      const length = Math.hypot(...point);
      return point.map((entry) => entry / length);
    });
    const products = unit.flatMap((a, i) => unit.slice(0, i).map((b) => a.reduce((sum, v, k) => sum + v * b[k], 0)));
    return [...unit.flat(), Math.max(...products)];
  }

  /** The distance between the two closest points. */
  const distance = (x) => Math.sqrt(2 - 2 * restore(x).at(-1));
  return { model, restore, distance };
}
