// The entry point of the kernels for Spark's trees. ../kernel.ts has their types.
export { reserve } from "../../../wasm/heap/assembly/heap";
export { setResiduals } from "./boosting";
export { addLeafValues, descend, sealBlock, sealNodes } from "./descend";
export { growTree, prepare } from "./grow";
export * from "./problem";
