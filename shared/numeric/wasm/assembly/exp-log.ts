// exp and log on two doubles at once, to within a few units in the last place.
import { bytes, pairFrom, plusProduct, twiceAt } from "./lanes";

// Loading a constant is cheaper than building a vector of it, which V8 would do on each turn of a loop.
const ONE = memory.data<f64>([1]);
const TWO = memory.data<f64>([2]);
const LN_2 = memory.data<f64>([Math.LN2]);
const SQRT_HALF = memory.data<f64>([Math.SQRT1_2]);
/** exp takes its argument in steps of ln 2 / STEPS. */
const STEP_BITS = 8;
const STEPS = 1 << STEP_BITS;
const STEPS_PER_UNIT = memory.data<f64>([STEPS * Math.LOG2E]);
/** Minus a step, in two parts, the first short enough that its product with a count of steps is exact. */
const MINUS_STEP = memory.data<f64>([-0.6931471803691238 / STEPS, -1.9082149292705877e-10 / STEPS]);
/** 1.5 × 2^52. Added to a small number, it rounds it and leaves the whole number in the low bits. */
const ROUNDER = memory.data<f64>([6755399441055744]);
/** Below this, exp gives 0, which keeps slow subnormal numbers out of the sums that follow. */
const LOWEST = memory.data<f64>([-600]);
/** 1 / n!, for n from 2 to 4. */
const EXP_SERIES = memory.data<f64>([1 / 2.0, 1 / 6.0, 1 / 24.0]);
/** 2 / n, for n = 1, 5, 9 … and for n = 3, 7, 11 … */
const ATANH_FIRST = memory.data<f64>([2, 2 / 5.0, 2 / 9.0, 2 / 13.0, 2 / 17.0]);
const ATANH_SECOND = memory.data<f64>([2 / 3.0, 2 / 7.0, 2 / 11.0, 2 / 15.0, 2 / 19.0]);

/** 2 to the power of i / STEPS. */
const POWERS = memory.data(8 * STEPS, 8);
for (let step = 0; step < STEPS; step++) {
  let power: f64 = 1;
  for (let term = 18; term > 0; term--) power = 1 + (power * (step * Math.LN2)) / (STEPS * term);
  store<f64>(POWERS + bytes(step), power);
}

export function ones(): v128 {
  return twiceAt(ONE);
}

function quartic(x: v128, coefficients: usize): v128 {
  const top = plusProduct(twiceAt(coefficients + 24), x, twiceAt(coefficients + 32));
  const high = plusProduct(twiceAt(coefficients + 8), x, plusProduct(twiceAt(coefficients + 16), x, top));
  return plusProduct(twiceAt(coefficients), x, high);
}

/** For x of 0 or less. Splits x into whole steps, whose exp is in the table, and a rest small enough for a short series. */
export function exp(x: v128): v128 {
  const rounded = plusProduct(twiceAt(ROUNDER), x, twiceAt(STEPS_PER_UNIT));
  const steps = f64x2.sub(rounded, twiceAt(ROUNDER));
  const rest = plusProduct(plusProduct(x, steps, twiceAt(MINUS_STEP)), steps, twiceAt(MINUS_STEP + 8));
  const square = f64x2.mul(rest, rest);
  const bend = plusProduct(
    plusProduct(twiceAt(EXP_SERIES), rest, twiceAt(EXP_SERIES + 8)),
    square,
    twiceAt(EXP_SERIES + 16),
  );
  const fraction = pairFrom(
    POWERS + bytes(i8x16.extract_lane_u(rounded, 0)),
    POWERS + bytes(i8x16.extract_lane_u(rounded, 8)),
  );
  const power = i64x2.add(fraction, i64x2.shl(i64x2.shr_u(rounded, STEP_BITS), 52));
  return v128.and(plusProduct(power, power, plusProduct(rest, square, bend)), f64x2.ge(x, twiceAt(LOWEST)));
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
