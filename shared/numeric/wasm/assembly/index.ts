// The kernels' entry point. Arguments of type usize are addresses; ../workspace.ts has the contract of each kernel.
export { addDenseGradient, addDenseScores } from "./dense";
export { squaredDistances } from "./distances";
export { multiplyPanels, scaleIntoPanels, sumPanelRows, transposePanels, unscaleFromPanels } from "./float-panels";
export { sigmoid, sigmoidGradients } from "./layers";
export { logisticLoss, softmaxLoss } from "./losses";
export { addToClusters, assignClearRows, useCenters } from "./nearest-centers";
export { activate, multiplyFloats, scaleFloats, stepAdam, sumFloatRows, transposeFloats } from "./neural";
export { addOuterProducts } from "./outer-products";
export { addPackedProduct } from "./packed";
export { embedPeriodic, periodicGradient } from "./periodic";
export { fillRows, sumRows } from "./rows";
export { addSparseGradient, addSparseScores } from "./sparse";
export { standardizeGradient, unstandardize } from "./standardized";
export { applyCurvature } from "./two-loop";
export { addScaled, dot, scale } from "./vectors";
