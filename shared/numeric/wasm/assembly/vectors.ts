// Dot products, scaling and scaled sums of vectors of doubles.
import { bytes, pairAt, plusProduct, total } from "./lanes";

export function dot(a: usize, b: usize, length: i32): f64 {
  const end = bytes(length);
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  let at: usize = 0;
  for (; at + 64 <= end; at += 64) {
    first = plusProduct(first, v128.load(a + at), v128.load(b + at));
    second = plusProduct(second, v128.load(a + at, 16), v128.load(b + at, 16));
    third = plusProduct(third, v128.load(a + at, 32), v128.load(b + at, 32));
    fourth = plusProduct(fourth, v128.load(a + at, 48), v128.load(b + at, 48));
  }
  let sum = total(f64x2.add(f64x2.add(first, second), f64x2.add(third, fourth)));
  for (; at < end; at += 8) sum += load<f64>(a + at) * load<f64>(b + at);
  return sum;
}

export function addScaled(into: usize, a: usize, factor: f64, b: usize, length: i32): void {
  const end = bytes(length);
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 64 <= end; at += 64) {
    v128.store(into + at, plusProduct(v128.load(a + at), factors, v128.load(b + at)));
    v128.store(into + at, plusProduct(v128.load(a + at, 16), factors, v128.load(b + at, 16)), 16);
    v128.store(into + at, plusProduct(v128.load(a + at, 32), factors, v128.load(b + at, 32)), 32);
    v128.store(into + at, plusProduct(v128.load(a + at, 48), factors, v128.load(b + at, 48)), 48);
  }
  for (; at < end; at += 8) store<f64>(into + at, load<f64>(a + at) + factor * load<f64>(b + at));
}

export function scale(into: usize, factor: f64, vector: usize, length: i32): void {
  const end = bytes(length);
  const factors = f64x2.splat(factor);
  let at: usize = 0;
  for (; at + 16 <= end; at += 16) v128.store(into + at, f64x2.mul(factors, pairAt(vector + at)));
  if (at < end) store<f64>(into + at, factor * load<f64>(vector + at));
}
