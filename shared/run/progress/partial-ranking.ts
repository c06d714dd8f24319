// The candidates of a run that has not ended, by the folds that they have been scored on so far.
import type { Store } from "../../store/store.ts";
import { mean } from "../../tuning/analysis/statistics.ts";
import type { CandidateParams } from "../../tuning/search/space.ts";
import type { TaskAddress } from "../../tuning/task.ts";
import { type Plan, readRun } from "../records.ts";
import { readRound } from "../steps/rounds.ts";
import type { ScoreMark } from "./score-marks.ts";

const MAX_CANDIDATES = 20;

export interface PartialCandidate {
  readonly candidate: number;
  readonly params: CandidateParams;
  /** Over the folds that it has been scored on. */
  readonly avgMetric: number;
  readonly foldsDone: number;
}

export interface PartialRanking {
  readonly metricName: string;
  readonly largerIsBetter: boolean;
  readonly numFolds: number;
  /** How many candidates have a score, of which `candidates` are the best, best first. */
  readonly numScored: number;
  readonly candidates: readonly PartialCandidate[];
}

interface Standing {
  readonly candidate: number;
  /** One of its tasks, which has its params. */
  readonly address: TaskAddress;
  /** The round of a halving search that the scores are from. A later one rests on more of the resource. */
  readonly stage: number;
  readonly byFold: Map<number, number | undefined>;
}

/**
 * Best first. Some folds are harder than others, so a candidate that lacks some is not ranked by its mean, but by how it
 * differs, on the folds that it has, from the candidate that has the most. A candidate that has failed is left out.
 */
export function rankSoFar(marks: readonly ScoreMark[], largerIsBetter: boolean, roundsAreStages: boolean) {
  const latest = new Map<number, Standing>();
  for (const { round, index, candidate, fold, metric } of marks) {
    if (candidate === undefined || fold === undefined) continue;
    const stage = roundsAreStages ? round : 0;
    if (latest.get(candidate)?.stage !== stage)
      latest.set(candidate, { candidate, address: { round, index }, stage, byFold: new Map() });
    latest.get(candidate)?.byFold.set(fold, metric);
  }
  const scored = [...latest.values()].filter(({ byFold }) => ![...byFold.values()].includes(undefined));

  const references = new Map<string, { metric: number; foldsDone: number }>();
  for (const { stage, byFold } of scored) {
    for (const [fold, metric = 0] of byFold) {
      if (byFold.size > (references.get(`${stage}/${fold}`)?.foldsDone ?? 0))
        references.set(`${stage}/${fold}`, { metric, foldsDone: byFold.size });
    }
  }
  const ranked = scored.map(({ candidate, address, stage, byFold }) => {
    const folds = [...byFold].sort(([a], [b]) => a - b);
    const lead = mean(folds.map(([fold, metric = 0]) => metric - (references.get(`${stage}/${fold}`)?.metric ?? 0)));
    const avgMetric = mean(folds.map(([, metric = 0]) => metric));
    return { candidate, address, stage, avgMetric, foldsDone: folds.length, gain: largerIsBetter ? lead : -lead };
  });
  return ranked.sort((a, b) => b.stage - a.stage || b.gain - a.gain || a.candidate - b.candidate);
}

/** Undefined until a candidate has a score. */
export async function partialRanking(
  store: Store,
  runId: string,
  { metric, survey }: Plan,
  marks: readonly ScoreMark[],
): Promise<PartialRanking | undefined> {
  if (!metric) return undefined;
  const { experiment } = await readRun(store, runId);
  const ranked = rankSoFar(marks, metric.largerIsBetter, experiment.search?.type === "halving");
  if (ranked.length === 0) return undefined;
  const best = ranked.slice(0, MAX_CANDIDATES);
  const numbers = [...new Set(best.map(({ address }) => address.round))];
  const rounds = await Promise.all(numbers.map((round) => readRound(store, runId, round)));
  return {
    metricName: metric.name,
    largerIsBetter: metric.largerIsBetter,
    numFolds: survey.folds.length,
    numScored: ranked.length,
    candidates: best.map(({ candidate, address, avgMetric, foldsDone }) => {
      const { params } = rounds[numbers.indexOf(address.round)].tasks[address.index];
      return { candidate, params, avgMetric, foldsDone };
    }),
  };
}
