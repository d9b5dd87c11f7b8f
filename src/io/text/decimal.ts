// The double nearest to a decimal number, without making a string of it.

/** Every one is an exact double. */
const POWERS = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];
/** Within this power of ten, no step below overflows or underflows. */
const MAX_EXPONENT = 250;
/** Far above the relative error of the double-double arithmetic, which is near 2⁻¹⁰³. */
const DOUBT = 2 ** -90;

/** 10ᵏ as the sum of entries 2k and 2k + 1, each pair worked out on first use. */
let widePowers: Float64Array | undefined;

/** a·b − product exactly, where product is the rounded a·b. Dekker, Numer. Math. 18 (1971). */
function productError(a: number, b: number, product: number): number {
  const splitA = 134217729 * a;
  const splitB = 134217729 * b;
  const highA = splitA - (splitA - a);
  const highB = splitB - (splitB - b);
  const lowA = a - highA;
  const lowB = b - highB;
  return highA * highB - product + highA * lowB + lowA * highB + lowA * lowB;
}

function withWidePower(k: number): Float64Array {
  const table = (widePowers ??= new Float64Array(2 * MAX_EXPONENT + 2));
  if (table[2 * k] === 0) {
    const exact = 10n ** BigInt(k);
    table[2 * k] = Number(exact);
    table[2 * k + 1] = Number(exact - BigInt(table[2 * k]));
  }
  return table;
}

/**
 * (head·10^tailDigits + tail)·10^exponent, correctly rounded, for a head of up to 9 digits.
 * NaN in the rare case that this cannot decide: a tail of more than 9 digits, an extreme exponent, or a value next to a
 * tie.
 */
export function nearestDouble(head: number, tail: number, tailDigits: number, exponent: number): number {
  const k = Math.abs(exponent);
  if (k > MAX_EXPONENT || tailDigits > 9) return NaN;
  const shifted = head * POWERS[tailDigits];
  const digits = shifted + tail;
  // Two exact operands and one rounding. Clinger, PLDI 1990.
  if (digits < 2 ** 53 && k < POWERS.length) return exponent < 0 ? digits / POWERS[k] : digits * POWERS[k];

  const digitsLow = tail - (digits - shifted); // `shifted` is exact, as head·5⁹ is below 2⁵³
  const table = withWidePower(k);
  const power = table[2 * k];
  const powerLow = table[2 * k + 1];
  let high: number;
  let low: number;
  if (exponent >= 0) {
    high = digits * power;
    low = productError(digits, power, high) + (digits * powerLow + digitsLow * power);
  } else {
    high = digits / power;
    const back = high * power;
    low = (digits - back - productError(high, power, back) + digitsLow - high * powerLow) / power;
  }
  const above = high + (low + high * DOUBT);
  return above === high + (low - high * DOUBT) ? above : NaN;
}
