// A cell sums some rows, as pairs of f64 so that one SIMD addition takes in a row.
//   classification: (weight, count) for each class
//   regression:     (weight, weighted sum), and then (count, 0) if rows have weights
// A summary is a node's cell followed by its weighted sum of squares.
import { reserve } from "../../../wasm/heap/assembly/heap";
import { counts, margins, numClasses, numRows, rowOrder, targets, usesEntropy, weights } from "./problem";

export const PAIR: u32 = 16;

/** The largest share of a sum that is taken from it to find the rest. */
const MAX_SUBTRACTED: f64 = 0.9;

export let cellBytes: u32 = 0;
/** Where the count lies in a regression cell. */
export let countOffset: u32 = 0;
/** Each row's pair, and its second pair if it has one. */
export let pairs: usize = 0;
export let countPairs: usize = 0;
/** u32 by row, for classification: where in a cell its pair belongs. */
export let pairOffsets: usize = 0;

export function prepareCells(): void {
  pairs = reserve(f64(PAIR) * numRows);
  if (numClasses) {
    pairOffsets = reserve(4.0 * numRows);
    for (let row: u32 = 0; row < numRows; row++) {
      store<u32>(pairOffsets + row * 4, u32(load<f64>(targets + row * 8)) * PAIR);
    }
  } else if (weights) {
    countPairs = reserve(f64(PAIR) * numRows);
    countOffset = PAIR;
  }
  cellBytes = numClasses ? numClasses * PAIR : PAIR + countOffset;
}

/** Sets the pairs for the next tree, lists its rows, and returns where the list ends. */
export function takeSample(rows: usize): usize {
  for (let row: u32 = 0; row < numRows; row++) {
    const count = f64(i32(load<u8>(counts + row)));
    const weight = weights ? count * load<f64>(weights + row * 8) : count;
    store<f64>(pairs + row * PAIR, weight);
    store<f64>(pairs + row * PAIR, numClasses ? count : weight * load<f64>(targets + row * 8), 8);
    if (countPairs) store<f64>(countPairs + row * PAIR, count);
  }
  // Rows outside the sample add nothing to a cell, but their margins need them to reach a leaf.
  if (margins) {
    memory.copy(rows, rowOrder, numRows * 4);
    return rows + numRows * 4;
  }
  let end = rows;
  for (let at: u32 = 0; at < numRows; at++) {
    const row = load<u32>(rowOrder + at * 4);
    store<u32>(end, row);
    end += u32(load<u8>(counts + row) !== 0) * 4;
  }
  return end;
}

export function addPair(to: usize, pair: v128): void {
  v128.store(to, f64x2.add(v128.load(to), pair));
}

export function addCells(to: usize, from: usize, bytes: u32): void {
  for (let at: u32 = 0; at < bytes; at += PAIR) addPair(to + at, v128.load(from + at));
}

export function subtractCells(to: usize, total: usize, part: usize, bytes: u32): void {
  for (let at: u32 = 0; at < bytes; at += PAIR) {
    v128.store(to + at, f64x2.sub(v128.load(total + at), v128.load(part + at)));
  }
}

export function clearCells(cells: usize, bytes: u32): void {
  for (let at: u32 = 0; at < bytes; at += PAIR) v128.store(cells + at, f64x2.splat(0));
}

function sumOverClasses(first: usize): f64 {
  let sum: f64 = 0;
  for (let at: u32 = 0; at < cellBytes; at += PAIR) sum += load<f64>(first + at);
  return sum;
}

export function weightOf(cell: usize): f64 {
  return numClasses ? sumOverClasses(cell) : load<f64>(cell);
}

export function countOf(cell: usize): f64 {
  return numClasses ? sumOverClasses(cell + 8) : load<f64>(cell + countOffset);
}

export function meanOf(cell: usize): f64 {
  return load<f64>(cell, 8) / load<f64>(cell);
}

export function squaresOf(summary: usize): f64 {
  return load<f64>(summary + cellBytes);
}

/** The arithmetic is in Spark's order, since rounding settles which of two equally good splits wins. */
export function classImpurity(cell: usize, weight: f64): f64 {
  let impurity: f64 = usesEntropy ? 0 : 1;
  for (let at: u32 = 0; at < cellBytes; at += PAIR) {
    const share = load<f64>(cell + at) / weight;
    if (!usesEntropy) impurity -= share * share;
    else if (share > 0) impurity -= share * (Math.log(share) / Math.LN2);
  }
  return impurity;
}

export function impurityOf(summary: usize): f64 {
  const weight = weightOf(summary);
  if (weight === 0) return 0;
  if (numClasses) return classImpurity(summary, weight);
  const sum = load<f64>(summary, 8);
  return max(0, (squaresOf(summary) - (sum * sum) / weight) / weight);
}

export function predictionOf(cell: usize): f64 {
  if (!numClasses) return load<f64>(cell) > 0 ? meanOf(cell) : 0;
  let best: u32 = 0;
  for (let at = PAIR; at < cellBytes; at += PAIR) if (load<f64>(cell + at) > load<f64>(cell + best)) best = at;
  return f64(best / PAIR);
}

export function summarize(summary: usize, start: usize, end: usize): void {
  if (numClasses) {
    clearCells(summary, cellBytes);
    for (let at = start; at < end; at += 4) {
      const row = load<u32>(at);
      addPair(summary + load<u32>(pairOffsets + row * 4), v128.load(pairs + row * PAIR));
    }
    return;
  }
  let total = f64x2.splat(0);
  let count: f64 = 0;
  let squares: f64 = 0;
  for (let at = start; at < end; at += 4) {
    const row = load<u32>(at);
    total = f64x2.add(total, v128.load(pairs + row * PAIR));
    squares += load<f64>(pairs + row * PAIR, 8) * load<f64>(targets + row * 8);
    if (countPairs) count += load<f64>(countPairs + row * PAIR);
  }
  v128.store(summary, total);
  if (countPairs) store<f64>(summary + countOffset, count);
  store<f64>(summary + cellBytes, squares);
}

/** Summarizes a parent's other child by subtraction, and returns false where that would lose digits. */
export function summarizeRest(summary: usize, parent: usize, sibling: usize): bool {
  if (numClasses || squaresOf(sibling) > MAX_SUBTRACTED * squaresOf(parent)) return false;
  if (weightOf(sibling) > MAX_SUBTRACTED * weightOf(parent)) return false;
  subtractCells(summary, parent, sibling, cellBytes + PAIR);
  return true;
}
