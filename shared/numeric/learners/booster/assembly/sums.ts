// A row's gradient and hessian are quantised to integers and packed in one i64, the gradient in the upper half, so
// that one addition sums both. Integers also make a sum independent of its order, and a difference of sums exact.

/** The bytes of a packed sum, and so of a histogram's cell. */
export const CELL_BYTES: u32 = 8;

/** The gradient and the hessian that a quantised 1 stands for, in the tree being grown. */
export let gradientUnit: f64 = 0;
export let hessianUnit: f64 = 0;

export function setUnits(gradient: f64, hessian: f64): void {
  gradientUnit = gradient;
  hessianUnit = hessian;
}

export function quantisedHessian(sum: i64): i32 {
  return i32(sum);
}

export function gradientOf(sum: i64): f64 {
  return f64(i32(sum >> 32)) * gradientUnit;
}

export function hessianOf(sum: i64): f64 {
  return f64(quantisedHessian(sum)) * hessianUnit;
}
