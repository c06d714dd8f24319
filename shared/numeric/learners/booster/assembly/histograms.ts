// A leaf's histogram has, for each bin of each feature, the packed sum of its rows in that bin and in those before it.
// Such running sums are what the search for a split reads, and a leaf's are still its parent's less its sibling's.
// The loops find several cells before they write to any: where a processor may not let a load pass an earlier store
// of unknown address, as in many virtual machines, one cell at a time is several times slower.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { rowSums } from "./gradients";
import {
  entries,
  entryStarts,
  featuresPerTree,
  numRows,
  numUsableFeatures,
  sharedCells,
  usableFeatures,
} from "./problem";
import { Feature, featureIn, roundUp, Storage } from "./records";
import { CELL_BYTES } from "./sums";

/** Narrow features are summed in groups, whose bins for a row lie in one u64. */
const GROUP_SIZE: u32 = 8;
const NARROW_BYTES: u32 = 256 * CELL_BYTES;
const GROUP_CELLS = memory.data(GROUP_SIZE * NARROW_BYTES, 16);
const BLOCK_ROWS: u32 = 512;
const BLOCK_WORDS = memory.data((BLOCK_ROWS + 4) * 8, 16);

/** The narrow features of the tree being grown, in the order of their groups. */
let narrowFeatures: usize = 0;
let numNarrow: u32 = 0;
/** u64 by group, then row. */
let groupWords: usize = 0;
/** The sums of a leaf's rows, in the leaf's order. */
let orderedSums: usize = 0;
/** The most that a histogram can take. */
export let histogramBytes: u32 = 0;

/** Padded, so that bins can be read four at a time. */
export function bytesOfBins(feature: Feature): u32 {
  return roundUp(feature.numBins, 4) * CELL_BYTES;
}

function groupBytes(): u32 {
  return roundUp(numRows, 16) * 8;
}

export function prepareHistograms(scratch: usize): void {
  let narrow: u32 = 0;
  histogramBytes = 0;
  for (let index: u32 = 0; index < numUsableFeatures; index++) {
    const feature = featureIn(usableFeatures, index);
    narrow += u32(feature.storage === Storage.Narrow);
    histogramBytes += bytesOfBins(feature);
  }
  narrow = roundUp(min(narrow, featuresPerTree), GROUP_SIZE);
  narrowFeatures = reserve(f64(narrow) * 4);
  groupWords = reserve(f64(narrow / GROUP_SIZE) * groupBytes() + 8);
  orderedSums = scratch;
}

function lowBytes(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

function highBytes(a: v128, b: v128): v128 {
  return v128.shuffle<u8>(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}

function storeFourWords(words: usize, low: v128, high: v128): void {
  v128.store(words, v128.shuffle<u32>(low, high, 0, 4, 1, 5));
  v128.store(words, v128.shuffle<u32>(low, high, 2, 6, 3, 7), 16);
}

/** From four vectors that each hold two features' bins for eight rows. */
function storeEightWords(words: usize, a: v128, b: v128, c: v128, d: v128): void {
  storeFourWords(
    words,
    v128.shuffle<u16>(a, b, 0, 8, 1, 9, 2, 10, 3, 11),
    v128.shuffle<u16>(c, d, 0, 8, 1, 9, 2, 10, 3, 11),
  );
  storeFourWords(
    words + 32,
    v128.shuffle<u16>(a, b, 4, 12, 5, 13, 6, 14, 7, 15),
    v128.shuffle<u16>(c, d, 4, 12, 5, 13, 6, 14, 7, 15),
  );
}

function columnOf(index: u32): usize {
  return featureIn(narrowFeatures, min(index, numNarrow - 1)).bins;
}

/** Transposes the columns of eight features, from the `first`, into a word for each row. */
function packGroup(first: u32): void {
  const words = groupWords + (first / GROUP_SIZE) * groupBytes();
  const column0 = columnOf(first);
  const column1 = columnOf(first + 1);
  const column2 = columnOf(first + 2);
  const column3 = columnOf(first + 3);
  const column4 = columnOf(first + 4);
  const column5 = columnOf(first + 5);
  const column6 = columnOf(first + 6);
  const column7 = columnOf(first + 7);
  for (let row: u32 = 0, end = numRows; row < end; row += 16) {
    const a = v128.load(column0 + row);
    const b = v128.load(column1 + row);
    const c = v128.load(column2 + row);
    const d = v128.load(column3 + row);
    const e = v128.load(column4 + row);
    const f = v128.load(column5 + row);
    const g = v128.load(column6 + row);
    const h = v128.load(column7 + row);
    storeEightWords(words + row * 8, lowBytes(a, b), lowBytes(c, d), lowBytes(e, f), lowBytes(g, h));
    storeEightWords(words + row * 8 + 64, highBytes(a, b), highBytes(c, d), highBytes(e, f), highBytes(g, h));
  }
}

/** Lays out the histograms and the groups for the features that a tree may use. */
export function useFeatures(features: usize, count: u32): void {
  let offset: u32 = 0;
  numNarrow = 0;
  for (let index: u32 = 0; index < count; index++) {
    const feature = featureIn(features, index);
    feature.histogramOffset = offset;
    offset += bytesOfBins(feature);
    if (feature.storage === Storage.Narrow) store<usize>(narrowFeatures + 4 * numNarrow++, changetype<usize>(feature));
  }
  for (let first: u32 = 0; first < numNarrow; first += GROUP_SIZE) packGroup(first);
}

/** Copies the 8 bytes that `source` has for each of the rows. */
function gather(source: usize, rows: usize, count: u32, target: usize): void {
  const end = rows + (count & ~3) * 4;
  let at = rows;
  let to = target;
  for (; at < end; at += 16, to += 32) {
    const a = load<u64>(source + load<u32>(at) * 8);
    const b = load<u64>(source + load<u32>(at, 4) * 8);
    const c = load<u64>(source + load<u32>(at, 8) * 8);
    const d = load<u64>(source + load<u32>(at, 12) * 8);
    store<u64>(to, a);
    store<u64>(to, b, 8);
    store<u64>(to, c, 16);
    store<u64>(to, d, 24);
  }
  for (; at < rows + count * 4; at += 4, to += 8) store<u64>(to, load<u64>(source + load<u32>(at) * 8));
}

function addWords(words: usize, sums: usize, count: u32, width: u32): void {
  const cellMask = NARROW_BYTES - CELL_BYTES;
  let word = load<u64>(words);
  for (let at: u32 = 0, end = count * 8; at < end; at += 8) {
    const low = u32(word);
    const high = u32(word >> 32);
    const sum = load<i64>(sums + at);
    word = load<u64>(words + at, 8);
    let cell = (low << 3) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS) + sum, GROUP_CELLS);
    if (width === 1) continue;
    cell = (low >> 5) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + NARROW_BYTES) + sum, GROUP_CELLS + NARROW_BYTES);
    if (width === 2) continue;
    cell = (low >> 13) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + 2 * NARROW_BYTES) + sum, GROUP_CELLS + 2 * NARROW_BYTES);
    if (width === 3) continue;
    cell = (low >> 21) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + 3 * NARROW_BYTES) + sum, GROUP_CELLS + 3 * NARROW_BYTES);
    if (width === 4) continue;
    cell = (high << 3) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + 4 * NARROW_BYTES) + sum, GROUP_CELLS + 4 * NARROW_BYTES);
    if (width === 5) continue;
    cell = (high >> 5) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + 5 * NARROW_BYTES) + sum, GROUP_CELLS + 5 * NARROW_BYTES);
    if (width === 6) continue;
    cell = (high >> 13) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + 6 * NARROW_BYTES) + sum, GROUP_CELLS + 6 * NARROW_BYTES);
    if (width === 7) continue;
    cell = (high >> 21) & cellMask;
    store<i64>(cell, load<i64>(cell, GROUP_CELLS + 7 * NARROW_BYTES) + sum, GROUP_CELLS + 7 * NARROW_BYTES);
  }
}

function addGroup(words: usize, sums: usize, count: u32, width: u32): void {
  if (width === GROUP_SIZE) inline.always(addWords(words, sums, count, GROUP_SIZE));
  else if (width === 4) inline.always(addWords(words, sums, count, 4));
  else addWords(words, sums, count, width);
}

/** Writes the running sums of a feature's cells, and leaves the cells at 0. */
function accumulate(cells: usize, bytes: u32, target: usize): void {
  const zeros = i64x2.splat(0);
  let sum: i64 = 0;
  for (let from = cells, to = target, end = cells + bytes; from < end; from += 4 * CELL_BYTES, to += 4 * CELL_BYTES) {
    const a = sum + load<i64>(from);
    const b = a + load<i64>(from, 8);
    const c = b + load<i64>(from, 16);
    sum = c + load<i64>(from, 24);
    store<i64>(to, a);
    store<i64>(to, b, 8);
    store<i64>(to, c, 16);
    store<i64>(to, sum, 24);
    v128.store(from, zeros);
    v128.store(from, zeros, 16);
  }
}

function sumNarrow(histogram: usize, rows: usize, count: u32, sums: usize): void {
  for (let first: u32 = 0; first < numNarrow; first += GROUP_SIZE) {
    const words = groupWords + (first / GROUP_SIZE) * groupBytes();
    const width = min(GROUP_SIZE, numNarrow - first);
    for (let from: u32 = 0; from < count; from += BLOCK_ROWS) {
      const length = min(BLOCK_ROWS, count - from);
      if (count < numRows) gather(words, rows + from * 4, length, BLOCK_WORDS);
      addGroup(count < numRows ? BLOCK_WORDS : words + from * 8, sums + from * CELL_BYTES, length, width);
    }
    for (let lane: u32 = 0; lane < width; lane++) {
      const feature = featureIn(narrowFeatures, first + lane);
      accumulate(GROUP_CELLS + lane * NARROW_BYTES, bytesOfBins(feature), histogram + feature.histogramOffset);
    }
  }
}

function addTo(cell: usize, sum: i64): void {
  store<i64>(cell, load<i64>(cell) + sum);
}

function addWide(cells: usize, column: usize, rows: usize, count: u32, sums: usize): void {
  let at: u32 = 0;
  for (; at + 4 <= count; at += 4) {
    const a = cells + u32(load<u16>(column + load<u32>(rows + at * 4) * 2)) * CELL_BYTES;
    const b = cells + u32(load<u16>(column + load<u32>(rows + at * 4, 4) * 2)) * CELL_BYTES;
    const c = cells + u32(load<u16>(column + load<u32>(rows + at * 4, 8) * 2)) * CELL_BYTES;
    const d = cells + u32(load<u16>(column + load<u32>(rows + at * 4, 12) * 2)) * CELL_BYTES;
    addTo(a, load<i64>(sums + at * CELL_BYTES));
    addTo(b, load<i64>(sums + at * CELL_BYTES, 8));
    addTo(c, load<i64>(sums + at * CELL_BYTES, 16));
    addTo(d, load<i64>(sums + at * CELL_BYTES, 24));
  }
  for (; at < count; at++) {
    addTo(
      cells + u32(load<u16>(column + load<u32>(rows + at * 4) * 2)) * CELL_BYTES,
      load<i64>(sums + at * CELL_BYTES),
    );
  }
}

/** Adds to the cells of every sparse feature, in use or not. A row's entries are padded to a multiple of 4. */
function addSparse(rows: usize, count: u32, sums: usize): void {
  const cells = sharedCells;
  for (let at: u32 = 0; at < count; at++) {
    const start = entryStarts + load<u32>(rows + at * 4) * 4;
    const sum = load<i64>(sums + at * CELL_BYTES);
    for (
      let entry = entries + load<u32>(start) * 4, end = entries + load<u32>(start, 4) * 4;
      entry < end;
      entry += 16
    ) {
      const a = cells + load<u32>(entry);
      const b = cells + load<u32>(entry, 4);
      const c = cells + load<u32>(entry, 8);
      const d = cells + load<u32>(entry, 12);
      addTo(a, sum);
      addTo(b, sum);
      addTo(c, sum);
      addTo(d, sum);
    }
  }
}

function clearSparse(features: usize, numFeatures: u32): void {
  const zeros = i64x2.splat(0);
  for (let index: u32 = 0; index < numFeatures; index++) {
    const feature = featureIn(features, index);
    if (feature.storage !== Storage.Sparse) continue;
    const cells = sharedCells + feature.sharedOffset;
    for (let at = cells, end = cells + bytesOfBins(feature); at < end; at += 4 * CELL_BYTES) {
      v128.store(at, zeros);
      v128.store(at, zeros, 16);
    }
  }
}

/** The bin of 0 holds whatever the feature's other bins do not. */
function fillZeroBin(cells: usize, feature: Feature, total: i64): void {
  let rest = total;
  for (let at = cells, end = cells + bytesOfBins(feature); at < end; at += 4 * CELL_BYTES) {
    rest -= load<i64>(at) + load<i64>(at, 8) + load<i64>(at, 16) + load<i64>(at, 24);
  }
  store<i64>(cells + feature.zeroBin * CELL_BYTES, rest);
}

export function sumOfRows(rows: usize, count: u32): i64 {
  let sum: i64 = 0;
  for (let at = rows, end = rows + count * 4, sums = rowSums; at < end; at += 4) {
    sum += load<i64>(sums + load<u32>(at) * CELL_BYTES);
  }
  return sum;
}

/** Makes the histogram of ascending rows, whose sum is `total`, for the listed features at least. */
export function sumHistogram(
  histogram: usize,
  rows: usize,
  count: u32,
  total: i64,
  features: usize,
  numFeatures: u32,
): void {
  const sums = count < numRows ? orderedSums : rowSums;
  if (count < numRows) gather(rowSums, rows, count, orderedSums);
  sumNarrow(histogram, rows, count, sums);
  if (entries) {
    clearSparse(features, numFeatures);
    addSparse(rows, count, sums);
  }
  for (let index: u32 = 0; index < numFeatures; index++) {
    const feature = featureIn(features, index);
    if (feature.storage === Storage.Narrow) continue;
    const cells = sharedCells + feature.sharedOffset;
    if (feature.storage === Storage.Wide) addWide(cells, feature.bins, rows, count, sums);
    else fillZeroBin(cells, feature, total);
    accumulate(cells, bytesOfBins(feature), histogram + feature.histogramOffset);
  }
}

/** Turns one feature of a parent's histogram into that of a child, given the other child's. */
export function subtract(parent: usize, sibling: usize, feature: Feature): void {
  const start = feature.histogramOffset;
  for (let at = start, end = start + bytesOfBins(feature); at < end; at += 4 * CELL_BYTES) {
    v128.store(parent + at, i64x2.sub(v128.load(parent + at), v128.load(sibling + at)));
    v128.store(parent + at, i64x2.sub(v128.load(parent + at, 16), v128.load(sibling + at, 16)), 16);
  }
}
