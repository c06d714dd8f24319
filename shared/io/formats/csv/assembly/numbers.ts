// Reads numbers such as -12.5 and 3e-7, rounded correctly. Whatever is not sure is left to the caller.
import { byteAt, endOf, intAt, setInt, startOf } from "./memory";

const PLUS = 43;
const MINUS = 45;

const ZERO = 48;
const LOWER_E = 101;

const NOT_PLAIN = 0;
export const INTEGER = 1;
/** A number with an exponent, such as 1e5. */
const POWER = 2;
/** A number such as 1.234, whose point could be a mark between thousands. */
export const GROUP_LIKE = 4;
export const FRACTION = 8;

const MAX_DIGITS = 19;
const MAX_EXACT_POWER = 22;
const MAX_SAFE: u64 = ((<u64>1) << 53) - 1;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20,
  1e21, 1e22,
]);

/** The shapes of the numbers that were last read, as bits. */
export let shapes = 0;
/** The first row with a FRACTION, or -1. */
export let sureFraction = -1;
export let numNulls = 0;

/** The upper 26 bits of a double, so that products of halves are exact (Dekker). */
function upperHalf(value: f64): f64 {
  const scaled = value * 134217729.0;
  return scaled - (scaled - value);
}

/** `digits / power` where `digits` is too long for a double. NaN if it lies too near the middle of two doubles to tell. */
function longQuotient(digits: u64, power: f64): f64 {
  const high = <f64>digits;
  const quotient = high / power;
  const product = quotient * power;
  const q = upperHalf(quotient);
  const p = upperHalf(power);
  const lost = q * p - product + q * (power - p) + (quotient - q) * p + (quotient - q) * (power - p);
  const correction = (high - product - lost + <f64>(<i64>(digits - <u64>high))) / power;
  const value = quotient + correction * (1 - 1e-9);
  return value === quotient + correction * (1 + 1e-9) ? value : f64.NaN;
}

/** `digits` × 10^`exponent`, or NaN if it might be rounded wrongly. One operation on exact operands rounds correctly. */
function scaled(digits: u64, exponent: i32): f64 {
  if (abs(exponent) > MAX_EXACT_POWER) return f64.NaN;
  const power = load<f64>(POWERS_OF_TEN + ((<usize>abs(exponent)) << 3));
  if (digits > MAX_SAFE) return exponent > 0 ? f64.NaN : longQuotient(digits, power);
  return exponent > 0 ? <f64>(<i64>digits) * power : <f64>(<i64>digits) / power;
}

/** The exponent in a text such as e-7. It is far out of range if it is anything else. */
function exponentIn(start: i32, end: i32): i32 {
  const sign = byteAt(start + 1);
  const first = start + (sign === MINUS || sign === PLUS ? 2 : 1);
  if ((byteAt(start) | 32) !== LOWER_E || first >= end || end - first > 3) return i16.MIN_VALUE;
  let exponent = 0;
  for (let position = first; position < end; position++) {
    if (<u32>(byteAt(position) - ZERO) > 9) return i16.MIN_VALUE;
    exponent = exponent * 10 + byteAt(position) - ZERO;
  }
  return sign === MINUS ? -exponent : exponent;
}

/** Stores the number, and returns its shape. Ids, which have a first zero or too many digits, are not plain. */
function readNumber(start: i32, end: i32, mark: i32, into: usize): i32 {
  const sign = byteAt(start);
  const first = start + (i32(sign === MINUS) | i32(sign === PLUS));
  let position = first;
  let point = -1;
  let digits: u64 = 0;
  let significant = 0;
  for (; position < end; position++) {
    const digit = byteAt(position) - ZERO;
    if (<u32>digit <= 9) {
      digits = digits * 10 + <u64>digit;
      significant += i32(significant > 0) | i32(digit > 0);
    } else if (digit === mark - ZERO && point < 0) point = position;
    else break;
  }
  if (position - first <= i32(point >= 0) || significant > MAX_DIGITS) return NOT_PLAIN;
  const places = point < 0 ? 0 : position - point - 1;
  const value = scaled(digits, (position < end ? exponentIn(position, end) : 0) - places);
  if (!(value >= 0)) return NOT_PLAIN;
  store<f64>(into, copysign(value, <f64>(1 - 2 * i32(sign === MINUS))));
  if (position < end) return point < 0 ? POWER : FRACTION;
  if (point < 0) return (sign === ZERO && end - start > 1) || digits > MAX_SAFE ? NOT_PLAIN : INTEGER;
  return places === 3 && point > first && point - first <= 3 && byteAt(first) !== ZERO ? GROUP_LIKE : FRACTION;
}

/**
 * Reads a column of the rows that begin at the given fields; `mark` is the decimal one. Rows that are neither plain
 * nor empty are null, and listed in `others`. Returns their number, or -1 as soon as they are most of the column.
 */
export function readNumbers(
  rows: usize,
  numRows: i32,
  column: i32,
  mark: i32,
  values: usize,
  nulls: usize,
  others: usize,
): i32 {
  let numOthers = 0;
  shapes = 0;
  sureFraction = -1;
  numNulls = 0;
  for (let row = 0; row < numRows; row++) {
    const field = intAt(rows, row) + column;
    const into = values + ((<usize>row) << 3);
    const isEmpty = startOf(field) === endOf(field);
    const shape = isEmpty ? NOT_PLAIN : readNumber(startOf(field), endOf(field), mark, into);
    store<u8>(nulls + <usize>row, shape === NOT_PLAIN);
    if (shape === NOT_PLAIN) {
      store<f64>(into, f64.NaN);
      numNulls++;
      if (!isEmpty) setInt(others, numOthers++, row);
      if (numOthers > 64 + (row >> 1)) return -1;
    } else if (sureFraction < 0 && shape === FRACTION) sureFraction = row;
    shapes |= shape;
  }
  return numOthers;
}
