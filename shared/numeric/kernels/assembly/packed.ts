// A packed matrix is sparse, with its lines in groups of four of equal length. ../packed-matrix.ts lays it out.
import { addTo, pairFrom, plusProduct } from "./lanes";
import { multiply, PACKED, useSparse } from "./panels";

export function addPackedProduct(
  groups: usize,
  indices: usize,
  values: usize,
  groupCount: i32,
  width: i32,
  source: usize,
  target: usize,
): void {
  if (width > 1) {
    useSparse(groups, indices, values);
    inline.always(multiply(PACKED, target, 4 * groupCount, source, width));
    return;
  }
  let index = indices;
  let value = values;
  for (let group = groups, last = groups + usize(groupCount) * 24; group < last; group += 24) {
    let low = f64x2.splat(0);
    let high = low;
    for (const end = index + (load<usize>(group, 4) << 4); index < end; index += 16, value += 32) {
      low = plusProduct(low, v128.load(value), gathered(source, load<u64>(index)));
      high = plusProduct(high, v128.load(value, 16), gathered(source, load<u64>(index, 8)));
    }
    addTo(target + load<usize>(group, 8), f64x2.extract_lane(low, 0));
    addTo(target + load<usize>(group, 12), f64x2.extract_lane(low, 1));
    addTo(target + load<usize>(group, 16), f64x2.extract_lane(high, 0));
    addTo(target + load<usize>(group, 20), f64x2.extract_lane(high, 1));
  }
}

/** The doubles at the two offsets that make up `offsets`. */
function gathered(source: usize, offsets: u64): v128 {
  return pairFrom(source + usize(offsets), source + usize(offsets >> 32));
}
