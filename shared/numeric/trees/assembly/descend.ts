// Prediction, for a block of rows at a time. All rows take a step before any takes the next, so that no step waits on
// the one before it, and a step does not branch on the data.

/** A value passes if it lies from `low` to `high`, or is in `set` if there is one. A leaf passes none, and leads to itself. */
@unmanaged
class Node {
  low: f64;
  high: f64;
  /** The address of the block's f64 for the node's feature. */
  input: usize;
  /** Where a value that passes leads. The others lead to the node after that one. */
  next: usize;
  /** An i32 length, and then that many bytes, each 1 if its index is in the set. */
  set: usize;
  /** Of a leaf: its f64 values. */
  values: usize;
}

function contains(set: usize, value: f64): u32 {
  const index = u32(value);
  return f64(index) === value && index < load<u32>(set) ? load<u8>(set + index, 4) : 0;
}

/** Writes the address of each row's leaf to `positions`. */
export function descend(root: usize, depth: u32, numRows: u32, positions: usize): void {
  for (let row: u32 = 0; row < numRows; row++) store<usize>(positions + row * 4, root);
  for (let level: u32 = 0; level < depth; level++) {
    for (let row: u32 = 0; row < numRows; row++) {
      const node = load<Node>(positions + row * 4);
      const value = load<f64>(node.input + row * 8);
      let passes = u32(value >= node.low) & u32(value <= node.high);
      if (node.set) passes = contains(node.set, value);
      store<usize>(positions + row * 4, node.next + (passes ^ 1) * offsetof<Node>());
    }
  }
}

/** Adds the `width` values of each row's leaf to `sums`, which holds that many for each row. */
export function addLeafValues(positions: usize, numRows: u32, width: u32, sums: usize): void {
  let sum = sums;
  for (let row: u32 = 0; row < numRows; row++) {
    const values = load<Node>(positions + row * 4).values;
    for (let at: u32 = 0; at < width; at++, sum += 8) store<f64>(sum, load<f64>(sum) + load<f64>(values + at * 8));
  }
}
