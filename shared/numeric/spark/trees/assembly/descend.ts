// Prediction, for a block of rows at a time. Values become integer keys in the same order, so that one unsigned
// comparison tests for a range, and a step does not branch on the data.

const SIGN: u64 = u64(1) << 63;

/** A value passes if it lies in a range, or in `set` if there is one. A leaf leads to itself. */
@unmanaged
class Node {
  /** The caller writes these two as the f64 ends of the range, and then calls `sealNodes`. */
  lowKey: u64;
  span: u64;
  /** The address of the block's values of the node's feature. */
  input: usize;
  /** Where a value that passes leads. The others lead to the node after that one. */
  next: usize;
  /** A u32 length, and then that many bytes, each 1 if its index is in the set. */
  set: usize;
  /** In a leaf, the address of its f64 values. */
  values: usize;
}

function keyOf(value: f64): u64 {
  // Adding 0 turns -0 into 0.
  const bits = reinterpret<i64>(value + 0.0);
  return bits ^ ((bits >> 63) | SIGN);
}

export function sealNodes(root: usize, count: u32): void {
  for (let at = root; at < root + count * offsetof<Node>(); at += offsetof<Node>()) {
    const node = changetype<Node>(at);
    node.lowKey = keyOf(reinterpret<f64>(node.lowKey));
    node.span = node.next === at ? u64.MAX_VALUE : keyOf(reinterpret<f64>(node.span)) - node.lowKey;
  }
}

/** Turns a block's f64 values into keys. */
export function sealBlock(block: usize, count: u32): void {
  for (let at = block; at < block + count * 8; at += 8) store<u64>(at, keyOf(load<f64>(at)));
}

function isOutside(set: usize, key: u64): bool {
  const value = reinterpret<f64>(key ^ SIGN);
  const index = u32(value);
  return f64(index) !== value || index >= load<u32>(set) || !load<u8>(set + index, 4);
}

function step(node: Node, rowOffset: u32, hasSets: bool): Node {
  const key = load<u64>(node.input + rowOffset);
  const fails = hasSets && node.set ? isOutside(node.set, key) : key - node.lowKey > node.span;
  return changetype<Node>(node.next + u32(fails) * offsetof<Node>());
}

/** Four rows descend together, so that none waits on its own last step. The block is padded to allow that. */
function descendByFours(root: Node, depth: u32, numRows: u32, positions: usize, hasSets: bool): void {
  for (let row: u32 = 0; row < numRows; row += 4) {
    let a = root;
    let b = root;
    let c = root;
    let d = root;
    for (let level = depth; level > 0; level--) {
      a = inline.always(step(a, row * 8, hasSets));
      b = inline.always(step(b, row * 8 + 8, hasSets));
      c = inline.always(step(c, row * 8 + 16, hasSets));
      d = inline.always(step(d, row * 8 + 24, hasSets));
    }
    store<Node>(positions + row * 4, a);
    store<Node>(positions + row * 4, b, 4);
    store<Node>(positions + row * 4, c, 8);
    store<Node>(positions + row * 4, d, 12);
  }
}

/** Writes the address of each row's leaf to `positions`. */
export function descend(root: usize, depth: u32, hasSets: bool, numRows: u32, positions: usize): void {
  if (hasSets) inline.always(descendByFours(changetype<Node>(root), depth, numRows, positions, true));
  else inline.always(descendByFours(changetype<Node>(root), depth, numRows, positions, false));
}

/** Adds the `width` values of each row's leaf to `sums`, which holds that many for each row. */
export function addLeafValues(positions: usize, numRows: u32, width: u32, sums: usize): void {
  let sum = sums;
  for (let row: u32 = 0; row < numRows; row++) {
    const values = load<Node>(positions + row * 4).values;
    for (let at: u32 = 0; at < width; at++, sum += 8) store<f64>(sum, load<f64>(sum) + load<f64>(values + at * 8));
  }
}
