// Sets a fit up in the kernel, and grows one tree at a time.

import { sumOf } from "../../../base/arrays.ts";
import type { Address } from "../../wasm/heap/heap-kernel.ts";
import { FEATURE, LEAF, LOSS } from "./binary.generated.ts";
import type { BinnedRows } from "./binned-rows.ts";
import { addGrownTree, type GrownTrees } from "./grown-trees.ts";
import type { BoosterKernel } from "./kernel.ts";
import type { Objective } from "./objectives.ts";
import { weightedQuantile } from "./weighted-quantile.ts";

export interface Targets {
  readonly labels: Float64Array;
  /** Every weight is above 0. */
  readonly weights: Float64Array | undefined;
}

export interface GrowthOptions {
  readonly learningRate: number;
  readonly numLeaves: number;
  readonly maxDepth: number;
  readonly minDataInLeaf: number;
  readonly minSumHessianInLeaf: number;
  readonly lambdaL1: number;
  readonly lambdaL2: number;
  readonly minGainToSplit: number;
  readonly maxDeltaStep: number;
  readonly featureFraction: number;
  readonly featureFractionBynode: number;
  readonly baggingFraction: number;
  readonly extraTrees: boolean;
  readonly catSmooth: number;
  readonly catL2: number;
  readonly maxCatThreshold: number;
  readonly maxCatToOnehot: number;
  readonly minDataPerGroup: number;
  readonly monotoneConstraints: readonly number[] | undefined;
}

const MAX_INT = 2 ** 31 - 1;

const shareOf = (count: number, fraction: number) => Math.min(count, Math.max(1, Math.round(count * fraction)));

export class BoostedTreeGrower {
  private readonly kernel: BoosterKernel;
  private readonly labels: Address;
  private readonly weights: Address;
  private readonly scoresAddress: Address;
  private readonly validationWeight: number;
  private readonly layout: { leaves: Address; leafBytes: number; treeRecord: Address };
  private readonly words: Int32Array;
  private readonly doubles: Float64Array;

  constructor(
    private readonly binned: BinnedRows,
    private readonly objective: Objective,
    training: Targets,
    validation: Targets | undefined,
    private readonly options: GrowthOptions,
  ) {
    const { kernel, paddedRows, numRows, validationStart } = binned;
    const { initialScores, labelOffset, labelScale } = objective;
    this.kernel = kernel;
    kernel.functions.release(binned.workspace);

    const store = (pick: (part: Targets) => Float64Array | undefined, offset: number, scale: number) => {
      const address = kernel.reserve(4 * paddedRows);
      const floats = kernel.view(Float32Array, address, paddedRows).fill(0);
      writeScaled(floats, pick(training), offset, scale);
      writeScaled(floats.subarray(validationStart), validation && pick(validation), offset, scale);
      return address;
    };
    const meanWeight = training.weights ? sumOf(training.weights) / numRows : 1;
    this.labels = store(({ labels }) => labels, labelOffset, labelScale);
    this.weights = training.weights ? store(({ weights }) => weights, 0, meanWeight) : 0;
    this.validationWeight = validation?.weights ? sumOf(validation.weights) / meanWeight : binned.numValidationRows;
    this.scoresAddress = kernel.reserve(8 * paddedRows * initialScores.length);

    const [gradientUnit, hessianUnit] = [objective.gradientUnit * meanWeight, objective.hessianUnit * meanWeight];
    const { minDataInLeaf, minSumHessianInLeaf, baggingFraction, extraTrees, catSmooth, catL2, minDataPerGroup } =
      options;
    const maxDepth = options.maxDepth > 0 ? Math.min(options.maxDepth, MAX_INT) : MAX_INT;
    kernel.setGlobals({
      ...{ minDataInLeaf, minSumHessianInLeaf, baggingFraction, extraTrees, catSmooth, catL2, minDataPerGroup },
      ...this.storeUsableFeatures(),
      labels: this.labels,
      weights: this.weights,
      scores: this.scoresAddress,
      numOutputs: initialScores.length,
      loss: objective.kernelLoss,
      lossParam: objective.lossParam,
      // A leaf's memory is reserved ahead, so none is for leaves that the rows could not fill.
      numLeaves: Math.min(options.numLeaves, 2 ** maxDepth, Math.ceil(numRows / Math.max(minDataInLeaf / 2, 1))),
      maxDepth,
      learningRate: options.learningRate,
      lambdaL1: options.lambdaL1 / gradientUnit,
      lambdaL2: options.lambdaL2 / hessianUnit,
      minGainToSplit: (options.minGainToSplit / gradientUnit) * (hessianUnit / gradientUnit),
      maxDeltaStep: options.maxDeltaStep > 0 ? options.maxDeltaStep / objective.scale : Infinity,
      maxCatThreshold: Math.min(options.maxCatThreshold, this.mostBins()),
      maxCatToOnehot: Math.min(options.maxCatToOnehot, MAX_INT),
    });
    kernel.reserving(() => kernel.functions.prepare());
    const [leaves, leafBytes, treeRecord] = ["leaves", "leafBytes", "treeRecord"].map((name) =>
      kernel.readGlobal(name),
    );
    this.layout = { leaves, leafBytes, treeRecord };
    this.words = new Int32Array(kernel.buffer);
    this.doubles = new Float64Array(kernel.buffer);
    for (const [output, initial] of initialScores.entries()) {
      this.scores.fill(initial, output * paddedRows, (output + 1) * paddedRows);
    }
  }

  /** Every row's raw score so far, by output and then by row. It is a view of the kernel's memory. */
  get scores(): Float64Array {
    const start = this.scoresAddress / 8;
    return this.doubles.subarray(start, start + this.binned.paddedRows * this.objective.initialScores.length);
  }

  copyValidationScores(into: readonly Float64Array[]): void {
    const { paddedRows, validationStart, numValidationRows } = this.binned;
    for (const [output, scores] of into.entries()) {
      const start = this.scoresAddress / 8 + output * paddedRows + validationStart;
      scores.set(this.doubles.subarray(start, start + numValidationRows));
    }
  }

  validationLoss(): number {
    return this.objective.reportedLoss(this.kernel.functions.validationLoss() / this.validationWeight);
  }

  /** Grows an output's next tree, adds it to `grown` and to the scores, and says whether it has a split. Outputs must take their turns in order. */
  grow(output: number, key: number, bagKey: number, grown: GrownTrees): boolean {
    const { functions } = this.kernel;
    const { leafQuantile, kernelLoss } = this.objective;
    if (output === 0 && kernelLoss === LOSS.softmax) functions.setProbabilities();
    const numLeaves = functions.growTree(output, key, bagKey);
    if (leafQuantile !== undefined && numLeaves > 1) this.setLeavesToQuantile(numLeaves, leafQuantile);
    const start = this.layout.treeRecord / 4;
    addGrownTree(grown, this.words.subarray(start, start + functions.finishTree(output, numLeaves)));
    return numLeaves > 1;
  }

  private mostBins(): number {
    return [...this.binned.features.values()].reduce((most, { values }) => Math.max(most, values.length), 1);
  }

  /** Leaves out the features that too few rows vary in, so that sampling does not waste draws on them. */
  private storeUsableFeatures() {
    const { kernel, binned, options } = this;
    const usable = [...binned.features.values()].filter(
      ({ minorityShare }) => Math.round(minorityShare * binned.numRows) >= options.minDataInLeaf,
    );
    const usableFeatures = kernel.copyIn(Uint32Array.from(usable, ({ address }) => address));
    const words = new Int32Array(kernel.buffer);
    for (const { address, slot } of usable)
      words[address / 4 + FEATURE.monotone] = options.monotoneConstraints?.[slot] ?? 0;
    const featuresPerTree = shareOf(usable.length, options.featureFraction);
    const featuresPerNode = shareOf(featuresPerTree, options.featureFractionBynode);
    return { usableFeatures, numUsableFeatures: usable.length, featuresPerTree, featuresPerNode };
  }

  private setLeavesToQuantile(numLeaves: number, share: number): void {
    for (let index = 0; index < numLeaves; index++) {
      const leaf = this.layout.leaves + index * this.layout.leafBytes;
      this.doubles[leaf / 8 + LEAF.value / 2] = this.residualQuantile(leaf, share);
    }
  }

  private residualQuantile(leaf: Address, share: number): number {
    const { kernel, words, scores } = this;
    const start = words[leaf / 4 + LEAF.rows] >>> 2;
    const rows = words.subarray(start, start + words[leaf / 4 + LEAF.count]);
    const labels = kernel.view(Float32Array, this.labels, this.binned.numRows);
    const residuals = new Float64Array(rows.length);
    for (let at = 0; at < rows.length; at++) residuals[at] = labels[rows[at]] - scores[rows[at]];
    if (!this.weights) return weightedQuantile(residuals, undefined, share);
    const weights = kernel.view(Float32Array, this.weights, this.binned.numRows);
    return weightedQuantile(
      residuals,
      residuals.map((_, at) => weights[rows[at]]),
      share,
    );
  }
}

function writeScaled(target: Float32Array, values: Float64Array | undefined, offset: number, scale: number): void {
  for (let row = 0; values && row < values.length; row++) target[row] = (values[row] - offset) / scale;
}
