import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { InputError, LimitError } from "../../src/errors.js";
import { parseMatrixMarket, parseProblem } from "../../src/io/index.js";
import { LP, MODEL_TEXT, NL_TEXT, QPS_FIXED, QPS_FREE, SDPA } from "../support/sample-files.js";
import { SAMPLE_MATRICES } from "../support/sample-matrices.js";

const utf16 = (text: string) => Buffer.from(text, "utf16le");

const FORMS: Record<string, (text: string, comment: string) => string | Uint8Array | ArrayBuffer> = {
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a byte-order mark": (text) => `\ufeff${text}`,
  "UTF-16LE": (text) => utf16(`\ufeff${text}`),
  "UTF-16BE": (text) => utf16(`\ufeff${text}`).swap16(),
  "UTF-16 with no mark": (text) => utf16(text),
  "Latin-1": (text) => Buffer.from(text, "latin1"),
  "trailing blanks": (text) => text.replaceAll("\n", " \t\n"),
  "blank and comment lines": (text, comment) => `\n${text}`.replaceAll("\n", `\n \n${comment} a remark\n`),
  "no final line end": (text) => text.trimEnd(),
  "a DOS end mark": (text) => `${text}\x1a`,
  "D exponents": (text) => text.replace("-2.5E-1", "-2.5D-1").replace(" 0.125", " 1.25d-1"),
  gzip: (text) => gzipSync(text),
  "gzip in two members": (text) => Buffer.concat([gzipSync(text.slice(0, 99)), gzipSync(text.slice(99))]),
  "an ArrayBuffer": (text) => new TextEncoder().encode(text).buffer,
};

describe.each([
  [".nl", NL_TEXT, "#"],
  ["free QPS", QPS_FREE, "*"],
  ["fixed QPS", QPS_FIXED, "*"],
  ["model text", MODEL_TEXT, "#"],
  ["LP", LP, "\\"],
  ["SDPA", SDPA, "*"],
])("a file of %s", (_, text, comment) => {
  it.each(Object.keys(FORMS))("gives the same problem with %s", (form) => {
    expect({ ...parseProblem(FORMS[form](text, comment)), warnings: [] }).toEqual(parseProblem(text));
  });
});

describe("a Matrix Market file", () => {
  it.each(Object.keys(FORMS))("gives the same matrix with %s", (form) => {
    for (const [text] of Object.values(SAMPLE_MATRICES)) {
      expect(parseMatrixMarket(FORMS[form](text, "%"))).toEqual(parseMatrixMarket(text));
    }
  });
});

describe("parseProblem", () => {
  it("reads tabs between fields", () => {
    for (const text of [NL_TEXT, QPS_FREE])
      expect(parseProblem(text.replaceAll(" ", "\t"))).toEqual(parseProblem(text));
  });

  it("leaves its input unchanged", () => {
    const bytes = Buffer.from(QPS_FREE.replaceAll("\n", "\r"));
    const before = Buffer.from(bytes);
    parseProblem(bytes);
    expect(bytes).toEqual(before);
  });

  it("refuses gzip data that is cut off or altered", () => {
    const packed = gzipSync(NL_TEXT, { level: 0 });
    for (let end = 2; end < packed.length; end++) expect(() => parseProblem(packed.subarray(0, end))).toThrow(/gzip/);
    packed[packed.indexOf("0.125") + 2]++;
    expect(() => parseProblem(packed)).toThrow(/gzip data is cut off or damaged/);
  });

  it("refuses a gzip bomb", () => {
    const bomb = Buffer.concat(Array(1500).fill(gzipSync(Buffer.alloc(2 ** 22))));
    expect(() => parseProblem(bomb)).toThrow(LimitError);
  });

  it.each([
    ["", /a\.txt:1: the file is empty/],
    ["<html>", /known format.*"<html>"/],
    ["PK\x03\x04", /zip compression/],
    [Uint8Array.of(0xff, 0xfe, 0, 0, 103, 0, 0, 0), /UTF-32/],
  ])("says what is wrong with %j", (contents, message) => {
    expect(() => parseProblem(contents, { name: "a.txt" })).toThrow(message);
  });

  it("names a bad argument", () => {
    expect(() => parseProblem(5 as never)).toThrow(InputError);
    expect(() => parseProblem(NL_TEXT, { relaxInteger: true } as never)).toThrow(/did you mean "relaxIntegers"/);
    expect(() => parseProblem(NL_TEXT, { col: ["a"] as never })).toThrow(/options\.col/);
  });
});
