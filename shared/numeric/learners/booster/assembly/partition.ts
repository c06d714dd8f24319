// Parts a run of rows in two, keeping their order. One pass notes which rows go left, four to a byte, and a second
// moves four rows at a time, so that neither has a branch that depends on the data.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { Leaf } from "./leaf";
import { entries, paddedRows } from "./problem";
import { Feature, MAX_BINS, Storage } from "./records";

/** For each set of four rows that go left: the shuffle that moves them to the front. */
const SHUFFLES = memory.data(16 * 16, 16);
for (let mask: u32 = 0; mask < 16; mask++) {
  let to = SHUFFLES + mask * 16;
  for (let rest = mask; rest; rest &= rest - 1, to += 4) store<u32>(to, 0x03020100 + 0x04040404 * ctz(rest));
}

/** u8 by bin: 1 if it goes left. */
let goesLeft: usize = 0;

let masks: usize = 0;
let rightRows: usize = 0;
/** u8 by row: 0, but while a sparse feature splits a leaf, when it holds each row's bin XOR the bin of 0. */
let sparseColumn: usize = 0;

export function preparePartition(scratch: usize): void {
  goesLeft = reserve(MAX_BINS);
  masks = reserve(f64(paddedRows / 4 + 1));
  rightRows = scratch;
  if (!entries) return;
  sparseColumn = reserve(paddedRows);
  memory.fill(sparseColumn, 0, paddedRows);
}

/** Moves the rows that `masks` marks to the front, and returns their number. */
function moveRows(rows: usize, count: u32): u32 {
  let left = rows;
  let right = rightRows;
  let at = rows;
  let maskAt = masks;
  for (const end = rows + (count & ~3) * 4; at < end; at += 16, maskAt++) {
    const mask = u32(load<u8>(maskAt));
    const four = v128.load(at);
    const lefts = i8x16.swizzle(four, v128.load(mask * 16, SHUFFLES));
    const rights = i8x16.swizzle(four, v128.load((mask ^ 15) * 16, SHUFFLES));
    v128.store(left, lefts);
    v128.store(right, rights);
    const leftBytes = popcnt(mask) * 4;
    left += leftBytes;
    right += 16 - leftBytes;
  }
  for (let mask = u32(load<u8>(maskAt)); at < rows + count * 4; at += 4, mask >>= 1) {
    const row = load<u32>(at);
    store<u32>(left, row);
    store<u32>(right, row);
    left += (mask & 1) * 4;
    right += 4 - (mask & 1) * 4;
  }
  memory.copy(left, rightRows, right - rightRows);
  return (left - rows) / 4;
}

function sideOf<Bin>(sides: usize, column: usize, row: u32): u32 {
  return load<u8>(sides + load<Bin>(column + row * sizeof<Bin>()));
}

/** Reads up to three rows past the end, which must be the numbers of rows too. */
function markRows<Bin>(column: usize, rows: usize, count: u32): void {
  const sides = goesLeft;
  for (let at = rows, end = rows + count * 4, to = masks; at < end; at += 16, to++) {
    const low = sideOf<Bin>(sides, column, load<u32>(at)) + 2 * sideOf<Bin>(sides, column, load<u32>(at, 4));
    const high = sideOf<Bin>(sides, column, load<u32>(at, 8)) + 2 * sideOf<Bin>(sides, column, load<u32>(at, 12));
    store<u8>(to, low + 4 * high);
  }
}

function scatterSparse(feature: Feature, mask: u32): void {
  const rows = feature.sparseRows;
  const bins = feature.bins;
  const zeroBin = feature.zeroBin;
  for (let at: u32 = 0, end = feature.numSparseRows; at < end; at++) {
    store<u8>(sparseColumn + load<u32>(rows + at * 4), (load<u8>(bins + at) ^ zeroBin) & mask);
  }
}

/** Call before `partRows`, and call `endParting` after. */
export function startParting(leaf: Leaf, feature: Feature): void {
  const numBins = feature.numBins;
  if (feature.storage === Storage.Sparse) {
    scatterSparse(feature, 255);
    for (let bin: u32 = 0; bin < numBins - 1; bin++) store<u8>(goesLeft + (bin ^ feature.zeroBin), bin <= leaf.bin);
    store<u8>(goesLeft + ((numBins - 1) ^ feature.zeroBin), leaf.missingLeft);
    return;
  }
  memory.fill(goesLeft, 0, numBins);
  if (feature.isCategorical) {
    for (let at: u32 = 0; at < leaf.numCategories; at++) store<u8>(goesLeft + load<u32>(leaf.categories + at * 4), 1);
    return;
  }
  memory.fill(goesLeft, 1, leaf.bin + 1);
  store<u8>(goesLeft + numBins - 1, leaf.missingLeft);
}

export function endParting(feature: Feature): void {
  if (feature.storage === Storage.Sparse) scatterSparse(feature, 0);
}

/** Moves the rows that go left to the front, and returns their number. */
export function partRows(feature: Feature, rows: usize, count: u32): u32 {
  if (count === 0) return 0;
  if (feature.storage === Storage.Wide) markRows<u16>(feature.bins, rows, count);
  else markRows<u8>(feature.storage === Storage.Sparse ? sparseColumn : feature.bins, rows, count);
  return moveRows(rows, count);
}

/** Moves each row to the front with the given chance, by a hash of its number and the key. Returns how many it moved. */
export function drawBag(rows: usize, count: u32, fraction: f64, key: u32): u32 {
  const keys = i32x4.splat(key);
  const limit = i32x4.splat(i32(fraction * i32.MAX_VALUE));
  const spread = i32x4.splat(0x9e3779b1);
  const firstMix = i32x4.splat(0x85ebca6b);
  const secondMix = i32x4.splat(0xc2b2ae35);
  for (let at = rows, end = rows + count * 4, to = masks; at < end; at += 16, to++) {
    let hash = i32x4.add(i32x4.mul(v128.load(at), spread), keys);
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 16)), firstMix);
    hash = i32x4.mul(v128.xor(hash, i32x4.shr_u(hash, 13)), secondMix);
    store<u8>(to, i32x4.bitmask(i32x4.lt_s(i32x4.shr_u(hash, 1), limit)));
  }
  return moveRows(rows, count);
}
