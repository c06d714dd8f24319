// Walks a block of rows down a tree all at once. A set of rows is a bit for each, so a split parts 128 rows in one step.

/** The size of a set, which has a bit for each row of a block. */
export const SET_BYTES: u32 = 128;

/** Makes each of `count` sets the union of itself and those before it. */
export function accumulateSets(sets: usize, count: u32): void {
  for (let at = sets + SET_BYTES, end = sets + count * SET_BYTES; at < end; at += 16) {
    v128.store(at, v128.or(v128.load(at), v128.load(at - SET_BYTES)));
  }
}

/**
 * Fills the sets of a tree's nodes. Each split is listed as u32: the addresses of its children's sets, then a count,
 * and the addresses of that many sets, whose rows go left. Returns where the list ends.
 */
function partRows(splits: usize, numSplits: u32, nodeSets: usize): usize {
  for (let at: u32 = 0; at < SET_BYTES; at += 16) v128.store(nodeSets + at, i32x4.splat(-1));
  let split = splits;
  for (let own = nodeSets, end = nodeSets + numSplits * SET_BYTES; own < end; own += SET_BYTES) {
    const left = load<u32>(split);
    const right = load<u32>(split, 4);
    const first = split + 12;
    split = first + load<u32>(split, 8) * 4;
    for (let at: u32 = 0; at < SET_BYTES; at += 64) {
      let a = i32x4.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let listed = first; listed < split; listed += 4) {
        const set = load<u32>(listed) + at;
        a = v128.or(a, v128.load(set));
        b = v128.or(b, v128.load(set, 16));
        c = v128.or(c, v128.load(set, 32));
        d = v128.or(d, v128.load(set, 48));
      }
      partVector(own + at, a, left + at, right + at);
      partVector(own + at + 16, b, left + at + 16, right + at + 16);
      partVector(own + at + 32, c, left + at + 32, right + at + 32);
      partVector(own + at + 48, d, left + at + 48, right + at + 48);
    }
  }
  return split;
}

function partVector(own: usize, goLeft: v128, left: usize, right: usize): void {
  const rows = v128.load(own);
  v128.store(left, v128.and(rows, goLeft));
  v128.store(right, v128.andnot(rows, goLeft));
}

/** Writes, for each bit of a leaf's number from the lowest, the rows whose leaf has it. Returns where those sets end. */
function numberLeaves(leafSets: usize, numLeaves: u32, bitSets: usize): usize {
  let bitSet = bitSets;
  for (let count = numLeaves; count > 1; count = (count + 1) / 2, bitSet += SET_BYTES) {
    const end = leafSets + count * SET_BYTES;
    for (let at: u32 = 0; at < SET_BYTES; at += 32) {
      let first = i32x4.splat(0);
      let second = first;
      v128.store(end + at, first);
      v128.store(end + at, first, 16);
      // Each pair of leaves becomes one, for the next bit.
      for (let from = leafSets + at, to = from; from < end; from += 2 * SET_BYTES, to += SET_BYTES) {
        const firstOdd = v128.load(from, SET_BYTES);
        const secondOdd = v128.load(from, SET_BYTES + 16);
        first = v128.or(first, firstOdd);
        second = v128.or(second, secondOdd);
        v128.store(to, v128.or(v128.load(from), firstOdd));
        v128.store(to, v128.or(v128.load(from, 16), secondOdd), 16);
      }
      v128.store(bitSet + at, first);
      v128.store(bitSet + at, second, 16);
    }
  }
  return bitSet;
}

const BIT_OF_LANE = memory.data<u8>([1, 2, 4, 8, 16, 32, 64, 128]);

function addFour(sums: usize, leafValues: usize, leaves: u32): void {
  const first = v128.load64_zero(leafValues + (leaves & 255) * 8);
  const third = v128.load64_zero(leafValues + ((leaves >> 16) & 255) * 8);
  const low = v128.load64_lane(leafValues + ((leaves >> 8) & 255) * 8, first, 1);
  const high = v128.load64_lane(leafValues + (leaves >> 24) * 8, third, 1);
  v128.store(sums, f64x2.add(v128.load(sums), low));
  v128.store(sums, f64x2.add(v128.load(sums, 16), high), 16);
}

/** Adds one tree of at most 256 leaves to the rows' sums, and returns where the next tree's splits are listed. */
export function addTree(
  splits: usize,
  numSplits: u32,
  leafValues: usize,
  nodeSets: usize,
  leafSets: usize,
  numRows: u32,
  sums: usize,
): usize {
  const next = partRows(splits, numSplits, nodeSets);
  const bitSetsEnd = numberLeaves(leafSets, numSplits + 1, nodeSets);
  const bitOfLane = v128.load64_splat(BIT_OF_LANE);
  for (let row: u32 = 0; row < numRows; row += 16) {
    let leaves = i32x4.splat(0);
    for (let bitSet = bitSetsEnd; bitSet > nodeSets; bitSet -= SET_BYTES) {
      const at = bitSet - SET_BYTES + row / 8;
      const bytes = v128.shuffle<u64>(v128.load8_splat(at), v128.load8_splat(at, 1), 0, 2);
      leaves = i8x16.sub(i8x16.add(leaves, leaves), i8x16.eq(v128.and(bytes, bitOfLane), bitOfLane));
    }
    addFour(sums + row * 8, leafValues, i32x4.extract_lane(leaves, 0));
    addFour(sums + row * 8 + 32, leafValues, i32x4.extract_lane(leaves, 1));
    addFour(sums + row * 8 + 64, leafValues, i32x4.extract_lane(leaves, 2));
    addFour(sums + row * 8 + 96, leafValues, i32x4.extract_lane(leaves, 3));
  }
  return next;
}
