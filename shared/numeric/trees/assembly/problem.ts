// What the caller sets before `prepare`: numbers, and the addresses of arrays. An array that is left out is 0.

export const numRows: u32 = 0;
/** How many features there are, and how many of them can be split on. Only the latter are described. */
export const numFeatures: u32 = 0;
export const numUsable: u32 = 0;
/** A Feature for each usable one. */
export const features: usize = 0;
/** Bins are numbered through all features. */
export const totalBins: u32 = 0;
export const mostBins: u32 = 0;
/** u16 by feature, then row: the bin within the feature. */
export const columns: usize = 0;
/** Each row's bins in ascending order, less those that are their feature's commonest: u16 if all fit, else u32. */
export const entries: usize = 0;
/** u32: where each row's entries start, and where the last one's end. */
export const entryStarts: usize = 0;
/** u32: the order in which to visit the rows. */
export const rowOrder: usize = 0;
/** Whether to keep a histogram of all features for each node, and get the larger child's by subtraction. */
export const subtracts: bool = false;

/** 0 for regression. */
export const numClasses: u32 = 0;
/** f64 by row: the class, or the number to fit. */
export const targets: usize = 0;
/** f64 by row. */
export const weights: usize = 0;
/** u8 by row: how many times the next tree's sample holds it. */
export const counts: usize = 0;
/** f64 by row, for boosting. Each tree's weighted prediction is added to the margins. */
export const labels: usize = 0;
export const margins: usize = 0;

export const usesEntropy: bool = false;
export const maxDepth: u32 = 0;
export const featuresPerNode: u32 = 0;
export const minCount: f64 = 0;
/** Above 0. */
export const minWeight: f64 = 0;
export const minGain: f64 = 0;

// Where `growTree` writes the nodes, in preorder.

/** i32: the right child, or -1 in a leaf. */
export const nodeRights: usize = 0;
/** i32: the place among the usable features. */
export const nodeFeatures: usize = 0;
/** u32: the last bin to go left or, for categories, the address of a byte for each that is 1 if it goes left. */
export const nodeCuts: usize = 0;
// These are f64. A node's stats are each class's weight, or else the weight, the sum and the sum of squares.
export const nodeGains: usize = 0;
export const nodeImpurities: usize = 0;
export const nodePredictions: usize = 0;
export const nodeCounts: usize = 0;
export const nodeStats: usize = 0;
