// Spreads points over a sphere, with a restoration function that knows how to get back onto it.
import * as karush from "karush";
import { hardSpheres } from "./support/hard-spheres.js";

let seed = 1;
const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;

console.log("points  least distance, best of 10 starts  mean iterations");
for (let count = 10; count <= 15; count++) {
  let best = 0;
  let iterations = 0;
  for (let start = 0; start < 10; start++) {
    const { model, restore, distance } = hardSpheres(karush, 3, count, random);
    const result = karush.solve(model, { method: "inexact-restoration", restore });
    best = Math.max(best, distance(result.x));
    iterations += result.iterations / 10;
  }
  console.log(String(count).padStart(6), best.toFixed(7).padStart(34), iterations.toFixed(1).padStart(16));
}
