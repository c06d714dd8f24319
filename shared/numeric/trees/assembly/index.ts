export { setResiduals } from "./boosting";
export { addLeafValues, descend, sealBlock, sealNodes } from "./descend";
export { growTree, prepare } from "./grow";
export { reserve } from "./heap";
export * from "./problem";
