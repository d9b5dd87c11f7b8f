// The built package, loaded by Node itself, as a worker's script exists only there.
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

const load = createRequire(import.meta.url);

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const karush: typeof import("../../src/index.js") = load("karush");
export const io: typeof import("../../src/io/index.js") = load("karush/io");
export const worker: typeof import("../../src/worker/index.js") = load("karush/worker");
