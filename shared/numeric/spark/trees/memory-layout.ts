// Lays bins out for the kernel, as assembly/problem.ts describes: by feature, by row, or both.

import { sumOf } from "../../../base/arrays.ts";
import { FEATURE, FEATURE_WORDS, KIND } from "./binary.generated.ts";
import type { TreeKernel } from "./kernel.ts";

/** Data gets a column for each feature unless fewer than one cell in this many holds anything but 0. */
const SPARSEST_COLUMNS = 32;
const SHORT_ENTRY_BINS = 2 ** 16;

export interface BinnedFeature {
  readonly slot: number;
  /** Between the bins. A categorical feature has none, as each category is a bin. */
  readonly thresholds: Float64Array | undefined;
  readonly numBins: number;
  readonly zeroBin: number;
  /** The rows that hold anything but 0, and their bins. */
  readonly rows: Int32Array;
  readonly bins: Uint16Array;
}

interface PlacedFeature extends Omit<BinnedFeature, "rows"> {
  /** Left out where `bins` is a whole column. */
  readonly rows?: Int32Array;
  readonly firstBin: number;
  /** Any row that is not listed lies in this bin. */
  readonly commonest: number;
  readonly numEntries: number;
}

interface Entries {
  readonly entries: Uint16Array | Uint32Array;
  readonly starts: Uint32Array;
  readonly order: Uint32Array;
}

function asColumn({ rows, bins, zeroBin }: BinnedFeature, numRows: number): Uint16Array {
  if (rows.length === numRows) return bins;
  const column = new Uint16Array(numRows).fill(zeroBin);
  for (let at = 0; at < rows.length; at++) column[rows[at]] = bins[at];
  return column;
}

function place(feature: BinnedFeature, firstBin: number, numRows: number, hasColumns: boolean) {
  const { slot, thresholds, numBins, zeroBin, rows, bins } = feature;
  const counts = new Int32Array(numBins);
  counts[zeroBin] = numRows - bins.length;
  for (let at = 0; at < bins.length; at++) counts[bins[at]]++;
  const commonest = hasColumns ? counts.reduce((best, count, bin) => (count > counts[best] ? bin : best), 0) : zeroBin;
  const listed = hasColumns ? { bins: asColumn(feature, numRows) } : { rows, bins };
  return {
    slot,
    thresholds,
    numBins,
    zeroBin,
    firstBin,
    commonest,
    numEntries: numRows - counts[commonest],
    ...listed,
  };
}

function countEntries({ rows, bins, commonest }: PlacedFeature, counts: Uint32Array): void {
  for (let at = 0; at < bins.length; at++) if (bins[at] !== commonest) counts[rows ? rows[at] : at]++;
}

function writeEntries(
  { rows, bins, commonest, firstBin }: PlacedFeature,
  next: Uint32Array,
  entries: Entries["entries"],
) {
  for (let at = 0; at < bins.length; at++) {
    if (bins[at] !== commonest) entries[next[rows ? rows[at] : at]++] = firstBin + bins[at];
  }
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

export class BinLayout {
  /** Only those that can be split on. */
  readonly features: readonly PlacedFeature[];
  private readonly totalBins: number;
  private readonly hasColumns: boolean;
  private byRow: Entries | undefined;

  constructor(
    readonly numRows: number,
    readonly totalWeight: number,
    private readonly numFeatures: number,
    private readonly maxBins: number,
    features: readonly BinnedFeature[],
  ) {
    this.hasColumns = numRows * features.length <= SPARSEST_COLUMNS * sumOf(features.map(({ rows }) => rows.length));
    let totalBins = 0;
    this.features = features.map((feature) => {
      totalBins += feature.numBins;
      return place(feature, totalBins - feature.numBins, numRows, this.hasColumns);
    });
    this.totalBins = totalBins;
  }

  /** Writes the bins in the forms that suit them and the number of features that each node draws. */
  loadInto(kernel: TreeKernel, numClasses: number, featuresPerNode: number): void {
    const { numRows, numFeatures, features, totalBins, hasColumns } = this;
    const entriesPerRow = sumOf(features.map(({ numEntries }) => numEntries)) / numRows;
    const drawnPerNode = (features.length * featuresPerNode) / numFeatures;
    const subtracts = featuresPerNode === numFeatures || (hasColumns && drawnPerNode > entriesPerRow);
    const byRow = subtracts || !hasColumns ? this.entries() : undefined;

    const columns = hasColumns ? kernel.reserve(2 * numRows * features.length) : 0;
    const descriptions = new Uint32Array(FEATURE_WORDS * features.length);
    for (const [index, feature] of features.entries()) {
      const record = descriptions.subarray(FEATURE_WORDS * index);
      record[FEATURE.kind] = this.kindOf(feature, numClasses);
      record[FEATURE.firstBin] = feature.firstBin;
      record[FEATURE.numBins] = feature.numBins;
      record[FEATURE.commonestBin] = feature.commonest;
      if (hasColumns) kernel.write(columns + 2 * numRows * index, feature.bins);
    }
    kernel.setGlobals({
      numRows,
      numFeatures,
      numUsable: features.length,
      features: kernel.copyIn(descriptions),
      totalBins,
      binLimit: features.reduce((most, { numBins }) => Math.max(most, numBins), 0),
      subtracts,
      columns,
      entries: kernel.copyIn(byRow?.entries),
      entryStarts: kernel.copyIn(byRow?.starts),
      rowOrder: kernel.copyIn(byRow?.order ?? new Uint32Array(numRows).map((_, row) => row)),
    });
  }

  /** With more than two classes, every way to part the categories is tried if there are at most `maxBins` / 2. */
  private kindOf({ thresholds, numBins }: PlacedFeature, numClasses: number): number {
    if (thresholds) return KIND.continuous;
    return numClasses > 2 && 2 ** (numBins - 1) - 1 <= this.maxBins / 2 ? KIND.unordered : KIND.ordered;
  }

  private entries(): Entries {
    if (this.byRow) return this.byRow;
    const { numRows, features } = this;
    const starts = new Uint32Array(numRows + 1);
    for (const feature of features) countEntries(feature, starts.subarray(1));
    const order = orderByCount(starts.subarray(1), features.length);
    for (let row = 0; row < numRows; row++) starts[row + 1] += starts[row];
    const entries = new (this.totalBins <= SHORT_ENTRY_BINS ? Uint16Array : Uint32Array)(starts[numRows]);
    const next = starts.slice();
    for (const feature of features) writeEntries(feature, next, entries);
    this.byRow = { entries, starts, order };
    return this.byRow;
  }
}
