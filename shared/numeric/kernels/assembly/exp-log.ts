// exp and log on two doubles at once, to within a few units in the last place.
import { plusProduct, twiceAt } from "./lanes";

// Loading a constant is cheaper than building a vector of it, which V8 would do on each turn of a loop.
const ONE = memory.data<f64>([1]);
const TWO = memory.data<f64>([2]);
const LOG2_E = memory.data<f64>([Math.LOG2E]);
const LN_2 = memory.data<f64>([Math.LN2]);
const SQRT_HALF = memory.data<f64>([Math.SQRT1_2]);
/** -ln 2 in two parts, the first short enough that its product with an exponent is exact. */
const MINUS_LN_2 = memory.data<f64>([-0.6931471803691238, -1.9082149292705877e-10]);
/** 1.5 × 2^52. Added to a small number, it rounds it and leaves the whole number in the low bits. */
const ROUNDER = memory.data<f64>([6755399441055744]);
/** Below this, exp gives 0, which keeps slow subnormal numbers out of the sums that follow. */
const LOWEST = memory.data<f64>([-600]);
/** 1 / n!, for even n up to 12 and for odd n up to 13. */
const EXP_EVEN = memory.data<f64>([1, 1 / 2.0, 1 / 24.0, 1 / 720.0, 1 / 40320.0, 1 / 3628800.0, 1 / 479001600.0]);
const EXP_ODD = memory.data<f64>([1, 1 / 6.0, 1 / 120.0, 1 / 5040.0, 1 / 362880.0, 1 / 39916800.0, 1 / 6227020800.0]);
/** 2 / n, for n = 1, 5, 9 … and for n = 3, 7, 11 … */
const ATANH_FIRST = memory.data<f64>([2, 2 / 5.0, 2 / 9.0, 2 / 13.0, 2 / 17.0]);
const ATANH_SECOND = memory.data<f64>([2 / 3.0, 2 / 7.0, 2 / 11.0, 2 / 15.0, 2 / 19.0]);

export function ones(): v128 {
  return twiceAt(ONE);
}

/** The polynomial of these four coefficients and then `rest`. */
function horner(x: v128, coefficients: usize, rest: v128): v128 {
  const high = plusProduct(twiceAt(coefficients + 16), x, plusProduct(twiceAt(coefficients + 24), x, rest));
  return plusProduct(twiceAt(coefficients), x, plusProduct(twiceAt(coefficients + 8), x, high));
}

function quartic(x: v128, coefficients: usize): v128 {
  return horner(x, coefficients, twiceAt(coefficients + 32));
}

function sextic(x: v128, coefficients: usize): v128 {
  const top = plusProduct(twiceAt(coefficients + 40), x, twiceAt(coefficients + 48));
  return horner(x, coefficients, plusProduct(twiceAt(coefficients + 32), x, top));
}

/** For x of 0 or less. Splits x into k ln 2 + r, sums the series for r, and adds k to the exponent. */
export function exp(x: v128): v128 {
  const rounded = plusProduct(twiceAt(ROUNDER), x, twiceAt(LOG2_E));
  const k = f64x2.sub(rounded, twiceAt(ROUNDER));
  const r = plusProduct(plusProduct(x, k, twiceAt(MINUS_LN_2)), k, twiceAt(MINUS_LN_2 + 8));
  const square = f64x2.mul(r, r);
  const series = plusProduct(sextic(square, EXP_EVEN), r, sextic(square, EXP_ODD));
  return v128.and(i64x2.add(series, i64x2.shl(rounded, 52)), f64x2.ge(x, twiceAt(LOWEST)));
}

/** log(1 + x), for x of 0 or more. Splits 1 + x into 2^k (1 + f), and sums the series for 2 atanh(f / (2 + f)). */
export function log1p(x: v128): v128 {
  const whole = f64x2.add(ones(), x);
  const exponent = i64x2.shr_u(i64x2.sub(whole, twiceAt(SQRT_HALF)), 52);
  const k = f64x2.sub(i64x2.add(exponent, twiceAt(ROUNDER)), twiceAt(ROUNDER));
  const reduced = f64x2.sub(i64x2.sub(whole, i64x2.shl(exponent, 52)), ones());
  const f = v128.bitselect(x, reduced, f64x2.lt(k, ones()));
  const s = f64x2.div(f, f64x2.add(twiceAt(TWO), f));
  const square = f64x2.mul(s, s);
  const fourth = f64x2.mul(square, square);
  const series = plusProduct(quartic(fourth, ATANH_FIRST), square, quartic(fourth, ATANH_SECOND));
  return plusProduct(f64x2.mul(k, twiceAt(LN_2)), s, series);
}
