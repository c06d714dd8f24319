// Multiplies a dense block of features by coefficients, or its transpose by gradients. The block holds each slot's rows
// together, `stride` doubles after those of the slot before.
import { addTo, bytes, pairAt, plusProduct, total, twiceAt } from "./lanes";
import { DENSE, multiply, useDense } from "./panels";
import { addScaled, dot } from "./vectors";

function multiplyDense(target: usize, rows: i32, source: usize, width: i32): void {
  inline.always(multiply(DENSE, target, rows, source, width));
}

export function addDenseScores(
  block: usize,
  stride: i32,
  slots: i32,
  rows: i32,
  width: i32,
  coefficients: usize,
  scores: usize,
): void {
  if (width > 1) {
    useDense(block, 1, stride, slots);
    multiplyDense(scores, rows, coefficients, width);
    return;
  }
  const step = bytes(stride);
  let slot = 0;
  for (; slot + 4 <= slots; slot += 4) {
    const a = twiceAt(coefficients + bytes(slot));
    const b = twiceAt(coefficients + bytes(slot + 1));
    const c = twiceAt(coefficients + bytes(slot + 2));
    const d = twiceAt(coefficients + bytes(slot + 3));
    let value = block + usize(slot) * step;
    for (let at = scores, end = scores + bytes(rows); at < end; at += 16, value += 16) {
      const near = plusProduct(plusProduct(pairAt(at), a, pairAt(value)), b, pairAt(value + step));
      v128.store(at, plusProduct(plusProduct(near, c, pairAt(value + 2 * step)), d, pairAt(value + 3 * step)));
    }
  }
  for (; slot < slots; slot++) {
    addScaled(scores, scores, load<f64>(coefficients + bytes(slot)), block + usize(slot) * step, rows);
  }
}

export function addDenseGradient(
  block: usize,
  stride: i32,
  slots: i32,
  rows: i32,
  width: i32,
  scoreGradients: usize,
  gradient: usize,
): void {
  if (width > 1) {
    useDense(block, stride, 1, rows);
    multiplyDense(gradient, slots, scoreGradients, width);
    return;
  }
  const step = bytes(stride);
  let slot = 0;
  for (; slot + 4 <= slots; slot += 4) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let value = block + usize(slot) * step;
    for (let at = scoreGradients, end = scoreGradients + bytes(rows); at < end; at += 16, value += 16) {
      const scoreGradient = pairAt(at);
      a = plusProduct(a, scoreGradient, pairAt(value));
      b = plusProduct(b, scoreGradient, pairAt(value + step));
      c = plusProduct(c, scoreGradient, pairAt(value + 2 * step));
      d = plusProduct(d, scoreGradient, pairAt(value + 3 * step));
    }
    addTo(gradient + bytes(slot), total(a));
    addTo(gradient + bytes(slot + 1), total(b));
    addTo(gradient + bytes(slot + 2), total(c));
    addTo(gradient + bytes(slot + 3), total(d));
  }
  for (; slot < slots; slot++) addTo(gradient + bytes(slot), dot(block + usize(slot) * step, scoreGradients, rows));
}
