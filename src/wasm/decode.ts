const FIRST_DIGIT = 40;
const DIGITS = 87;
/** "%" and "&" follow this code. */
const BEFORE_PREFIXES = 36;

/**
 * The embedded kernels. Each of the 87 commonest bytes is one ASCII character, and any other has a prefix as well.
 * Base64 would spread bytes across characters and so hide their repeats from gzip, which costs a quarter more.
 */
export function decodeBinary([ranked, text]: [number[], string]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  const byteOfRank = Uint8Array.from(ranked);
  let length = 0;
  for (let at = 0; at < bytes.length;) {
    const code = text.charCodeAt(at++);
    const digit = code < FIRST_DIGIT ? text.charCodeAt(at++) + DIGITS * (code - BEFORE_PREFIXES) : code;
    bytes[length++] = byteOfRank[digit - FIRST_DIGIT];
  }
  return bytes.subarray(0, length);
}
