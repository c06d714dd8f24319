// Parts a node's rows without a branch on the data: the sides of a batch go into a mask, which then steers shuffles.

import { reserve } from "../../../wasm/heap/assembly/heap";
import { Feature, featureAt, Kind } from "./features";
import { columnOf, findBin } from "./histograms";
import { columns, numRows } from "./problem";

const BATCH_BYTES: usize = 64 * 4;

let rightRows: usize = 0;
/** For each mask of four bits, the shuffle that brings the marked rows of four to the front. */
let shuffles: usize = 0;

export function preparePartition(): void {
  rightRows = reserve(4.0 * numRows + 16);
  shuffles = reserve(16 * 16);
  for (let mask: u32 = 0; mask < 16; mask++) {
    for (let rest = mask, to = shuffles + mask * 16; rest; rest &= rest - 1, to += 4) {
      store<u32>(to, 0x03020100 + ctz(rest) * 0x04040404);
    }
  }
}

function binAddress(column: usize, at: usize, lane: u32): usize {
  return column + load<u32>(at + lane * 4) * 2;
}

/** A bit for each of eight rows, which is set if its bin is at most `limit`. */
function eightAtMost(limit: v128, column: usize, at: usize): u64 {
  let bins = v128.load16_splat(binAddress(column, at, 0));
  bins = v128.load16_lane(binAddress(column, at, 1), bins, 1);
  bins = v128.load16_lane(binAddress(column, at, 2), bins, 2);
  bins = v128.load16_lane(binAddress(column, at, 3), bins, 3);
  bins = v128.load16_lane(binAddress(column, at, 4), bins, 4);
  bins = v128.load16_lane(binAddress(column, at, 5), bins, 5);
  bins = v128.load16_lane(binAddress(column, at, 6), bins, 6);
  bins = v128.load16_lane(binAddress(column, at, 7), bins, 7);
  return i16x8.bitmask(i16x8.le_u(bins, limit));
}

/** It may read up to seven rows too many, so the list of rows is padded. */
function allAtMost(limit: u32, column: usize, start: usize, end: usize): u64 {
  const limits = i16x8.splat(i16(limit));
  let bits: u64 = 0;
  for (let at = start, shift: u64 = 0; at < end; at += 32, shift += 8) bits |= eightAtMost(limits, column, at) << shift;
  return bits;
}

/** A bit for each row, the first row's lowest, which is set if it goes left. */
function sidesOf(feature: Feature, column: usize, cut: u32, start: usize, end: usize): u64 {
  const isContinuous = feature.kind === Kind.Continuous;
  if (columns && (isContinuous || feature.numBins === 2)) {
    const lower = allAtMost(isContinuous ? cut : 0, column, start, end);
    return isContinuous || load<u8>(cut) ? lower : ~lower;
  }
  let sides: u64 = 0;
  for (let at = end - 4; at >= start; at -= 4) {
    const bin = columns ? u32(load<u16>(binAddress(column, at, 0))) : findBin(load<u32>(at), feature);
    sides = sides * 2 + (isContinuous ? u64(bin <= cut) : u64(load<u8>(cut + bin)));
  }
  return sides;
}

/** Moves the rows that go left to the front, keeping their order, and returns where the others start. */
export function partition(index: u32, cut: u32, start: usize, end: usize): usize {
  const table = shuffles;
  let left = start;
  let right = rightRows;
  for (let at = start; at < end; ) {
    const batchEnd = min(at + BATCH_BYTES, end);
    let sides = sidesOf(featureAt(index), columnOf(index), cut, at, batchEnd);
    for (; at + 16 <= batchEnd; at += 16, sides >>= 4) {
      const mask = u32(sides) & 15;
      const four = v128.load(at);
      const toLeft = i8x16.swizzle(four, v128.load(table + mask * 16));
      const toRight = i8x16.swizzle(four, v128.load(table + (mask ^ 15) * 16));
      v128.store(left, toLeft);
      v128.store(right, toRight);
      left += popcnt(mask) * 4;
      right += 16 - popcnt(mask) * 4;
    }
    for (; at < batchEnd; at += 4, sides >>= 1) {
      const row = load<u32>(at);
      const step = (u32(sides) & 1) * 4;
      store<u32>(left, row);
      store<u32>(right, row);
      left += step;
      right += step ^ 4;
    }
  }
  memory.copy(left, rightRows, end - left);
  return left;
}
