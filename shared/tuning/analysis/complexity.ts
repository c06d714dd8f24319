import { paramName } from "../candidate.ts";
import type { CandidateParams } from "../search/space.ts";
import type { Simpler } from "../settings.ts";

const SIMPLER_WHEN_HIGHER = new Set(
  "regParam smoothing minInstancesPerNode minInfoGain minWeightFractionPerNode minDF minDocFreq varianceThreshold".split(
    " ",
  ),
);
const SIMPLER_WHEN_LOWER = new Set(
  "maxDepth numTrees maxIter stepSize maxBins k rank degree n numFeatures vocabSize numBuckets layers".split(" "),
);

const amountOf = (value: unknown) =>
  Array.isArray(value) ? value.reduce((sum: number, item) => sum + Number(item), 0) : Number(value);

/** Positive if `a` is the more complex. The first param that tells them apart decides, those in `simpler` before the others. */
export function compareComplexity(a: CandidateParams, b: CandidateParams, simpler: Simpler = {}): number {
  for (const key of [...Object.keys(simpler), ...Object.keys(a)]) {
    const name = paramName(key);
    const way =
      simpler[key] ?? (SIMPLER_WHEN_HIGHER.has(name) ? "higher" : SIMPLER_WHEN_LOWER.has(name) ? "lower" : undefined);
    const difference = amountOf(a[key]) - amountOf(b[key]);
    if (way && difference) return way === "lower" ? difference : -difference;
  }
  return 0;
}
