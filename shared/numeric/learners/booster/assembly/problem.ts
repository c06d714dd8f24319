// What the caller sets before a fit. The rows to train on come first; the validation rows start at `validationStart`.
// Every array by row is padded to a multiple of 16 rows, so that no loop needs a tail.

export let numRows: u32 = 0;
export let validationStart: u32 = 0;
export let numValidationRows: u32 = 0;
/** The length of every array by row. */
export let paddedRows: u32 = 0;

/** f32 by row. */
export let labels: usize = 0;
/** f32 by row, or 0 if every row weighs 1. */
export let weights: usize = 0;
/** f64 by output, then row. */
export let scores: usize = 0;
export let numOutputs: u32 = 1;
export let loss: i32 = 0;
/** Huber's delta, the quantile, or the variance power. */
export let lossParam: f64 = 0;

/** The addresses of the Feature records that trees may use. */
export let usableFeatures: usize = 0;
export let numUsableFeatures: u32 = 0;
/** The cells in which rows are summed for the features that are wide or sparse. */
export let sharedCells: usize = 0;
/**
 * For the sparse features, row `i` adds to the cells whose u32 offsets lie from `entryStarts[i]` up to `entryStarts[i +
 * 1]`.
 */
export let entryStarts: usize = 0;
export let entries: usize = 0;

export let learningRate: f64 = 0;
export let numLeaves: u32 = 0;
export let maxDepth: u32 = 0;
export let minDataInLeaf: f64 = 0;
export let minSumHessianInLeaf: f64 = 0;
export let lambdaL1: f64 = 0;
export let lambdaL2: f64 = 0;
export let minGainToSplit: f64 = 0;
/** Infinity for no limit. */
export let maxDeltaStep: f64 = 0;
export let featuresPerTree: u32 = 0;
export let featuresPerNode: u32 = 0;
export let baggingFraction: f64 = 1;
export let extraTrees: bool = false;
export let catSmooth: f64 = 0;
export let catL2: f64 = 0;
export let maxCatThreshold: u32 = 0;
export let maxCatToOnehot: u32 = 0;
export let minDataPerGroup: f64 = 0;
