// Sums weighted outer products of rows, which is how Gram and covariance matrices are built.
import { bytes, pairAt, plusProduct, twiceAt } from "./lanes";

/** A tile of 2 × 4 sums stays in registers while the chosen rows go by. */
export function addOuterProducts(
  matrix: usize,
  width: i32,
  size: i32,
  rows: usize,
  weights: usize,
  count: i32,
  sums: usize,
): void {
  const step = bytes(width);
  for (let i = 0; i < size; i += 2) {
    for (let j = 0; j <= i; j += 4) {
      const upper = sums + usize(i) * step + bytes(j);
      const lower = upper + step;
      const own = matrix + bytes(i);
      const other = matrix + bytes(j);
      let a = pairAt(upper);
      let b = pairAt(upper + 16);
      let c = pairAt(lower);
      let d = pairAt(lower + 16);
      for (let at = rows, weight = weights, end = weights + bytes(count); weight < end; at += 4, weight += 8) {
        const row = usize(load<i32>(at)) * step;
        const pair = f64x2.mul(twiceAt(weight), pairAt(own + row));
        const first = v128.shuffle<f64>(pair, pair, 0, 0);
        const second = v128.shuffle<f64>(pair, pair, 1, 1);
        const left = pairAt(other + row);
        const right = pairAt(other + row + 16);
        a = plusProduct(a, first, left);
        b = plusProduct(b, first, right);
        c = plusProduct(c, second, left);
        d = plusProduct(d, second, right);
      }
      v128.store(upper, a);
      v128.store(upper, b, 16);
      v128.store(lower, c);
      v128.store(lower, d, 16);
    }
  }
}
