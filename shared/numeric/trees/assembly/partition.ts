import { featureAt, Kind } from "./features";
import { reserve } from "./heap";
import { columnOf, findBin } from "./histograms";
import { columns, numRows } from "./problem";

let rightRows: usize = 0;

export function preparePartition(): void {
  rightRows = reserve(4.0 * numRows + 16);
}

/**
 * Moves the rows that go left to the front, keeping their order, and returns where the others start.
 * Each row is written to both sides and only one side moves on, since a branch here could not be predicted.
 */
export function partition(index: u32, cut: u32, start: usize, end: usize): usize {
  const feature = featureAt(index);
  const column = columnOf(index);
  let left = start;
  let right = rightRows;
  if (columns && feature.kind === Kind.Continuous) {
    for (let at = start; at < end; at += 4) {
      const row = load<u32>(at);
      const step = u32(u32(load<u16>(column + row * 2)) <= cut) * 4;
      store<u32>(left, row);
      store<u32>(right, row);
      left += step;
      right += step ^ 4;
    }
  } else {
    const hasColumns = columns !== 0;
    const isContinuous = feature.kind === Kind.Continuous;
    for (let at = start; at < end; at += 4) {
      const row = load<u32>(at);
      const bin = hasColumns ? u32(load<u16>(column + row * 2)) : findBin(row, feature);
      const step = (isContinuous ? u32(bin <= cut) : u32(load<u8>(cut + bin))) * 4;
      store<u32>(left, row);
      store<u32>(right, row);
      left += step;
      right += step ^ 4;
    }
  }
  memory.copy(left, rightRows, end - left);
  return left;
}
