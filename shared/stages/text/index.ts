export { IDF, IDFModel } from "./idf.ts";
