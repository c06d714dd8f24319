import { readFileSync, writeFileSync } from "node:fs";

/** A draft's text with three folds in the place of ten or twenty. Every candidate still runs, in under a third of the time. */
export const withThreeFolds = (text) => text.replace(/numFolds: 10(, repeats: 2)?/, "numFolds: 3");

export const useThreeFolds = (file) => writeFileSync(file, withThreeFolds(readFileSync(file, "utf8")));
