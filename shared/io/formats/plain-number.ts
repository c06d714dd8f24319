// Reads numbers such as -12.5 and 3e-7 straight from bytes, with the value that `Number` gives.

const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
];
const [MINUS, PLUS, POINT, ZERO, LOWER_E] = [45, 43, 46, 48, 101];

export const NOT_PLAIN = 0;
export const WHOLE = 1;
/** Such as 1.234, whose point could be a mark between thousands. */
export const GROUP_LIKE = 2;
export const FRACTION = 4;
/** Such as 1e5. */
export const POWER = 16;
/** Whole, but with a first zero or more digits than a double keeps. */
export const IDENTIFIER = 8;

/** Writes the number from `start` up to `end` into `values[at]`, and returns its shape. */
export function readPlainNumber(bytes: Buffer, start: number, end: number, values: Float64Array, at: number): number {
  const negative = bytes[start] === MINUS;
  const first = negative || bytes[start] === PLUS ? start + 1 : start;
  let position = first;
  let point = -1;
  let digits = 0;
  for (; position < end; position++) {
    const digit = bytes[position] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (digit === POINT - ZERO && point < 0) point = position;
    else break;
  }
  if (position - first <= (point < 0 ? 0 : 1)) return NOT_PLAIN;
  const places = point < 0 ? 0 : position - point - 1;
  if (position < end && (bytes[position] | 32) !== LOWER_E) return NOT_PLAIN;
  // Both operands are exact, so that the one division rounds correctly.
  if (position === end && digits <= Number.MAX_SAFE_INTEGER && places < POWERS_OF_TEN.length) {
    values[at] = (negative ? -digits : digits) / POWERS_OF_TEN[places];
  } else {
    values[at] = Number(bytes.toString("latin1", start, end));
    if (Number.isNaN(values[at])) return NOT_PLAIN;
    if (position < end) return point < 0 ? POWER : FRACTION;
  }
  const zeroFirst = bytes[first] === ZERO;
  if (point < 0)
    return (zeroFirst && end - start > 1 && first === start) || digits > Number.MAX_SAFE_INTEGER ? IDENTIFIER : WHOLE;
  return places === 3 && point > first && point - first <= 3 && !zeroFirst ? GROUP_LIKE : FRACTION;
}
