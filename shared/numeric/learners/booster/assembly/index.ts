// The entry point of the booster's kernels. ../kernel.ts has their types.
export { release, reserve } from "../../../wasm/heap/assembly/heap";
export { chooseLimits, commonestCount, numPresent } from "./bin-limits";
export { binValues } from "./binning";
export { setProbabilities } from "./gradients";
export { finishTree, growTree, leafBytes, leaves, prepare } from "./grow";
export * from "./problem";
export { treeRecord } from "./tree-record";
export { validationLoss } from "./validation";
