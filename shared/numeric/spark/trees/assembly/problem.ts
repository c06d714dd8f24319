// What the caller sets before `prepare`: numbers, and the addresses of arrays. An array that is left out is 0.

export let numRows: u32 = 0;
/** How many features there are, and how many of them can be split on. Only the latter are described. */
export let numFeatures: u32 = 0;
export let numUsable: u32 = 0;
/** A Feature for each usable one. */
export let features: usize = 0;
/** Bins are numbered through all features. */
export let totalBins: u32 = 0;
export let binLimit: u32 = 0;
/** u16 by feature, then row: the bin within the feature. */
export let columns: usize = 0;
/** Each row's bins in ascending order, less those that are their feature's commonest: u16 if all fit, else u32. */
export let entries: usize = 0;
/** u32: where each row's entries start, and where the last one's end. */
export let entryStarts: usize = 0;
/** u32: the order in which to visit the rows. */
export let rowOrder: usize = 0;
/** Whether to keep a histogram of all features for each node, and get the larger child's by subtraction. */
export let subtracts: bool = false;

/** 0 for regression. */
export let numClasses: u32 = 0;
/** f64 by row: the class, or the number to fit. */
export let targets: usize = 0;
/** f64 by row. */
export let weights: usize = 0;
/** u8 by row: how many times the next tree's sample holds it. */
export let counts: usize = 0;
/** f64 by row, for boosting. Each tree's weighted prediction is added to the margins. */
export let labels: usize = 0;
export let margins: usize = 0;

export let usesEntropy: bool = false;
export let maxDepth: u32 = 0;
export let featuresPerNode: u32 = 0;
export let minCount: f64 = 0;
/** The least weight on each side of a split. It is above 0. */
export let minWeight: f64 = 0;
export let minGain: f64 = 0;

// Where `growTree` writes the nodes, in preorder.

/** i32: the right child, or -1 in a leaf. */
export let nodeRights: usize = 0;
/** i32: the place among the usable features. */
export let nodeFeatures: usize = 0;
/** u32: the last bin to go left or, for categories, the address of a byte for each that is 1 if it goes left. */
export let nodeCuts: usize = 0;
// These are f64. A node's stats are each class's weight, or else the weight, the sum and the sum of squares.
export let nodeGains: usize = 0;
export let nodeImpurities: usize = 0;
export let nodePredictions: usize = 0;
export let nodeCounts: usize = 0;
export let nodeStats: usize = 0;
