// Grows one tree, depth first. A node's rows are a range of one list, from `start` up to `end`.

import { release, reserve } from "../../../wasm/heap/assembly/heap";
import {
  cellBytes,
  clearCells,
  countOf,
  impurityOf,
  PAIR,
  predictionOf,
  prepareCells,
  squaresOf,
  subtractCells,
  summarize,
  summarizeRest,
  takeSample,
} from "./cells";
import { drawFeatures, drawn, featureAt, Kind, prepareDraws } from "./features";
import { addColumn, addRows, fillCommonest, listOccupied } from "./histograms";
import { partition, preparePartition } from "./partition";
import {
  binLimit,
  columns,
  margins,
  maxDepth,
  minCount,
  minGain,
  nodeCounts,
  nodeCuts,
  nodeFeatures,
  nodeGains,
  nodeImpurities,
  nodePredictions,
  nodeRights,
  nodeStats,
  numClasses,
  numRows,
  numUsable,
  subtracts,
  totalBins,
} from "./problem";
import {
  bestBin,
  bestCategories,
  bestFeature,
  bestGain,
  mayImprove,
  prepareSplits,
  searchFeature,
  startSearch,
} from "./splits";

let rows: usize = 0;
/** The nodes' summaries (see ./cells.ts), two for each depth. */
let summaries: usize = 0;
/** Histograms of all features, one for each depth. */
let histograms: usize = 0;
let histogramBytes: u32 = 0;
/** A histogram of one feature, which is left empty after each use. */
let featureCells: usize = 0;
let occupied: usize = 0;
/** Memory from here on lasts for one tree. */
let treeMemory: usize = 0;

let treeKey: u32 = 0;
let treeWeight: f64 = 0;
let numNodes: u32 = 0;

export function prepare(): void {
  prepareCells();
  prepareDraws();
  prepareSplits();
  preparePartition();
  rows = reserve(4.0 * (numRows + 8));
  summaries = reserve(2.0 * (maxDepth + 1) * f64(cellBytes + PAIR));
  histogramBytes = totalBins * cellBytes;
  histograms = reserve(f64(subtracts ? maxDepth + 1 : u32(!columns)) * totalBins * f64(cellBytes));
  featureCells = reserve(f64(binLimit) * f64(cellBytes));
  occupied = reserve(4.0 * binLimit + 4);
  treeMemory = reserve(0);
}

/** For a small node, to go through every bin costs more than to go through its rows once for each feature. */
function keepsHistogram(depth: u32, start: usize, end: usize): bool {
  return subtracts && depth < maxDepth && (!columns || f64((end - start) / 4) * numUsable > totalBins);
}

function fillHistogram(histogram: usize, start: usize, end: usize): void {
  clearCells(histogram, histogramBytes);
  addRows(histogram, start, end);
}

function searchColumns(numDrawn: u32, start: usize, end: usize): void {
  for (let at: u32 = 0; at < numDrawn; at++) {
    const index = load<u32>(drawn + at * 4);
    const listEnd = addColumn(occupied, featureCells, index, featureAt(index).numBins, start, end);
    searchFeature(index, featureCells, occupied, listEnd);
    for (let bin = occupied; bin < listEnd; bin += 4) clearCells(featureCells + load<u32>(bin) * cellBytes, cellBytes);
  }
}

function searchHistogram(numDrawn: u32, histogram: usize, summary: usize): void {
  for (let at: u32 = 0; at < numDrawn; at++) {
    const index = load<u32>(drawn + at * 4);
    const feature = featureAt(index);
    const cells = histogram + feature.firstBin * cellBytes;
    if (feature.numBins === 2 && !mayImprove(cells + (1 - feature.commonestBin) * cellBytes)) continue;
    fillCommonest(cells, feature, summary);
    searchFeature(index, cells, occupied, listOccupied(occupied, cells, feature.numBins));
  }
}

/**
 * Searches a node that draws a few of very many features. The other features' cells are never read, so they need no
 * clearing.
 */
function searchSparse(numDrawn: u32, summary: usize, start: usize, end: usize): void {
  for (let at: u32 = 0; at < numDrawn; at++) {
    const feature = featureAt(load<u32>(drawn + at * 4));
    clearCells(histograms + feature.firstBin * cellBytes, feature.numBins * cellBytes);
  }
  addRows(histograms, start, end);
  searchHistogram(numDrawn, histograms, summary);
}

function writeLeaf(summary: usize): u32 {
  const node = numNodes++;
  store<i32>(nodeRights + node * 4, -1);
  store<f64>(nodeGains + node * 8, -1);
  store<f64>(nodeImpurities + node * 8, impurityOf(summary));
  store<f64>(nodePredictions + node * 8, predictionOf(summary));
  store<f64>(nodeCounts + node * 8, countOf(summary));
  for (let index: u32 = 0; index < numClasses; index++) {
    store<f64>(nodeStats + (node * numClasses + index) * 8, load<f64>(summary + index * PAIR));
  }
  if (!numClasses) {
    v128.store(nodeStats + node * 24, v128.load(summary));
    store<f64>(nodeStats + node * 24, squaresOf(summary), 16);
  }
  return node;
}

/** Makes the best split that of the node, and returns its cut. */
function writeSplit(node: u32): u32 {
  const feature = featureAt(bestFeature);
  let cut = bestBin;
  if (feature.kind !== Kind.Continuous) {
    cut = u32(reserve(feature.numBins));
    memory.copy(cut, bestCategories, feature.numBins);
  }
  store<i32>(nodeFeatures + node * 4, bestFeature);
  store<u32>(nodeCuts + node * 4, cut);
  store<f64>(nodeGains + node * 8, bestGain);
  return cut;
}

function addToMargins(amount: f64, start: usize, end: usize): void {
  const first = margins;
  for (let at = start; at < end; at += 4) {
    const margin = first + load<u32>(at) * 8;
    store<f64>(margin, load<f64>(margin) + amount);
  }
}

/** The root's `path` is 1, and each turn adds a bit. `histogram` is the node's own, if it keeps one. */
function growNode(path: u32, start: usize, end: usize, summary: usize, histogram: usize): void {
  const depth: u32 = 31 - clz(path);
  const node = writeLeaf(summary);
  const impurity = load<f64>(nodeImpurities + node * 8);
  startSearch(summary, impurity);
  // As in Spark, a node with next to no impurity counts as pure, but the root is always searched.
  const isPure = depth > 0 ? impurity < f64.EPSILON : impurity <= 0;
  if (depth < maxDepth && !isPure && countOf(summary) >= 2 * minCount) {
    const numDrawn = drawFeatures(treeKey, path);
    if (keepsHistogram(depth, start, end)) searchHistogram(numDrawn, histogram, summary);
    else if (columns) searchColumns(numDrawn, start, end);
    else searchSparse(numDrawn, summary, start, end);
  }
  if (bestFeature < 0 || bestGain < minGain) {
    if (margins) addToMargins(treeWeight * load<f64>(nodePredictions + node * 8), start, end);
    return;
  }

  const middle = partition(bestFeature, writeSplit(node), start, end);
  const leftIsSmall = middle - start <= end - middle;
  const smallStart = leftIsSmall ? start : middle;
  const smallEnd = leftIsSmall ? middle : end;
  const largeStart = leftIsSmall ? middle : start;
  const largeEnd = leftIsSmall ? end : middle;

  const small = summaries + 2 * (depth + 1) * (cellBytes + PAIR);
  const large = small + cellBytes + PAIR;
  summarize(small, smallStart, smallEnd);
  if (!summarizeRest(large, summary, small)) summarize(large, largeStart, largeEnd);

  const smallHistogram = histograms + (depth + 1) * histogramBytes;
  if (keepsHistogram(depth + 1, largeStart, largeEnd)) {
    fillHistogram(smallHistogram, smallStart, smallEnd);
    subtractCells(histogram, histogram, smallHistogram, histogramBytes);
  }

  growNode(path * 2, start, middle, leftIsSmall ? small : large, leftIsSmall ? smallHistogram : histogram);
  store<i32>(nodeRights + node * 4, numNodes);
  growNode(path * 2 + 1, middle, end, leftIsSmall ? large : small, leftIsSmall ? histogram : smallHistogram);
}

/** Returns the number of nodes. `key` seeds the draws of features, and `weight` scales what is added to the margins. */
export function growTree(key: u32, weight: f64): u32 {
  treeKey = key;
  treeWeight = weight;
  numNodes = 0;
  release(treeMemory);
  const end = takeSample(rows);
  summarize(summaries, rows, end);
  if (keepsHistogram(0, rows, end)) fillHistogram(histograms, rows, end);
  growNode(1, rows, end, summaries, histograms);
  return numNodes;
}
