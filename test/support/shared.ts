// The public test sets lie in ../shared, beside the checkout. Tests that read them skip when it is absent.
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const sharedPath = (...parts) => fileURLToPath(new URL(`../../../shared/${parts.join("/")}`, import.meta.url));

/** Use as `describe.skipIf(!hasShared)`. */
export const hasShared = existsSync(sharedPath("problems"));
