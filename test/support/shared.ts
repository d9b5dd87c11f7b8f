// Tests that read the public test sets skip when those are absent.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { DATA } from "../../bench/support/data.js";

export const sharedPath = (...parts) => join(DATA, ...parts);

/** Use as `describe.skipIf(!hasShared)`. */
export const hasShared = existsSync(sharedPath("problems"));
