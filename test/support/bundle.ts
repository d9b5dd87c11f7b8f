// A seeded bundle adjustment. A camera is a rotation vector, a shift, a focal length and two radial distortions.
import { expr, Model, sumSquares, type Expression } from "../../src/index.js";
import { seededRandom } from "./random.js";

export interface Scene {
  /** The starts. */
  cameras: number[][];
  points: number[][];
  sightings: { camera: number; point: number; u: number; v: number }[];
}

/** Where a camera sees a point, by Rodrigues's formula. */
export function projected([a, b, c, dx, dy, dz, focus, k1, k2]: number[], [x, y, z]: number[]): number[] {
  const angle = Math.hypot(a, b, c);
  const [cos, sin] = [Math.cos(angle), Math.sin(angle) / angle];
  const along = ((a * x + b * y + c * z) * (1 - cos)) / angle ** 2;
  const depth = -(z * cos + (a * y - b * x) * sin + c * along + dz);
  const across = (x * cos + (b * z - c * y) * sin + a * along + dx) / depth;
  const up = (y * cos + (c * x - a * z) * sin + b * along + dy) / depth;
  const spread = across * across + up * up;
  return [across, up].map((value) => value * focus * (1 + spread * (k1 + k2 * spread)));
}

/** Cameras on an arc look at a cloud. Each point is seen by 2 to 6 of them, with about half a pixel of noise. */
export function seededScene(cameraCount: number, pointCount: number, seed = 1): Scene {
  const random = seededRandom(seed);
  const about = (size: number) => size * (random() + random() + random() - 1.5) * 2;
  const cameras = Array.from({ length: cameraCount }, (_, k) => {
    const turn = 2 * ((k + 0.5) / cameraCount - 0.5);
    return [
      0.2 + about(0.1),
      turn,
      about(0.1),
      about(0.3),
      about(0.3),
      about(0.5) - 8,
      800 + about(50),
      about(0.03),
      about(0.003),
    ];
  });
  const points = Array.from({ length: pointCount }, () => [0, 0, 0].map(() => 4 * random() - 2));
  const sightings = points.flatMap((place, point) => {
    const seenBy = new Set<number>();
    for (const count = Math.min(cameraCount, 2 + Math.floor(5 * random())); seenBy.size < count;)
      seenBy.add(Math.floor(cameraCount * random()));
    return Array.from(seenBy, (camera) => {
      const [u, v] = projected(cameras[camera], place).map((value) => value + about(0.5));
      return { camera, point, u, v };
    });
  });
  const off = [0.02, 0.02, 0.02, 0.1, 0.1, 0.1, 20, 0.01, 0.001];
  return {
    cameras: cameras.map((camera) => camera.map((value, k) => value + about(off[k]))),
    points: points.map((point) => point.map((value) => value + about(0.1))),
    sightings,
  };
}

export function bundleModel({ cameras, points, sightings }: Scene): Model {
  const model = new Model();
  const lenses = cameras.map((start, k) => {
    const [a, b, c, ...rest] = model.variables(`camera ${k}`, 9, { start });
    const angle = expr`sqrt(${a}^2 + ${b}^2 + ${c}^2)`;
    const [cos, sin] = [expr`cos(${angle})`, expr`sin(${angle}) / ${angle}`];
    return [a, b, c, cos, sin, expr`(1 - ${cos}) / ${angle}^2`, ...rest];
  });
  const places = points.map((start, k) => model.variables(`point ${k}`, 3, { start }));
  const misses = sightings.flatMap(({ camera, point, u, v }): Expression[] => {
    const [a, b, c, cos, sin, versine, dx, dy, dz, focus, k1, k2] = lenses[camera];
    const [x, y, z] = places[point];
    const along = expr`(${a} * ${x} + ${b} * ${y} + ${c} * ${z}) * ${versine}`;
    const depth = expr`-(${z} * ${cos} + (${a} * ${y} - ${b} * ${x}) * ${sin} + ${c} * ${along} + ${dz})`;
    const across = expr`(${x} * ${cos} + (${b} * ${z} - ${c} * ${y}) * ${sin} + ${a} * ${along} + ${dx}) / ${depth}`;
    const up = expr`(${y} * ${cos} + (${c} * ${x} - ${a} * ${z}) * ${sin} + ${b} * ${along} + ${dy}) / ${depth}`;
    const spread = expr`${across}^2 + ${up}^2`;
    const zoom = expr`${focus} * (1 + ${spread} * (${k1} + ${k2} * ${spread}))`;
    return [expr`${zoom} * ${across} - ${u}`, expr`${zoom} * ${up} - ${v}`];
  });
  model.minimize(sumSquares(misses));
  return model;
}
