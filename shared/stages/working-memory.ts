// What the learners that copy or bin their rows take beside them. `npm run bench:memory` holds these to measured peaks.
import type { Declaration } from "../params/declaration.ts";

type WorkingBytes = NonNullable<Declaration["workingBytes"]>;

/** Bins of two bytes, outside the kernel and inside it. A tree that tries every feature has them by row too. */
export const sparkTreeBytes: WorkingBytes = ({ rows, values }, { numTrees, featureSubsetStrategy }) =>
  (Number(numTrees) > 1 && featureSubsetStrategy !== "all" ? 8 : 12) * values + 60 * rows;

/** Bins of one byte, and scores and gradients for each class. */
export const boosterBytes: WorkingBytes = ({ rows, values, classes }) =>
  1.5 * values + (32 + 24 * (classes > 2 ? classes : 1)) * rows;

/** Every cell as a float, and trees that grow with the rows. */
export const extraTreesBytes: WorkingBytes = ({ rows, cells }, { numTrees, minInstancesPerNode }) =>
  4 * cells + 24 * rows + (30 * rows * Number(numTrees)) / Number(minInstancesPerNode);

/** A factorization machine copies its rows into sparse vectors. */
export const factorizationMachineBytes: WorkingBytes = ({ rows, values }) => 12 * values + 40 * rows;

/** The points row by row, as doubles and as floats, and their distances. */
export const clusteringBytes: WorkingBytes = ({ rows, values }) => 12 * values + 60 * rows;
