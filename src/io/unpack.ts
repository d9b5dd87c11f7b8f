// From what a user hands over to the plain bytes that readers scan.
import { describe } from "../arguments.js";
import { InputError, ParseError } from "../errors.js";
import { checkSize } from "./limits.js";
import { normalizeText } from "./text/encoding.js";

/** The contents of a file, as text or as bytes, which may be gzipped. */
export type FileContents = string | Uint8Array | ArrayBuffer;

/** Decompresses gzip data within `inflationLimit`. Node has a faster one than browsers. */
type Inflate = (packed: Uint8Array, file: string) => Uint8Array;

const OTHER_ARCHIVES: [name: string, signature: number[]][] = [
  ["zip", [0x50, 0x4b, 3, 4]],
  ["bzip2", [0x42, 0x5a, 0x68]],
  ["xz", [0xfd, 0x37, 0x7a, 0x58]],
  ["zstd", [0x28, 0xb5, 0x2f, 0xfd]],
];

export function damagedGzip(file: string): ParseError {
  return new ParseError(file, undefined, "the gzip data is cut off or damaged");
}

/** Always a plain Uint8Array, so that readers see one kind of array. It may share memory with `contents`. */
export function toBytes(field: string, contents: unknown): Uint8Array {
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (ArrayBuffer.isView(contents)) return new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  if (contents instanceof ArrayBuffer) return new Uint8Array(contents);
  throw new InputError(field, `expected a string, Uint8Array or ArrayBuffer, got ${describe(contents)}`);
}

/** Decompresses if need be, and brings text to the form that `normalizeText` describes. */
export function unpack(bytes: Uint8Array, file: string, inflate: Inflate): Uint8Array {
  checkSize(file, bytes.length);
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) bytes = inflate(bytes, file);
  for (const [name, signature] of OTHER_ARCHIVES) {
    if (bytes[0] === signature[0] && signature.every((byte, k) => bytes[k] === byte)) {
      throw new ParseError(file, undefined, `${name} compression is not supported; decompress the file, or use gzip`);
    }
  }
  return normalizeText(bytes, file);
}
