// How many rows a report's scores rest on, for the terminal's and the browser's rankings.
import { sumOf } from "../../base/arrays.ts";
import type { CandidateReport, TuningReport } from "../report.ts";

export const countScoredRows = ({ scoredRows = [] }: CandidateReport): number =>
  sumOf(scoredRows.map((rows) => rows ?? 0));

/** Whether the candidates that were scored in full differ in how many rows their scores rest on. */
export function scoredRowsDiffer({ candidates }: TuningReport): boolean {
  const complete = candidates.filter(({ avgMetric, stopped }) => avgMetric !== null && !stopped);
  return new Set(complete.map(countScoredRows)).size > 1;
}
