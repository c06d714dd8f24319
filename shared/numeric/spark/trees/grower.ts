// Grows Spark's decision trees in the kernel, and reads them out of it.

import type { VectorColumn } from "../../../frame/column.ts";
import { LOSS } from "./binary.generated.ts";
import { binFeatures } from "./bins.ts";
import { type Address, TreeKernel } from "./kernel.ts";
import type { Loss } from "./losses.ts";
import type { BinLayout } from "./memory-layout.ts";
import { type CategorySplit, emptyTree, pruned, REGRESSION_STATS, type Tree } from "./tree.ts";

/**
 * One side of a split is found by subtracting the other from their parent, so an empty side can weigh a rounding error
 * and not 0. A side below this share of all rows' weight counts as empty.
 */
const NEGLIGIBLE_WEIGHT = 1e-14;

export interface LabelledRows {
  readonly features: VectorColumn;
  /** Class indices, or the numbers to fit. */
  readonly labels: Float64Array;
  readonly weights: Float64Array | undefined;
}

export interface TrainingSet extends LabelledRows {
  /** 0 for regression. */
  readonly numClasses: number;
}

export interface TreeOptions {
  readonly impurity: "gini" | "entropy" | "variance";
  readonly maxDepth: number;
  readonly maxBins: number;
  readonly minInstancesPerNode: number;
  readonly minWeightFractionPerNode: number;
  readonly minInfoGain: number;
  readonly featuresPerNode: number;
  readonly seed: number;
  /** Whether a classifier's leaves that predict the same class are merged. */
  readonly pruneTree?: boolean;
}

/** Grows trees one after another on the same binned rows. */
export class SparkTreeGrower {
  private readonly kernel = new TreeKernel();
  private readonly data: BinLayout;
  private readonly statsWidth: number;
  private readonly counts: Address;
  private readonly margins: Address;
  private readonly nodes;

  /** If there are `margins`, each tree's weighted predictions are added to the kernel's copy of them. */
  constructor(
    { features, labels, weights, numClasses }: TrainingSet,
    private readonly options: TreeOptions,
    margins?: Float64Array,
  ) {
    const { kernel } = this;
    const { maxDepth, featuresPerNode } = options;
    this.data = binFeatures(features, weights, options.maxBins, options.seed);
    this.data.loadInto(kernel, numClasses, featuresPerNode);
    this.statsWidth = numClasses || REGRESSION_STATS;
    this.counts = kernel.reserve(labels.length);
    this.margins = kernel.copyIn(margins);
    const mostNodes = 2 * Math.min(2 ** maxDepth, labels.length);
    const perNode = (bytes: number) => kernel.reserve(mostNodes * bytes);
    this.nodes = {
      nodeRights: perNode(4),
      nodeFeatures: perNode(4),
      nodeCuts: perNode(4),
      nodeGains: perNode(8),
      nodeImpurities: perNode(8),
      nodePredictions: perNode(8),
      nodeCounts: perNode(8),
      nodeStats: perNode(8 * this.statsWidth),
    };
    kernel.setGlobals({
      ...this.nodes,
      numClasses,
      targets: kernel.copyIn(labels),
      labels: margins ? kernel.copyIn(labels) : 0,
      weights: kernel.copyIn(weights),
      counts: this.counts,
      margins: this.margins,
      usesEntropy: options.impurity === "entropy",
      maxDepth,
      featuresPerNode,
      minCount: options.minInstancesPerNode,
      minWeight: Math.max(options.minWeightFractionPerNode, NEGLIGIBLE_WEIGHT) * this.data.totalWeight,
      minGain: options.minInfoGain,
    });
    kernel.reserving(kernel.functions.prepare);
  }

  /** How many times the next tree's sample holds each row. Fill it in before each call of `grow`. */
  get sample(): Uint8Array {
    return this.kernel.view(Uint8Array, this.counts, this.data.numRows);
  }

  /** `key` seeds the draws of features. */
  grow(key: number, weight = 1): Tree {
    const size = this.kernel.reserving(() => this.kernel.functions.growTree(key, weight));
    const tree = this.readTree(size);
    return this.options.pruneTree ? pruned(tree, this.options.maxDepth, true) : tree;
  }

  /** Makes the next tree fit the loss's negative gradient at the margins, and not the labels. */
  fitResiduals(loss: Loss): void {
    this.kernel.functions.setResiduals(LOSS[loss]);
  }

  readMargins(into: Float64Array): void {
    into.set(this.kernel.view(Float64Array, this.margins, into.length));
  }

  private readTree(size: number): Tree {
    const { kernel, nodes } = this;
    const tree = emptyTree(size, this.statsWidth);
    tree.rights.set(kernel.view(Int32Array, nodes.nodeRights, size));
    tree.gains.set(kernel.view(Float64Array, nodes.nodeGains, size));
    tree.impurities.set(kernel.view(Float64Array, nodes.nodeImpurities, size));
    tree.predictions.set(kernel.view(Float64Array, nodes.nodePredictions, size));
    tree.counts.set(kernel.view(Float64Array, nodes.nodeCounts, size));
    tree.stats.set(kernel.view(Float64Array, nodes.nodeStats, tree.stats.length));

    const indices = kernel.view(Int32Array, nodes.nodeFeatures, size);
    const cuts = kernel.view(Uint32Array, nodes.nodeCuts, size);
    for (let node = 0; node < size; node++) {
      if (tree.rights[node] < 0) continue;
      const { slot, thresholds, numBins } = this.data.features[indices[node]];
      tree.features[node] = slot;
      if (thresholds) tree.thresholds[node] = thresholds[cuts[node]];
      else tree.categorySplits.set(node, categorySplit(kernel.view(Uint8Array, cuts[node], numBins)));
    }
    return tree;
  }
}

function categorySplit(goesLeft: Uint8Array): CategorySplit {
  const left: number[] = [];
  for (let category = 0; category < goesLeft.length; category++) if (goesLeft[category]) left.push(category);
  return { left, numCategories: goesLeft.length };
}
