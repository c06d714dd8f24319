// How long a drafted run takes, from costs measured on one core of the machine in docs/quality.md.
import { sumOf } from "../base/arrays.ts";
import { counted } from "../base/wording.ts";
import { countCandidates, type Plan, type Problem, rounded, thousandsFitted } from "./plan.ts";

/** Reading, encoding and scoring, in seconds for each thousand cells. */
const CELL_COST = 0.001;
const START_SECONDS = 1;
/** Folds in time train on half the rows on average, so they cost about this share of what shuffled folds do. */
const TIME_FOLDS_COST = 0.6;

export function cpuSeconds({ numRows, uses, timeCol }: Problem, { candidates, splits, blend }: Plan): number {
  const costs = candidates.map((candidate) => candidate.cost * countCandidates(candidate));
  const keepsFoldModels = blend && !timeCol;
  const refit = keepsFoldModels ? 0 : (Math.max(...candidates.map(({ cost }) => cost)) * numRows) / 1000;
  const thousands = thousandsFitted(numRows, splits) * (timeCol ? TIME_FOLDS_COST : 1);
  return START_SECONDS + refit + (sumOf(costs) + CELL_COST * uses.size) * thousands;
}

function inWords(seconds: number): string {
  if (seconds < 5) return "a few seconds";
  const [unit, size] = seconds < 90 ? ["second", 1] : seconds < 5400 ? ["minute", 60] : ["hour", 3600];
  return `about ${counted(Math.round(rounded(seconds / size)), unit)}`;
}

export const durationOf = (problem: Problem, plan: Plan): string =>
  `The run may take ${inWords(cpuSeconds(problem, plan) / 2)} on two cores; limits.maxSeconds cuts it short.`;
