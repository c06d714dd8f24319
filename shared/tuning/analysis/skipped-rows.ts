// A candidate that drops rows is scored on those that it keeps, which may be the easy ones.
import { sumOf } from "../../base/arrays.ts";
import { counted, grouped, quote } from "../../base/wording.ts";
import { valueForReport } from "../../pipeline/stage-spec.ts";
import type { CandidateState } from "../search/candidate-state.ts";
import type { Finished } from "../task.ts";

/** If all candidates skip the same rows they still compare, and it takes this share to bend the score itself. */
const MIN_NOTED_SHARE = 0.05;
const REMEDY =
  'Fill in the missing values (with an Imputer, for instance), set handleInvalid to "keep" where it is "skip", or drop those rows from the data.';

const numScored = ({ results }: CandidateState) => sumOf(results.map(({ scoredRows = 0 }) => scoredRows));
const numSkipped = ({ results }: CandidateState) => sumOf(results.map(({ skipped }) => skipped?.rows ?? 0));
const describeScoredRows = (candidate: CandidateState) =>
  `${grouped(numScored(candidate))} of ${counted(numScored(candidate) + numSkipped(candidate), "validation row")}`;
const paramsOf = ({ params }: CandidateState) =>
  Object.entries(params)
    .map(([key, value]) => `${key} = ${quote(valueForReport(value))}`)
    .join(", ");

const skippedShare = (candidate: CandidateState) =>
  numSkipped(candidate) / (numScored(candidate) + numSkipped(candidate));
const numHeldOut = ({ scoredRows = 0, skipped }: Finished) => scoredRows + (skipped?.rows ?? 0);

function scoredOnOtherRows(first: CandidateState, second: CandidateState): boolean {
  return first.results.some((own, fold) => {
    const other = second.results[fold];
    if (!own.scoredRows || !other?.scoredRows) return false;
    // Halving thins the validation rows of its early rounds, which leaves only the shares to compare.
    if (numHeldOut(own) !== numHeldOut(other))
      return Math.abs(skippedShare(first) - skippedShare(second)) > MIN_NOTED_SHARE;
    return own.scoredRows !== other.scoredRows || own.skipped?.checksum !== other.skipped?.checksum;
  });
}

export function skippedRowWarnings(winner: CandidateState, ranked: readonly CandidateState[]): string[] {
  const other = ranked.find((candidate) => scoredOnOtherRows(winner, candidate));
  if (other) {
    return [
      `Candidates were scored on different rows, as some skip rows, so their scores do not compare: the winner (${paramsOf(winner)}) ` +
        `on ${describeScoredRows(winner)}, and candidate ${other.index} (${paramsOf(other)}) on ${describeScoredRows(other)}. ${REMEDY}`,
    ];
  }
  if (!(skippedShare(winner) > MIN_NOTED_SHARE)) return [];
  return [
    `The score rests on ${describeScoredRows(winner)}: the model skips the others, as it will skip new rows like them. ${REMEDY}`,
  ];
}
