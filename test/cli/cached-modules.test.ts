import { writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { bytecodePath, loadCached } from "../../src/cli/cached-modules.js";
import { scratchFolder } from "../support/scratch-folder.js";

const { save } = scratchFolder();

test("modules load with their bytecode, with none, and with a file that holds something else", () => {
  save("half.js", 'exports.half = require("node:path").basename("a/21");');
  const main = save("main.js", 'exports.answer = 2 * require("./half.js").half; // no line break');
  const load = () => {
    const loaded = new Map();
    expect(loadCached(dirname(main), "main.js", loaded)).toEqual({ answer: 42 });
    return loaded.get(main).script;
  };
  const script = load();
  expect(script.cachedDataRejected).toBeUndefined();
  writeFileSync(bytecodePath(main), script.createCachedData());
  expect(load().cachedDataRejected).toBe(false);
  writeFileSync(bytecodePath(main), "some other program's file");
  expect(() => load()).not.toThrow();
});
