export { setResiduals } from "./boosting";
export { addLeafValues, descend } from "./descend";
export { growTree, prepare } from "./grow";
export { reserve } from "./heap";
export * from "./problem";
