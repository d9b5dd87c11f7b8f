import { expect, it } from "vitest";
import { fuzz } from "./fuzz.js";
import { targets } from "./targets.js";

it.each(Object.keys(targets))("mutated %s input gives a problem or a typed error", (name) => {
  const { accepted, refused, failures } = fuzz(targets[name], 600);
  expect(failures).toEqual([]);
  expect(Math.min(accepted, refused)).toBeGreaterThan(0);
});
