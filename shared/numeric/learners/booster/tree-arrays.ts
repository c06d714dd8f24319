// Defines the flat arrays in which a fitted booster keeps its trees.

// A split's flags. With the first, missing values go left.
export const MISSING_LEFT = 1;
/** Its threshold is the number of a set of categories, which go left. Other and missing values go right. */
export const CATEGORICAL = 2;
/** It treats 0 as missing too. Only a model from LightGBM has such splits. */
export const ZERO_IS_MISSING = 4;

/**
 * All trees' splits in one run, and all their leaves in another. A node is a split's place or, if negative, the
 * complement of a leaf's. A split comes before its children. Tree `t` adds to output `t % initialScores.length`.
 */
export interface TreeArrays {
  /** Where each tree's splits start, and where the last tree's end. Tree `t`'s leaves start `t` places later. */
  readonly treeStarts: Int32Array;
  readonly features: Int32Array;
  /** A value that is no greater goes left. */
  readonly thresholds: Float64Array;
  readonly flags: Uint8Array;
  /** Each split's left node, then its right. */
  readonly children: Int32Array;
  readonly gains: Float64Array;
  readonly leafValues: Float64Array;
  /** The training rows that reached each leaf. */
  readonly leafCounts: Int32Array;
  /** Set `i` is the ascending `categories` from `setStarts[i]` up to `setStarts[i + 1]`. */
  readonly setStarts: Int32Array;
  readonly categories: Int32Array;
}

/** The categories that go left at a categorical split, as a view and not a copy. */
export const categoriesOf = ({ thresholds, setStarts, categories }: TreeArrays, split: number): Int32Array =>
  categories.subarray(setStarts[thresholds[split]], setStarts[thresholds[split] + 1]);
