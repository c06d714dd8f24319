import { countSplits } from "../settings.ts";
import type { Rounds } from "../task.ts";
import type { Tuning } from "../tuning.ts";
import { halving, halvingCandidates, roundSizes } from "./halving.ts";
import { addAll, addRandom } from "./proposals.ts";
import { spaceSize } from "./space.ts";
import { SearchCut, type Study } from "./study.ts";
import { tpe } from "./tpe.ts";

export function* runSearch(study: Study): Rounds<void> {
  try {
    yield* proposeAndScore(study);
  } catch (error) {
    if (!(error instanceof SearchCut)) throw error;
  }
}

function proposeAndScore(study: Study): Rounds<void> {
  const { search } = study.tuning;
  switch (search.type) {
    case "grid":
      return study.score(addAll(study));
    case "random":
      return study.score(addRandom(study, search.numCandidates));
    case "halving":
      return halving(study, search);
    case "tpe":
      return tpe(study, search);
  }
}

export interface SearchSize {
  readonly candidates: number;
  readonly folds: number;
  /** The search's fits, not counting the refit. */
  readonly fits: number;
  readonly rounds: number;
}

/** The most that a search can come to, worked out without listing it. */
export function sizeOfSearch(tuning: Tuning): SearchSize {
  const { search, space, validation } = tuning;
  const folds = countSplits(validation);
  const candidates =
    search.type === "halving"
      ? halvingCandidates(tuning, search)
      : Math.min(spaceSize(space), search.type === "grid" ? Infinity : search.numCandidates);
  const sizes =
    search.type === "halving" && candidates < Infinity ? roundSizes(candidates, search.factor) : [candidates];
  const batches =
    search.type === "tpe"
      ? 1 + Math.ceil(Math.max(0, candidates - search.numStartup) / search.batchSize)
      : sizes.length;
  const { outerFolds = 0 } = validation;
  const outOfFold = validation.outOfFold && !tuning.blend;
  const searched = sizes.reduce((sum, size) => sum + size, 0) * folds;
  return {
    candidates,
    folds,
    fits: searched * (1 + outerFolds) + outerFolds + (outOfFold ? folds : 0),
    rounds: batches * ("dropAfterFolds" in search && search.dropAfterFolds ? 2 : 1) + (outerFolds || outOfFold ? 1 : 0),
  };
}
