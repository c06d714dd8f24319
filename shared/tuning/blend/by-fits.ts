// How a blend's held-out loss falls as the search goes on.
import { sumOf } from "../../base/arrays.ts";
import { mean } from "../analysis/statistics.ts";
import type { BlendReport } from "../report.ts";
import type { ValidationSettings } from "../settings.ts";
import type { ScoredCandidate } from "../task.ts";
import { type Loss, lossOfBlend } from "./greedy.ts";
import { type FoldRows, isSampled, partOf, splitsOfFold } from "./splits.ts";

const NUM_POINTS = 10;
/** Each point takes a selection for each fold, so those see only a sample. All the rows score them. */
const MAX_CHOOSING_ROWS = 5000;
const LOSS_NAMES = { log: "logLoss", squared: "rmse", absolute: "mae" } as const;

/** Up to NUM_POINTS whole numbers from `first` to `last`, each about the same multiple of the one before. */
function growingCounts(first: number, last: number): number[] {
  const counts = [first];
  for (let left = NUM_POINTS - 1, count = first; count < last; left--) {
    count = Math.max(count + 1, Math.round(count * (last / count) ** (1 / left)));
    counts.push(count);
  }
  return counts;
}

export interface Searching {
  /** Those that `folds` has numbers for, in that order. */
  readonly candidates: readonly ScoredCandidate[];
  /** For each candidate of the search. */
  readonly numFits: readonly number[];
  /** Whether `candidates[at]` could be a blend's only member. */
  standsAlone(at: number): boolean;
  select(parts: readonly FoldRows[], isOffered: (at: number) => boolean): readonly number[];
}

export function lossByFits(
  folds: readonly FoldRows[],
  validation: ValidationSettings,
  loss: Loss,
  { candidates, numFits, standsAlone, select }: Searching,
): Pick<BlendReport, "byFits" | "byFitsLoss"> {
  const earliest = Math.min(...candidates.filter((_, at) => standsAlone(at)).map(({ candidate }) => candidate));
  const counts = growingCounts(earliest + 1, numFits.length);
  const share = MAX_CHOOSING_ROWS / sumOf(folds.map(({ places }) => places.length));
  const samples = new WeakMap<FoldRows, FoldRows>();
  const sampleOf = (rows: FoldRows) => {
    if (share < 1 && !samples.has(rows))
      samples.set(
        rows,
        partOf(rows, "sample", (at) => isSampled(at, share)),
      );
    return samples.get(rows) ?? rows;
  };
  const byFold = folds.map(({ weights, places }, fold) => {
    const totals = counts.map(() => 0);
    for (const { choosing, scored } of splitsOfFold(fold, folds, validation)) {
      for (const [point, count] of counts.entries()) {
        const chosen = select(choosing.map(sampleOf), (at) => candidates[at].candidate < count);
        totals[point] += lossOfBlend(scored, loss, chosen);
      }
    }
    const means = totals.map((total) => total / (weights ? sumOf(weights) : places.length));
    return loss === "squared" ? means.map(Math.sqrt) : means;
  });
  const points = counts.map((count, point) => ({
    fits: sumOf(numFits.slice(0, count)),
    candidates: count,
    loss: mean(byFold.map((losses) => losses[point])),
  }));
  return { byFits: points.filter((point) => Number.isFinite(point.loss)), byFitsLoss: LOSS_NAMES[loss] };
}
