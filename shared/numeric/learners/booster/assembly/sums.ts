// A row's gradient and hessian are rounded to whole numbers and packed in one i64, the gradient in the upper half, so
// that one addition sums both. Whole numbers also make a sum independent of its order, and a difference of sums exact.

/** The bytes of a packed sum, and so of a histogram's cell. */
export const CELL: u32 = 8;

/** What 1 stands for in each half, for the tree being grown. */
export let gradientUnit: f64 = 0;
export let hessianUnit: f64 = 0;

export function setUnits(gradient: f64, hessian: f64): void {
  gradientUnit = gradient;
  hessianUnit = hessian;
}

export function wholeHessian(sum: i64): i32 {
  return i32(sum);
}

export function gradientOf(sum: i64): f64 {
  return f64(i32(sum >> 32)) * gradientUnit;
}

export function hessianOf(sum: i64): f64 {
  return f64(wholeHessian(sum)) * hessianUnit;
}
