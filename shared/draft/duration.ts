// How long a drafted run takes, from costs measured on one core of the machine in docs/quality.md.
import { availableParallelism } from "node:os";
import { sumOf } from "../base/arrays.ts";
import { formatUsd } from "../base/cost.ts";
import { counted } from "../base/wording.ts";
import { countCandidates, FIT_OVERHEAD_SECONDS, type Plan, type Problem, rounded, thousandsFitted } from "./plan.ts";
import { projectOnStack, type Work } from "./projection.ts";

/** Reading, encoding and scoring, in seconds for each thousand cells. */
const CELL_COST = 0.0005;
const START_SECONDS = 1;

function workOf({ numRows, uses, timeCol }: Problem, { candidates, splits, blend, featureCost = 0 }: Plan): Work {
  const numSplits = "numFolds" in splits ? splits.numFolds * (splits.repeats ?? 1) : 1;
  const costliest = Math.max(...candidates.map(({ cost }) => cost));
  const keepsFoldModels = blend && !timeCol;
  const alone = START_SECONDS + (keepsFoldModels ? 0 : (costliest * numRows) / 1000);
  // Folds in time train on half the rows, on average.
  const thousands = thousandsFitted(numRows, splits) * (timeCol ? 0.6 : 1);
  const sharedCost = featureCost + CELL_COST * uses.size;
  const costs = candidates.map((candidate) => candidate.cost * countCandidates(candidate));
  const fits = numSplits * sumOf(candidates.map(countCandidates));
  return {
    fits,
    cpuSeconds: alone + fits * FIT_OVERHEAD_SECONDS + (sumOf(costs) + sharedCost) * thousands,
    longestPathSeconds: alone + ((costliest + sharedCost) * thousands) / numSplits,
  };
}

function inWords(seconds: number): string {
  if (seconds < 5) return "a few seconds";
  const [unit, size] = seconds < 90 ? ["second", 1] : seconds < 5400 ? ["minute", 60] : ["hour", 3600];
  return `about ${counted(Math.round(rounded(seconds / size)), unit)}`;
}

/** Two sentences: what the run may take on this machine, and what it may take and cost on a stack. */
export function durationOf(problem: Problem, plan: Plan): string[] {
  const work = workOf(problem, plan);
  const cores = availableParallelism();
  const here = Math.max(work.cpuSeconds / cores, work.longestPathSeconds);
  const { seconds, usd } = projectOnStack(work);
  return [
    `The run may take ${inWords(here)} on this machine's ${counted(cores, "core")}; limits.maxSeconds cuts it short.`,
    `On a stack, its ${counted(work.fits, "fit")} are projected to take ${inWords(seconds)}, and to cost about ${formatUsd(rounded(usd, 2))}.`,
  ];
}
