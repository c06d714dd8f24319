export { listDistinct } from "./distinct";
export { fault, listIrregular, scan, scanEnd } from "./fields";
export { place } from "./memory";
export { numNulls, readNumbers, shapes, sureFraction } from "./numbers";
