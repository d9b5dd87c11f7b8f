import { mkdirSync, readdirSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { InputError, LimitError, ParseError } from "../../src/errors.js";
import { parseProblem } from "../../src/io/index.js";
import { writeWhole } from "../../src/node/files.js";
import { readProblem } from "../../src/node/index.js";
import { functionValues } from "../support/function-values.js";
import { NL_SMALL, QPS_FREE } from "../support/sample-files.js";
import { scratchFolder } from "../support/scratch-folder.js";
import { hasShared, sharedPath } from "../support/shared.js";

const { folder, save } = scratchFolder();

describe("readProblem", () => {
  it("finds the names beside a file, however its extension is written", async () => {
    save("a.col", "u\nv\n");
    save("B.COL", "u\nv\n");
    const paths = [
      save("a.nl", NL_SMALL),
      save("a.nl.gz", gzipSync(NL_SMALL)),
      save("a", NL_SMALL),
      save("B.NL", NL_SMALL),
    ];
    for (const path of paths) expect((await readProblem(path)).variableNames).toEqual(["u", "v"]);
  });

  it("goes by the contents and not the extension, and takes a URL", async () => {
    expect(await readProblem(pathToFileURL(save("q.nl", gzipSync(QPS_FREE))))).toEqual(parseProblem(QPS_FREE));
  });

  it("rejects with typed errors that name the file", async () => {
    await expect(readProblem(join(folder, "none.nl"))).rejects.toThrow(/none\.nl: there is no such file/);
    await expect(readProblem(folder)).rejects.toThrow(ParseError);
    await expect(readProblem(save("cut.gz", gzipSync(NL_SMALL).subarray(0, -3)))).rejects.toThrow(/cut\.gz: .*cut off/);
    await expect(readProblem(3 as never)).rejects.toThrow(InputError);
  });

  it("refuses a gzip bomb and a file beyond the limit", async () => {
    const bomb = Buffer.concat(Array(1500).fill(gzipSync(Buffer.alloc(2 ** 22))));
    await expect(readProblem(save("bomb.gz", bomb))).rejects.toThrow(/limit of 64 MiB/);
    const hollow = save("hollow.nl", NL_SMALL);
    truncateSync(hollow, 2 ** 30 + 1);
    await expect(readProblem(hollow)).rejects.toThrow(LimitError);
  });
});

describe("writeWhole", () => {
  it("replaces a file, and leaves nothing behind when it cannot", () => {
    const out = join(folder, "out");
    mkdirSync(join(out, "taken"), { recursive: true });
    writeWhole(join(out, "a.sol"), "old");
    writeWhole(join(out, "a.sol"), "new");
    expect(() => writeWhole(join(out, "taken"), "text")).toThrow();
    expect([readdirSync(out), readFileSync(join(out, "a.sol"), "utf8")]).toEqual([["a.sol", "taken"], "new"]);
  });
});

describe.skipIf(!hasShared)("files as other programs write them", () => {
  const path = (name: string) => sharedPath("problems", "as-written", name);

  it.each(["hs071", "hs105", "catenary"])("%s is the same in text and binary", async (name) => {
    const [text, binary] = [await readProblem(path(`${name}.nl`)), await readProblem(path(`${name}-binary.nl`))];
    expect(binary.lower).toEqual(text.lower);
    expect(functionValues(binary, binary.start)).toEqual(functionValues(text, text.start));
  });

  it.each(["opf_014bus.nl", "hs085.nl", "hs087.nl", "hs105-pyomo.nl", "djtl.nl"])(
    "%s agrees with an independent reader",
    async (name) => {
      const { readNl, evaluateNl } = await import(sharedPath("check", "nl.mjs"));
      const problem = await readProblem(path(name));
      const x = problem.start.map((value, j) => value + 0.01 * (j + 1));
      expect((functionValues(problem, x).at(-1) as number) / evaluateNl(readNl(path(name)), x).objective).toBeCloseTo(
        1,
        12,
      );
    },
  );
});
