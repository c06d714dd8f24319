// A histogram is a cell for each bin. Rows come as the u32 from `start` up to `end`.
// The loops find four cells before they write to any. Where a processor may not let a load pass an earlier store of
// unknown address, as in many virtual machines, one cell at a time is several times slower.
import { addPair, cellBytes, countOf, countOffset, countPairs, PAIR, pairOffsets, pairs } from "./cells";
import { Feature } from "./features";
import { columns, entries, entryStarts, numRows, totalBins } from "./problem";

const MASK_BITS: u32 = 64;

function hasShortEntries(): bool {
  return totalBins <= 0x10000;
}

/** The commonest case, for which the loops are compiled apart with their constants known. */
function isPlainRegression(): bool {
  return cellBytes === PAIR && !pairOffsets;
}

function addEntries<Entry>(
  histogram: usize,
  rowPairs: usize,
  stride: u32,
  offsets: usize,
  start: usize,
  end: usize,
): void {
  const starts = entryStarts;
  const first = entries;
  for (let at = start; at < end; at += 4) {
    const row = load<u32>(at);
    const pair = v128.load(rowPairs + row * PAIR);
    const cells = offsets ? histogram + load<u32>(offsets + row * 4) : histogram;
    const last = first + load<u32>(starts + row * 4, 4) * sizeof<Entry>();
    let entry = first + load<u32>(starts + row * 4) * sizeof<Entry>();
    for (; entry + 4 * sizeof<Entry>() <= last; entry += 4 * sizeof<Entry>()) {
      const a = cells + u32(load<Entry>(entry)) * stride;
      const b = cells + u32(load<Entry>(entry, sizeof<Entry>())) * stride;
      const c = cells + u32(load<Entry>(entry, 2 * sizeof<Entry>())) * stride;
      const d = cells + u32(load<Entry>(entry, 3 * sizeof<Entry>())) * stride;
      addPair(a, pair);
      addPair(b, pair);
      addPair(c, pair);
      addPair(d, pair);
    }
    for (; entry < last; entry += sizeof<Entry>()) addPair(cells + u32(load<Entry>(entry)) * stride, pair);
  }
}

function addPairsByRow(histogram: usize, rowPairs: usize, start: usize, end: usize): void {
  if (!hasShortEntries()) addEntries<u32>(histogram, rowPairs, cellBytes, pairOffsets, start, end);
  else if (isPlainRegression()) inline.always(addEntries<u16>(histogram, rowPairs, PAIR, 0, start, end));
  else addEntries<u16>(histogram, rowPairs, cellBytes, pairOffsets, start, end);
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

function listBits(list: usize, bits: u64, first: u32): usize {
  let end = list;
  for (let rest = bits; rest; rest &= rest - 1, end += 4) store<u32>(end, first + u32(ctz(rest)));
  return end;
}

/** Writes the bins that hold rows to `list`, as u32, and returns where it ends. */
export function listOccupied(list: usize, cells: usize, numBins: u32): usize {
  let end = list;
  for (let first: u32 = 0; first < numBins; first += MASK_BITS) {
    let met: u64 = 0;
    for (let bin = min(first + MASK_BITS, numBins); bin > first; bin--) {
      met = met * 2 + u64(countOf(cells + (bin - 1) * cellBytes) > 0);
    }
    end = listBits(end, met, first);
  }
  return end;
}

export function columnOf(index: u32): usize {
  return columns + index * numRows * 2;
}

/** The place of a row's pair in a histogram of one feature. */
function placeOf(row: u32, cells: usize, column: usize, stride: u32, offsets: usize): usize {
  const cell = cells + u32(load<u16>(column + row * 2)) * stride;
  return offsets ? cell + load<u32>(offsets + row * 4) : cell;
}

function addPairsByColumn(
  cells: usize,
  rowPairs: usize,
  column: usize,
  stride: u32,
  offsets: usize,
  start: usize,
  end: usize,
): void {
  let at = start;
  for (; at + 16 <= end; at += 16) {
    const a = load<u32>(at);
    const b = load<u32>(at, 4);
    const c = load<u32>(at, 8);
    const d = load<u32>(at, 12);
    const pairA = v128.load(rowPairs + a * PAIR);
    const pairB = v128.load(rowPairs + b * PAIR);
    const pairC = v128.load(rowPairs + c * PAIR);
    const pairD = v128.load(rowPairs + d * PAIR);
    const placeA = placeOf(a, cells, column, stride, offsets);
    const placeB = placeOf(b, cells, column, stride, offsets);
    const placeC = placeOf(c, cells, column, stride, offsets);
    const placeD = placeOf(d, cells, column, stride, offsets);
    addPair(placeA, pairA);
    addPair(placeB, pairB);
    addPair(placeC, pairC);
    addPair(placeD, pairD);
  }
  for (; at < end; at += 4) {
    const row = load<u32>(at);
    addPair(placeOf(row, cells, column, stride, offsets), v128.load(rowPairs + row * PAIR));
  }
}

/**
 * Adds rows to a histogram of one feature, and lists the bins that hold any, as `listOccupied` does. For a node of few
 * rows the list is made from the rows' own bins, which is quicker than looking at every bin.
 */
export function addColumn(list: usize, cells: usize, index: u32, numBins: u32, start: usize, end: usize): usize {
  const column = columnOf(index);
  if (isPlainRegression()) inline.always(addPairsByColumn(cells, pairs, column, PAIR, 0, start, end));
  else addPairsByColumn(cells, pairs, column, cellBytes, pairOffsets, start, end);
  if (countPairs) addPairsByColumn(cells + countOffset, countPairs, column, cellBytes, 0, start, end);
  if (numBins > MASK_BITS || end - start > 2 * MASK_BITS * 4) return listOccupied(list, cells, numBins);
  let met: u64 = 0;
  for (let at = start; at < end; at += 4) met |= u64(1) << load<u16>(column + load<u32>(at) * 2);
  return listBits(list, met, 0);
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
