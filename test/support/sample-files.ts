// Small problem files that use most of what their formats have.

/**
 * A record of an .nl body: a letter, or "", and then its fields. A number in an array is a real, any other an integer.
 */
type NlRecord = [letter: string, ...fields: (number | [number] | string)[]];

interface NlSizes {
  n: number;
  m?: number;
  objectives?: number;
  defined?: number;
  jacobian?: number;
  gradient?: number;
  integers?: number;
}

function nlHeader(letter: string, arithmetic: number, sizes: NlSizes): string {
  const { n, m = 0, objectives = 1, defined = 0, jacobian = 0, gradient = 0, integers = 0 } = sizes;
  const lines = [`${n} ${m} ${objectives} 0 0\t# sizes`, `${m} ${objectives}`, "0 0", "0 0 0", `0 0 ${arithmetic} 1`];
  lines.push(`0 ${integers} 0 0 0`, `${jacobian} ${gradient}`, "0 0", `${defined} 0 0 0 0`);
  return `${letter}3 1 1 0\t# problem sample\n${lines.map((line) => ` ${line}\n`).join("")}`;
}

/** `body` may have "|" for line ends. */
export function nlText(sizes: NlSizes, body: string | NlRecord[]): string {
  const line = ([letter, ...fields]: NlRecord) =>
    letter + (/\d/.test(letter) && fields.length ? " " : "") + fields.join(" ");
  return `${nlHeader("g", 0, sizes)}${typeof body === "string" ? body.replaceAll("|", "\n") : body.map(line).join("\n")}\n`;
}

export function nlBinary(sizes: NlSizes, body: NlRecord[], littleEndian = true, kind = "b"): Uint8Array {
  const bytes = [...Buffer.from(nlHeader(kind, littleEndian ? 1 : 2, sizes))];
  const put = (array: Int16Array | Int32Array | BigInt64Array | Float64Array) => {
    const raw = new Uint8Array(array.buffer);
    bytes.push(...(littleEndian ? raw : raw.reverse()));
  };
  for (const [letter, ...fields] of body) {
    bytes.push(...Buffer.from(letter));
    for (const field of fields) {
      const short = letter === "s" || (letter === "o" && kind !== "b");
      const long = kind === "h" && letter !== "l";
      if (typeof field === "number")
        put(short ? Int16Array.of(field) : long ? BigInt64Array.of(BigInt(field)) : Int32Array.of(field));
      else if (typeof field !== "string") put(Float64Array.of(field[0]));
      else {
        put(Int32Array.of(field.length));
        bytes.push(...Buffer.from(field));
      }
    }
  }
  return Uint8Array.from(bytes);
}

export const NL_SIZES: NlSizes = { n: 3, m: 3, defined: 1, jacobian: 4, gradient: 2 };

/**
 * With v = 2a + bc: maximize (a > 1 ? −v² : min(b, −3, 70000)) + 0.125c, subject to
 * 1 ≤ sin v + a ≤ 4.5, a + b + c − 1.5b ≤ 10 and 2.5c = −0.001.
 */
// prettier-ignore
export const NL_BODY: NlRecord[] = [
  ["S", 0, 1, "priority"], ["", 2, -7], ["S", 5, 1, "scale"], ["", 0, [0.5]],
  ["V", 3, 1, 0], ["", 0, [2]], ["o", 2], ["v", 1], ["v", 2],
  ["C", 0], ["o", 41], ["v", 3],
  ["C", 1], ["o", 54], ["", 3], ["v", 0], ["v", 1], ["v", 2],
  ["C", 2], ["n", [0]],
  ["O", 0, 1], ["o", 35], ["o", 29], ["v", 0], ["n", [1]], ["o", 16], ["o", 5], ["v", 3], ["n", [2]],
  ["o", 11], ["", 3], ["v", 1], ["s", -3], ["l", 70000],
  ["d", 1], ["", 0, [1]], ["x", 2], ["", 0, [1.5]], ["", 2, [-0.25]],
  ["r"], ["0", [1], [4.5]], ["1", [10]], ["4", [-1e-3]],
  ["b"], ["2", [0]], ["3"], ["0", [-1], [1]],
  ["k", 2], ["", 1], ["", 3],
  ["J", 0, 2], ["", 0, [1]], ["", 1, [0]], ["J", 1, 1], ["", 1, [-1.5]], ["J", 2, 1], ["", 2, [2.5]],
  ["G", 0, 2], ["", 0, [0]], ["", 2, [0.125]],
];

export const NL_TEXT = nlText(NL_SIZES, NL_BODY);

/** min (a − 1)² + (b − 2)² subject to a + b ≤ 1, whose solution is (0, 1) with f = 2 and y = 2. */
export const NL_SMALL = nlText(
  { n: 2, m: 1, jacobian: 2 },
  "C0|n0|O0 0|o0|o5|o0|v0|n-1|n2|o5|o0|v1|n-2|n2|r|1 1|b|3|3|k1|1|J0 2|0 1|1 1",
);

export const QPS_FREE = `* A small quadratic program
NAME sample
OBJSENSE
 MIN
ROWS
 N cost
 L cap
 G need
 E mix
COLUMNS
 flour cost 1.5 cap 1
 flour need 2
 sugar cost -2.5E-1 cap 1
 sugar mix 1
 crème mix -1 need 0.5
RHS
 rhs cap 4 need 1
 rhs cost -10
RANGES
 rng cap 2.5
BOUNDS
 UP bnd flour 3
 MI bnd sugar
 FR bnd crème
QUADOBJ
 flour flour 2
 flour sugar 0.5
 sugar sugar 1
ENDATA
`;

/** The same problem, with spaces in names, blank names and a card's sequence number. */
export const QPS_FIXED = `NAME          SAMPLE    (FIXED)
ROWS
 N  the cost
 L  cap 1
 G  need
 E  mix
COLUMNS
    flour 1   the cost           1.5   cap 1               1.           00000010
              need                2.
    sugar     the cost       -2.5E-1   cap 1               1.
    sugar     mix                 1.   $ a remark
    7         mix                -1.   need                .5
RHS
              cap 1               4.   need                1.
              the cost          -10.
RANGES
    rng 1     cap 1              2.5
BOUNDS
 UP           flour 1             3.
 MI           sugar
 FR           7
QMATRIX
    sugar     flour 1             .5
    flour 1   flour 1             2.
    sugar     sugar               1.
    flour 1   sugar               .5
ENDATA
`;

/** Minimize x₁ + 4x₂ with [x₁ 1; 1 x₂] ⪰ 0, x₁ ≥ 0.125 and x₂ ≥ −0.25. The solution is (2, ½). */
export const SDPA = `" a crème of a problem
2 = mDIM
2 = nBLOCK
(2, -2) = bLOCKsTRUCT
{1.0, +4}
0 1 1 2 -1
0 2 1 1 0.125
0 2 2 2 -2.5E-1
1 1 1 1 1
1 2 1 1 1
2 1 2 2 1
2 2 2 2 1.0
`;

/** Every kind of statement. */
export const MODEL_TEXT = `# Près de cinq mesures
param reading = [1, 3, 6, 5, 2]
param n = 5
var y[i in 1..n] <= 4, start reading[i]
var dérive = 0.25
let step[i in 2..n] = y[i] - y[i-1]
minimize sum((y[i] - reading[i])^2 for i in 1..n) + (dérive > 0 ? 1 : max(y[1], 2))
constraint gentle[i in 2..n if i != 3]: -1.5 <= step[i] <= 1.5
chart "Fit", "i", "y"
line "curve": i, y[i] for i in 1..n
`;

/** The problem of `QPS_FREE`. */
export const LP = `\\ A small quadratic program
Minimize
 cost: 1.5 flour - 2.5E-1 sugar + [ 2 flour ^ 2 + flour * sugar
   + sugar ^2 ] / 2 + 10
Subject To
 cap: 1.5 <= flour + sugar <= 4
 need: 2 flour + 0.5 crème >= 1
 mix: sugar - crème = 0
Bounds
 flour <= 3
 -inf <= sugar <= +inf
 crème free
End
`;

/** Maximize a + b + c + 1 on the disc a² + ab + b² ≤ 3, with c binary. Relaxed, the solution is (1, 1, 1). */
export const LP_DISC = `max
 a + b + c + 1
st
 disc: [ a ^ 2 + a * b + b ^ 2 ] <= 3
binary
 c
end
`;

/** The same problem. */
export const MPS_DISC = `NAME
OBJSENSE MAX
ROWS
 N f
 L disc
COLUMNS
 a f 1
 b f 1
 c f 1
RHS
 rhs disc 3 f -1
BOUNDS
 BV bnd c
QCMATRIX disc
 a a 1
 a b 0.5
 b a 0.5
 b b 1
ENDATA
`;
