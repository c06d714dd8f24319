// Multiplies by a packed matrix. That is a sparse one, with its lines in groups of four of equal length.
// ../packed-matrix.ts lays it out.
import { addTo, pairFrom, plusProduct } from "./lanes";
import { Group, multiply, PACKED, useSparse } from "./panels";

export function addPackedProduct(groups: usize, sources: usize, values: usize, groupCount: i32, width: i32): void {
  if (width > 1) {
    useSparse(groups, sources, values);
    // The matrix holds whole addresses, so both bases are 0.
    inline.always(multiply(PACKED, 0, 4 * groupCount, 0, width));
    return;
  }
  let source = sources;
  let value = values;
  for (let at = groups, last = groups + usize(groupCount) * offsetof<Group>(); at < last; at += offsetof<Group>()) {
    const group = changetype<Group>(at);
    let low = f64x2.splat(0);
    let high = low;
    for (const end = source + (usize(group.lineLength) << 4); source < end; source += 16, value += 32) {
      low = plusProduct(low, v128.load(value), pairFrom(load<usize>(source), load<usize>(source, 4)));
      high = plusProduct(high, v128.load(value, 16), pairFrom(load<usize>(source, 8), load<usize>(source, 12)));
    }
    addTo(group.target0, f64x2.extract_lane(low, 0));
    addTo(group.target1, f64x2.extract_lane(low, 1));
    addTo(group.target2, f64x2.extract_lane(high, 0));
    addTo(group.target3, f64x2.extract_lane(high, 1));
  }
}
