// A histogram is a cell for each bin. Rows come as the u32 from `start` up to `end`.
import { addPair, cellBytes, countOf, countOffset, countPairs, PAIR, pairOffsets, pairs } from "./cells";
import { Feature } from "./features";
import { columns, entries, entryStarts, numRows, totalBins } from "./problem";

const MASK_BITS: u32 = 64;

function hasShortEntries(): bool {
  return totalBins <= 0x10000;
}

function addEntries<Entry>(histogram: usize, rowPairs: usize, start: usize, end: usize): void {
  const stride = cellBytes;
  const offsets = pairOffsets;
  const starts = entryStarts;
  const first = entries;
  for (let at = start; at < end; at += 4) {
    const row = load<u32>(at);
    const pair = v128.load(rowPairs + row * PAIR);
    const cells = offsets ? histogram + load<u32>(offsets + row * 4) : histogram;
    const last = first + load<u32>(starts + row * 4, 4) * sizeof<Entry>();
    for (let entry = first + load<u32>(starts + row * 4) * sizeof<Entry>(); entry < last; entry += sizeof<Entry>()) {
      addPair(cells + usize(load<Entry>(entry)) * stride, pair);
    }
  }
}

function addPairsByRow(histogram: usize, rowPairs: usize, start: usize, end: usize): void {
  if (hasShortEntries()) addEntries<u16>(histogram, rowPairs, start, end);
  else addEntries<u32>(histogram, rowPairs, start, end);
}

/** Adds rows to a histogram of all features, but for each feature's commonest bin. */
export function addRows(histogram: usize, start: usize, end: usize): void {
  addPairsByRow(histogram, pairs, start, end);
  if (countPairs) addPairsByRow(histogram + countOffset, countPairs, start, end);
}

/** The commonest bin holds whatever the feature's other bins do not. */
export function fillCommonest(cells: usize, feature: Feature, total: usize): void {
  const commonest = cells + feature.commonestBin * cellBytes;
  const end = cells + feature.numBins * cellBytes;
  for (let offset: u32 = 0; offset < cellBytes; offset += PAIR) {
    let rest = v128.load(total + offset);
    v128.store(commonest + offset, f64x2.splat(0));
    for (let cell = cells + offset; cell < end; cell += cellBytes) rest = f64x2.sub(rest, v128.load(cell));
    v128.store(commonest + offset, rest);
  }
}

/** Writes the bins that hold rows to `list`, as u32, and returns where it ends. */
export function listOccupied(list: usize, cells: usize, numBins: u32): usize {
  let end = list;
  for (let bin: u32 = 0; bin < numBins; bin++) {
    store<u32>(end, bin);
    end += u32(countOf(cells + bin * cellBytes) > 0) * 4;
  }
  return end;
}

export function columnOf(index: u32): usize {
  return columns + index * numRows * 2;
}

/** Returns a bit for each bin that it met, which is of use where there are few enough bins. */
function addPairsByColumn(cells: usize, rowPairs: usize, column: usize, start: usize, end: usize): u64 {
  const stride = cellBytes;
  const offsets = pairOffsets;
  let met: u64 = 0;
  for (let at = start; at < end; at += 4) {
    const row = load<u32>(at);
    const bin = u32(load<u16>(column + row * 2));
    const cell = cells + bin * stride;
    addPair(offsets ? cell + load<u32>(offsets + row * 4) : cell, v128.load(rowPairs + row * PAIR));
    met |= u64(1) << bin;
  }
  return met;
}

/** Adds rows to a histogram of one feature, and then does as `listOccupied`. A small node never sees an empty bin. */
export function addColumn(list: usize, cells: usize, index: u32, numBins: u32, start: usize, end: usize): usize {
  let met = addPairsByColumn(cells, pairs, columnOf(index), start, end);
  if (countPairs) addPairsByColumn(cells + countOffset, countPairs, columnOf(index), start, end);
  if (numBins > MASK_BITS) return listOccupied(list, cells, numBins);
  let listEnd = list;
  for (; met; met &= met - 1, listEnd += 4) store<u32>(listEnd, u32(ctz(met)));
  return listEnd;
}

function entryAt(at: u32): u32 {
  return hasShortEntries() ? load<u16>(entries + at * 2) : load<u32>(entries + at * 4);
}

/** A row's bin within a feature, for data that is too sparse to have columns. */
export function findBin(row: u32, feature: Feature): u32 {
  let low = load<u32>(entryStarts + row * 4);
  let high = load<u32>(entryStarts + row * 4, 4);
  while (low < high) {
    const middle = low + (high - low) / 2;
    const entry = entryAt(middle);
    if (entry < feature.firstBin) low = middle + 1;
    else if (entry - feature.firstBin < feature.numBins) return entry - feature.firstBin;
    else high = middle;
  }
  return feature.commonestBin;
}
