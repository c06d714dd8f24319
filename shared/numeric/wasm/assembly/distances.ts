// Squared Euclidean distances from one point to many centers, eight centers at a time.
import { bytes, pairAt, plusProduct, twiceAt } from "./lanes";

function plusSquaredDifference(sum: v128, value: v128, address: usize): v128 {
  const difference = f64x2.sub(value, pairAt(address));
  return plusProduct(sum, difference, difference);
}

export function squaredDistances(point: usize, size: i32, centers: usize, groups: i32, distances: usize): void {
  for (const last = distances + bytes(8 * groups); distances < last; distances += 64) {
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    for (let at = point, end = point + bytes(size); at < end; at += 8, centers += 64) {
      const value = twiceAt(at);
      a = plusSquaredDifference(a, value, centers);
      b = plusSquaredDifference(b, value, centers + 16);
      c = plusSquaredDifference(c, value, centers + 32);
      d = plusSquaredDifference(d, value, centers + 48);
    }
    v128.store(distances, a);
    v128.store(distances, b, 16);
    v128.store(distances, c, 32);
    v128.store(distances, d, 48);
  }
}
