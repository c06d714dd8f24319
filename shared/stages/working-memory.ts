// The memory that learners take beside their rows. `npm run bench:memory` checks these formulas against measured peaks.
import type { Declaration } from "../params/declaration.ts";

type WorkingBytes = NonNullable<Declaration["workingBytes"]>;

/** Spark's trees keep bins of two bytes, outside the kernel and inside it, and by row too if every feature is tried. */
export const sparkTreeBytes: WorkingBytes = ({ rows, values }, { numTrees, featureSubsetStrategy }) =>
  (Number(numTrees) > 1 && featureSubsetStrategy !== "all" ? 8 : 12) * values + 60 * rows;

/** The booster keeps bins of one byte, and scores and gradients for each class. */
export const boosterBytes: WorkingBytes = ({ rows, values, classes }) =>
  1.5 * values + (32 + 24 * (classes > 2 ? classes : 1)) * rows;

/** Extra trees keep every cell as a float, and their nodes grow in number with the rows. */
export const extraTreesBytes: WorkingBytes = ({ rows, cells }, { numTrees, minInstancesPerNode }) =>
  4 * cells + 24 * rows + (30 * rows * Number(numTrees)) / Number(minInstancesPerNode);

/** A factorization machine copies its rows into sparse vectors. */
export const factorizationMachineBytes: WorkingBytes = ({ rows, values }) => 12 * values + 40 * rows;

/** Clustering keeps the points row by row, as doubles and as floats, and their distances. */
export const clusteringBytes: WorkingBytes = ({ rows, values }) => 12 * values + 60 * rows;

/** Every cell as a float, and the order of the rows. */
export const tabularNetworkBytes: WorkingBytes = ({ rows, cells }) => 4 * cells + 28 * rows;
