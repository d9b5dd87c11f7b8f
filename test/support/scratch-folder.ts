import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

/** A folder that lasts for one test file, and a function that writes a file in it and gives its path. */
export function scratchFolder(): { folder: string; save(name: string, contents: string | Uint8Array): string } {
  const folder = mkdtempSync(join(tmpdir(), "karush-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  return {
    folder,
    save(name, contents) {
      writeFileSync(join(folder, name), contents);
      return join(folder, name);
    },
  };
}
