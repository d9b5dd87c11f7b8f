// Compiles models and parses files off the main thread.
import { expose } from "comlink";
import { KarushError, ParseError } from "../../../src/errors.js";
import { formatOf, MODEL_TEXT } from "../../../src/io/formats.js";
import { gunzip } from "../../../src/io/gzip.js";
import { parseProblem } from "../../../src/io/index.js";
import { modelText } from "../../../src/io/language/index.js";
import { checkSize } from "../../../src/io/limits.js";
import { unpack } from "../../../src/io/unpack.js";
import { compile } from "../language/compile.js";
import type { Excerpt, FileChoice, FileReading, ModelReading } from "./loaded.js";

const NEWLINE = 10;
const OPENING_LINES = 200;
const LINES_AROUND_FAULT = 6;
const LONGEST_LINE = 200;

/** The opening lines or those around a fault, as far as they are text. */
function excerptOf(bytes: Uint8Array, marked?: number): Excerpt {
  const first = marked ? Math.max(1, marked - LINES_AROUND_FAULT) : 1;
  const last = marked ? marked + LINES_AROUND_FAULT : OPENING_LINES;
  const decoder = new TextDecoder();
  const lines: string[] = [];
  for (let line = 1, from = 0; line <= last && from < bytes.length; line++) {
    const to = bytes.indexOf(NEWLINE, from) + 1 || bytes.length;
    if (line >= first) {
      const start = bytes.subarray(from, Math.min(to, from + LONGEST_LINE));
      if (start.includes(0)) break;
      lines.push(decoder.decode(start).trimEnd());
    }
    from = to;
  }
  return { first, lines, marked };
}

async function contentsOf(file: File): Promise<Uint8Array> {
  checkSize(file.name, file.size);
  return unpack(new Uint8Array(await file.arrayBuffer()), file.name, gunzip);
}

async function readFile({ main, col, row }: FileChoice, relaxIntegers: boolean): Promise<FileReading> {
  let bytes: Uint8Array | undefined;
  try {
    bytes = await contentsOf(main);
    if (formatOf(bytes, main.name) === MODEL_TEXT) return { text: modelText(bytes) };
    const names = { col: col && (await contentsOf(col)), row: row && (await contentsOf(row)) };
    return { problem: parseProblem(bytes, { name: main.name, relaxIntegers, ...names }), excerpt: excerptOf(bytes) };
  } catch (error) {
    if (!(error instanceof KarushError)) throw error;
    const line = error instanceof ParseError && error.file === main.name ? error.line : undefined;
    return { error: error.message, excerpt: bytes && excerptOf(bytes, line) };
  }
}

const reader = { readModel: (text: string): ModelReading => compile(text), readFile };
export type Reader = typeof reader;
expose(reader);
