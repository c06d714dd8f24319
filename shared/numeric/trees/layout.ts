// Lays bins out for the kernel, as assembly/problem.ts describes: by feature, by row, or both.
import type { BinnedData, BinnedFeature } from "./bins.ts";
import type { TreeKernel } from "./kernel.ts";

/** Data gets a column for each feature unless fewer than one cell in this many holds anything but 0. */
const SPARSEST_COLUMNS = 32;
const SHORT_ENTRY_BINS = 2 ** 16;

enum Kind {
  Continuous,
  Ordered,
  Unordered,
}

const sum = (numbers: readonly number[]) => numbers.reduce((total, number) => total + number, 0);

/** With more than two classes, every way to part the categories is tried if there are no more ways than bins. */
function kindOf({ thresholds, numBins }: BinnedFeature, numClasses: number, maxBins: number): Kind {
  if (thresholds) return Kind.Continuous;
  return numClasses > 2 && 2 ** (numBins - 1) - 1 <= maxBins / 2 ? Kind.Unordered : Kind.Ordered;
}

function commonestOf({ numBins, zeroBin, bins }: BinnedFeature, numRows: number): { bin: number; others: number } {
  const counts = new Int32Array(numBins);
  counts[zeroBin] = numRows - bins.length;
  for (let at = 0; at < bins.length; at++) counts[bins[at]]++;
  const bin = counts.reduce((best, count, index) => (count > counts[best] ? index : best), 0);
  return { bin, others: numRows - counts[bin] };
}

function fillColumn(column: Uint16Array, { zeroBin, rows, bins }: BinnedFeature): Uint16Array {
  column.fill(zeroBin);
  for (let at = 0; at < rows.length; at++) column[rows[at]] = bins[at];
  return column;
}

function writeColumns(kernel: TreeKernel, { numRows, features }: BinnedData): number {
  const address = kernel.reserve(2 * numRows * features.length);
  for (const [index, feature] of features.entries()) {
    fillColumn(kernel.view(Uint16Array, address + 2 * numRows * index, numRows), feature);
  }
  return address;
}

/** The feature's bins in such a way that every row left out is in the bin `commonest`. Without `rows`, none is. */
const listedBins = (feature: BinnedFeature, commonest: number, spare: Uint16Array): Listed =>
  commonest === feature.zeroBin ? feature : { bins: fillColumn(spare, feature) };

type Listed = { readonly rows?: Int32Array; readonly bins: Uint16Array };

function countEntries({ rows, bins }: Listed, commonest: number, counts: Uint32Array): void {
  for (let at = 0; at < bins.length; at++) counts[rows ? rows[at] : at] += Number(bins[at] !== commonest);
}

function placeEntries(
  { rows, bins }: Listed,
  commonest: number,
  firstBin: number,
  next: Uint32Array,
  entries: Uint16Array | Uint32Array,
): void {
  for (let at = 0; at < bins.length; at++) {
    if (bins[at] !== commonest) entries[next[rows ? rows[at] : at]++] = firstBin + bins[at];
  }
}

function writeEntries(kernel: TreeKernel, { numRows, features }: BinnedData, commonest: number[], totalBins: number) {
  const spare = new Uint16Array(numRows);
  const starts = new Uint32Array(numRows + 1);
  const counts = starts.subarray(1);
  for (const [index, feature] of features.entries()) {
    countEntries(listedBins(feature, commonest[index], spare), commonest[index], counts);
  }
  const order = orderByCount(counts, features.length);
  for (let row = 0; row < numRows; row++) starts[row + 1] += starts[row];
  const entryStarts = kernel.copyIn(starts);

  const Entry = totalBins <= SHORT_ENTRY_BINS ? Uint16Array : Uint32Array;
  const address = kernel.reserve(starts[numRows] * Entry.BYTES_PER_ELEMENT);
  const entries = kernel.view<Uint16Array | Uint32Array>(Entry, address, starts[numRows]);
  let firstBin = 0;
  for (const [index, feature] of features.entries()) {
    placeEntries(listedBins(feature, commonest[index], spare), commonest[index], firstBin, starts, entries);
    firstBin += feature.numBins;
  }
  return { entries: address, entryStarts, rowOrder: kernel.copyIn(order) };
}

/** Rows with equally many entries follow each other, so that the processor can foresee where each row's loop ends. */
function orderByCount(counts: Uint32Array, mostCount: number): Uint32Array {
  const next = new Uint32Array(mostCount + 2);
  for (let row = 0; row < counts.length; row++) next[counts[row] + 1]++;
  for (let count = 0; count <= mostCount; count++) next[count + 1] += next[count];
  const order = new Uint32Array(counts.length);
  for (let row = 0; row < counts.length; row++) order[next[counts[row]]++] = row;
  return order;
}

/** Writes the bins in the forms that suit them and the number of features that each node draws. */
export function layOut(kernel: TreeKernel, data: BinnedData, numClasses: number, featuresPerNode: number): void {
  const { numRows, numFeatures, features, maxBins } = data;
  const commonest = features.map((feature) => commonestOf(feature, numRows));
  const descriptions = new Uint32Array(4 * features.length);
  let totalBins = 0;
  for (const [index, feature] of features.entries()) {
    const kind = kindOf(feature, numClasses, maxBins);
    descriptions.set([kind, totalBins, feature.numBins, commonest[index].bin], 4 * index);
    totalBins += feature.numBins;
  }

  const hasColumns = numRows * features.length <= SPARSEST_COLUMNS * sum(features.map(({ rows }) => rows.length));
  const entriesPerRow = sum(commonest.map(({ others }) => others)) / numRows;
  const drawnPerNode = (features.length * featuresPerNode) / numFeatures;
  const subtracts = featuresPerNode === numFeatures || (hasColumns && drawnPerNode > entriesPerRow);
  const commonestBins = commonest.map(({ bin }) => bin);
  kernel.setGlobals({
    numRows,
    numFeatures,
    numUsable: features.length,
    features: kernel.copyIn(descriptions),
    totalBins,
    mostBins: features.reduce((most, { numBins }) => Math.max(most, numBins), 0),
    subtracts,
    columns: hasColumns ? writeColumns(kernel, data) : 0,
    ...(subtracts || !hasColumns
      ? writeEntries(kernel, data, commonestBins, totalBins)
      : { rowOrder: kernel.copyIn(orderByCount(new Uint32Array(numRows), 0)) }),
  });
}
