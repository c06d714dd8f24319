// Short names for work on two doubles at once. The compiler inlines them all.

export function pairAt(address: usize): v128 {
  return v128.load(address);
}

export function pairFrom(first: usize, second: usize): v128 {
  return v128.shuffle<f64>(v128.load64_zero(first), v128.load64_zero(second), 0, 2);
}

/** The double at this address, in both lanes. */
export function twiceAt(address: usize): v128 {
  return v128.load64_splat(address);
}

/** `sum + a × b`, rounded twice: a fused multiply-add would differ between processors. */
export function plusProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

export function total(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function integerAt(array: usize, index: i32): i32 {
  return load<i32>(array + (usize(index) << 2));
}

export function addTo(address: usize, value: f64): void {
  store<f64>(address, load<f64>(address) + value);
}

/** The bytes that `count` doubles take. */
export function bytes(count: i32): usize {
  return usize(count) << 3;
}
