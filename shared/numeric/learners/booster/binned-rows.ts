// The training and validation rows as bins, in a kernel's memory. Every fit on the same rows uses the same kernel.

import { countBelow } from "../../../base/arrays.ts";
import { Random } from "../../../base/random.ts";
import { quote } from "../../../base/wording.ts";
import { derive, type SparseColumn, type VectorColumn } from "../../../frame/column.ts";
import { rowsWhere, takeColumn, takeDoubles } from "../../../frame/take.ts";
import { bySlot } from "../../../frame/vector-layout.ts";
import type { Address } from "../../wasm/heap/heap-kernel.ts";
import { type BinOptions, categoryBins, type FeatureBins, numericBinner } from "./bin-limits.ts";
import { CELL_BYTES, FEATURE, FEATURE_WORDS, STORAGE } from "./binary.generated.ts";
import { BoosterKernel } from "./kernel.ts";

/** A column's rows, or those of them that are listed. */
export interface FeatureRows {
  readonly features: VectorColumn;
  readonly rows?: Int32Array;
}

export interface BinningOptions extends BinOptions {
  readonly categoricalSlots: readonly number[];
}

export interface BinnedFeature extends FeatureBins {
  readonly slot: number;
  readonly isCategorical: boolean;
  /** The address of its Feature record in the kernel. */
  readonly address: Address;
}

/** Numeric bins are chosen from about this many rows. */
const SAMPLED_ROWS = 100_000;
/** A feature with up to this many bins takes one byte a row, and any other two. */
const MAX_NARROW_BINS = 256;
/** A slot of a sparse column stays sparse up to this share of values other than 0. The fit is the same either way. */
const MAX_SPARSE_SHARE = 0.2;
/** How many values are copied into the kernel at once to be binned. */
const CHUNK_VALUES = 4096;
/** How many binnings of one column, with different options or rows, are cached. */
const MAX_KEPT_BINNINGS = 4;

const roundUp = (count: number, multiple: number) => Math.ceil(count / multiple) * multiple;
const lengthOf = (part?: FeatureRows) => (part?.rows ?? part?.features)?.length ?? 0;

/** One slot's values. With `rows`, they are those other than 0. */
interface SlotValues {
  readonly values: Float64Array;
  readonly rows?: Int32Array;
}

function slotReader({ features, rows }: FeatureRows): (slot: number) => SlotValues {
  if (features.kind === "dense") {
    return (slot) => ({ values: rows ? takeDoubles(features.slots[slot], rows) : features.slots[slot] });
  }
  const turned = bySlot(rows ? takeColumn<SparseColumn>(features, rows) : features, { dropZeros: true });
  const none = { values: new Float64Array(), rows: new Int32Array() };
  return (slot) => {
    const [start, end] = [turned.starts[slot], turned.starts[slot + 1]];
    return start === end
      ? none
      : { values: turned.values.subarray(start, end), rows: turned.rows.subarray(start, end) };
  };
}

function withZeros({ values, rows }: SlotValues, length: number): Float64Array {
  if (!rows) return values;
  const all = new Float64Array(length);
  for (let at = 0; at < rows.length; at++) all[rows[at]] = values[at];
  return all;
}

/** Makes a function that chooses a slot's numeric bins. The sample has no seed, so that all seeds share the bins. */
function slotBinner(kernel: BoosterKernel, numRows: number, options: BinOptions): (slot: SlotValues) => FeatureBins {
  if (numRows <= SAMPLED_ROWS) {
    const binsOf = numericBinner(kernel, numRows, options);
    return ({ values }) => binsOf(values);
  }
  const random = new Random(0);
  const isSampled = new Uint8Array(numRows);
  const sampled = rowsWhere(numRows, () => random.nextDouble() * numRows < SAMPLED_ROWS);
  for (const row of sampled) isSampled[row] = 1;
  const binsOf = numericBinner(kernel, sampled.length, options);
  // One array serves all slots, or theirs would pile up until the next collection.
  const sample = new Float64Array(sampled.length);
  return ({ values, rows }) =>
    binsOf(rows ? values.filter((_, at) => isSampled[rows[at]]) : takeDoubles(values, sampled, sample));
}

/** A sparse feature's rows that are not in the bin of 0. */
interface SparseBins {
  readonly rows: Int32Array;
  readonly bins: Uint8Array;
  readonly sharedOffset: number;
}

export class BinnedRows {
  readonly kernel = new BoosterKernel();
  readonly numRows: number;
  readonly numValidationRows: number;
  readonly validationStart: number;
  readonly paddedRows: number;
  /** The features that are not constant, by slot. */
  readonly features = new Map<number, BinnedFeature>();
  /** Where the memory of a fit starts. */
  readonly workspace: Address;

  private readonly chunk: Address;
  private readonly limits: Address;
  private readonly sparse: SparseBins[] = [];
  /** The first shared cell takes what the padding of the sparse entries adds. */
  private sharedBytes = 4 * CELL_BYTES;

  constructor(
    readonly training: FeatureRows,
    readonly validation: FeatureRows | undefined,
    options: BinningOptions,
  ) {
    const { kernel } = this;
    const numRows = lengthOf(training);
    this.numRows = numRows;
    this.numValidationRows = lengthOf(validation);
    this.validationStart = roundUp(numRows, 16);
    this.paddedRows = this.validationStart + roundUp(this.numValidationRows, 16);
    this.chunk = kernel.reserve(8 * CHUNK_VALUES);
    this.limits = kernel.reserve(16 * options.maxBin);

    const [readTraining, readValidation] = [slotReader(training), validation && slotReader(validation)];
    const binNumeric = slotBinner(kernel, numRows, options);
    const categorical = new Set(options.categoricalSlots);
    for (let slot = 0; slot < training.features.size; slot++) {
      const values = readTraining(slot);
      if (values.values.length === 0) continue;
      const isCategorical = categorical.has(slot);
      const bins = isCategorical
        ? categoryBins(withZeros(values, numRows), options, () => this.describe(slot))
        : binNumeric(values);
      if (bins.minorityShare === 0) continue;
      const feature = { ...bins, slot, isCategorical, address: kernel.reserve(4 * FEATURE_WORDS) };
      this.features.set(slot, feature);
      this.store(feature, values, readValidation?.(slot));
    }
    const { numValidationRows, validationStart, paddedRows } = this;
    const sharedCells = kernel.reserve(this.sharedBytes);
    kernel.setGlobals({ numRows, numValidationRows, validationStart, paddedRows, sharedCells, ...this.storeEntries() });
    this.workspace = kernel.reserve(0);
  }

  private describe(slot: number): string {
    const name = this.training.features.metadata?.slots?.[slot]?.name;
    return `feature ${slot}${name ? ` (${quote(name)})` : ""}`;
  }

  private store(feature: BinnedFeature, training: SlotValues, validation: SlotValues | undefined): void {
    const { slot, isCategorical } = feature;
    const numBins = feature.values.length + 1;
    const isWide = numBins > MAX_NARROW_BINS;
    const isSparse =
      !isWide && !isCategorical && training.rows && training.rows.length <= MAX_SPARSE_SHARE * this.numRows;
    const sharedOffset = this.sharedBytes;
    if (isWide || isSparse) this.sharedBytes += roundUp(numBins, 4) * CELL_BYTES;
    const stored = isSparse
      ? this.storeSparse(feature, training, validation, sharedOffset)
      : this.storeColumn(feature, training, validation, isWide);
    const record = this.kernel.view(Uint32Array, feature.address, FEATURE_WORDS);
    const fields = { slot, isCategorical: Number(isCategorical), numBins, sharedOffset, ...stored };
    for (const [name, value] of Object.entries(fields)) record[FEATURE[name as keyof typeof FEATURE]] = value;
  }

  private storeColumn(
    feature: BinnedFeature,
    training: SlotValues,
    validation: SlotValues | undefined,
    isWide: boolean,
  ) {
    const width = isWide ? 2 : 1;
    const bins = this.kernel.reserve(this.paddedRows * width);
    const write = feature.isCategorical ? this.categoryWriter(feature, isWide) : this.numberWriter(feature, isWide);
    write(withZeros(training, this.numRows), bins);
    if (validation) write(withZeros(validation, this.numValidationRows), bins + this.validationStart * width);
    return { storage: isWide ? STORAGE.wide : STORAGE.narrow, bins };
  }

  private numberWriter({ values: limits }: BinnedFeature, isWide: boolean) {
    const { kernel } = this;
    const numLimits = 2 ** Math.ceil(Math.log2(limits.length));
    kernel.view(Float64Array, this.limits, numLimits).fill(Infinity).set(limits);
    return (values: Float64Array, bins: Address) => {
      for (let from = 0; from < values.length; from += CHUNK_VALUES) {
        const chunk = values.subarray(from, from + CHUNK_VALUES);
        kernel.write(this.chunk, chunk);
        const target = bins + from * (isWide ? 2 : 1);
        kernel.functions.binValues(this.chunk, chunk.length, this.limits, numLimits, limits.length, target, isWide);
      }
    };
  }

  private categoryWriter({ values: categories }: BinnedFeature, isWide: boolean) {
    const otherBin = categories.length;
    const binOf = new Uint16Array(categories[otherBin - 1] + 1).fill(otherBin);
    for (const [bin, category] of categories.entries()) binOf[category] = bin;
    return (values: Float64Array, address: Address) => {
      const { kernel } = this;
      const { length } = values;
      const bins = isWide ? kernel.view(Uint16Array, address, length) : kernel.view(Uint8Array, address, length);
      for (let row = 0; row < length; row++) {
        const value = values[row];
        bins[row] = value > -1 && value < binOf.length ? binOf[value | 0] : otherBin;
      }
    };
  }

  private storeSparse(
    feature: BinnedFeature,
    training: SlotValues,
    validation: SlotValues | undefined,
    sharedOffset: number,
  ) {
    const limits = feature.values;
    const zeroBin = countBelow(limits, 0);
    const capacity = training.values.length + (validation?.values.length ?? 0);
    const [rows, bins] = [new Int32Array(capacity), new Uint8Array(capacity)];
    let count = 0;
    const add = (part: SlotValues, firstRow: number) => {
      for (let at = 0; at < part.values.length; at++) {
        rows[count] = firstRow + (part.rows ? part.rows[at] : at);
        bins[count] = Number.isNaN(part.values[at]) ? limits.length : countBelow(limits, part.values[at]);
        if (bins[count] !== zeroBin) count++;
      }
    };
    add(training, 0);
    this.sparse.push({ rows: rows.subarray(0, count), bins, sharedOffset });
    if (validation) add(validation, this.validationStart);
    const [sparseRows, address] = [rows, bins].map((array) => this.kernel.copyIn(array.subarray(0, count)));
    return { storage: STORAGE.sparse, bins: address, sparseRows, numSparseRows: count, zeroBin };
  }

  /** Stores the sparse features a second time, by row, which is how histograms read them. */
  private storeEntries(): { entries: Address; entryStarts: Address } {
    const { kernel, numRows } = this;
    const sparse = this.sparse.splice(0);
    if (sparse.length === 0) return { entries: 0, entryStarts: 0 };
    const starts = new Uint32Array(numRows + 1);
    for (const { rows } of sparse) for (let at = 0; at < rows.length; at++) starts[rows[at] + 1]++;
    for (let row = 0; row < numRows; row++) starts[row + 1] = starts[row] + roundUp(starts[row + 1], 4);
    const entryStarts = kernel.copyIn(starts);
    const entries = kernel.reserve(4 * starts[numRows]);
    const offsets = kernel.view(Uint32Array, entries, starts[numRows]);
    for (const { rows, bins, sharedOffset } of sparse) {
      for (let at = 0; at < rows.length; at++) offsets[starts[rows[at]]++] = sharedOffset + bins[at] * CELL_BYTES;
    }
    return { entries, entryStarts };
  }
}

function sameRows(a: FeatureRows | undefined, b: FeatureRows | undefined): boolean {
  if (a?.features !== b?.features || a?.rows?.length !== b?.rows?.length) return false;
  return !a?.rows || a.rows.every((row, at) => row === b?.rows?.[at]);
}

export function binRows(
  training: FeatureRows,
  validation: FeatureRows | undefined,
  options: BinningOptions,
): BinnedRows {
  const key = `${options.maxBin} ${options.minDataInBin} ${options.categoricalSlots}`;
  const kept = derive(training.features, "booster bins", (): { key: string; binned: BinnedRows }[] => []);
  const known = kept.find(
    (entry) =>
      entry.key === key && sameRows(entry.binned.training, training) && sameRows(entry.binned.validation, validation),
  );
  if (known) return known.binned;
  kept.splice(MAX_KEPT_BINNINGS - 1);
  kept.unshift({ key, binned: new BinnedRows(training, validation, options) });
  return kept[0].binned;
}
